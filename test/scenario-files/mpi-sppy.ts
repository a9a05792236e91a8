// Reads exported files under the restrictions of mpi-sppy (e53b24ee), python-mip and CBC. It shares no code with fewcast.
import { expect } from "vitest";

/** Some of the attributes that a Pyomo model will not give up. */
export const ATTRIBUTES = ["model", "load", "index", "values", "write", "active", "_data", "_parent", "objective"];

function sectionsOf(text) {
  const sections = {};
  let cards;
  for (const line of text.split("\n").filter((each) => each !== "" && !each.startsWith("*"))) {
    if (line.startsWith(" ")) cards.push(line.trim().split(/ +/));
    else cards = sections[line.split(" ")[0]] = [];
  }
  return sections;
}

const inPyomo = (name) => name.replaceAll("(", "_").replaceAll(")", "_");

/** The sense and the objective's right-hand side are ignored, as they are there. */
function scenarioOf(text) {
  const { ROWS, COLUMNS, RHS, RANGES, BOUNDS } = sectionsOf(text);
  expect(RANGES).toBeUndefined();
  const rows = new Map<string, { type; rhs; terms }>(ROWS.map(([type, name]) => [name, { type, rhs: 0, terms: [] }]));
  const columns = new Map();
  let integer = false;
  for (const [name, row, value] of COLUMNS) {
    if (row === "'MARKER'") integer = value === "'INTORG'";
    else {
      if (!columns.has(name)) columns.set(name, { integer, lower: 0, upper: integer ? 1 : Infinity });
      if (Math.abs(value) > 1e-14) rows.get(row)?.terms.push([Number(value), name]);
    }
  }
  for (const [, row, value] of RHS) Object.assign(rows.get(row) ?? {}, { rhs: Number(value) });
  for (const [type, , name, stated] of BOUNDS) {
    const value = Number(stated);
    const lower = { LO: value, FX: value, MI: -Infinity, FR: -Infinity }[type];
    const upper = { UP: value, FX: value, PL: Infinity, FR: Infinity }[type];
    const column = columns.get(name);
    Object.assign(column, { lower: lower ?? column.lower, upper: upper ?? column.upper });
  }
  const [[, objective], ...constraints] = rows;
  for (const [name, { type, rhs, terms }] of constraints) {
    expect(type !== "N" && Math.abs(rhs) < 1e27, `${name} is free`).toBe(true);
    expect(terms, `${name} is empty`).not.toEqual([]);
  }
  const attributes = [...Array.from(columns.keys(), inPyomo), ...constraints.map(([name]) => name)];
  expect(new Set([...attributes, ...ATTRIBUTES]).size).toBe(attributes.length + ATTRIBUTES.length);
  expect(attributes.filter((name) => Buffer.byteLength(name) >= 160 || /^[+-]$/.test(name))).toEqual([]);
  return { columns, objective, constraints };
}

const side = (value) => (Number.isFinite(value) ? value : value < 0 ? "-inf" : "inf");

/** The extensive form that mpi-sppy would build, as an LP file. */
export function asMpiSppyReads(files) {
  const [costs, rows, bounds, integers]: string[][] = [[], [], [], []];
  for (let s = 0; `Scenario${s}.mps` in files; s++) {
    const { columns, objective, constraints } = scenarioOf(Buffer.from(files[`Scenario${s}.mps`]).toString());
    const { scenarioData, treeData } = JSON.parse(files[`Scenario${s}_nonants.json`]);
    const ids = new Map([...columns.keys()].map((name, j) => [inPyomo(name), `c${s}_${j}`]));
    const sum = (terms, weight = 1) =>
      terms.map(([value, name]) => `${value < 0 ? "-" : "+"} ${Math.abs(weight * value)} ${ids.get(inPyomo(name))}`);
    costs.push(...sum(objective.terms, scenarioData.scenProb));
    for (const [, { type, rhs, terms }] of constraints) {
      rows.push(`${sum(terms).join(" ")} ${{ E: "=", L: "<=", G: ">=" }[type]} ${rhs}`);
    }
    for (const [name, { integer, lower, upper }] of columns) {
      bounds.push(`${side(lower)} <= ${ids.get(inPyomo(name))} <= ${side(upper)}`);
      if (integer) integers.push(`${ids.get(inPyomo(name))}`);
    }
    treeData.nodes.ROOT.nonAnts.map(inPyomo).forEach((name, k) => {
      expect(name, "find_component would not find it").not.toMatch(/[[\].,:*]/);
      expect(ids.has(name), `${name} is no column`).toBe(true);
      rows.push(`${ids.get(name)} - first${k} = 0`);
      if (s === 0) bounds.push(`first${k} free`);
    });
  }
  return ["min", ...costs, "st", ...rows, "bounds", ...bounds, "general", ...integers, "end"].join("\n");
}
