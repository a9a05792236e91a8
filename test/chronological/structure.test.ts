import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { outlineOf } from "../../src/problems/chronological/structure/outline.ts";
import { readChronological } from "../../src/problems/chronological/structure/problem.ts";
import { project, root } from "../rig.ts";
import { problemOf, productionPlan, smallYear, someFeatures } from "./generate.ts";

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => first + n);
const lp = (objective, rows, tail = "") =>
  `min\nobj: ${objective}\ns.t.\n${rows.flat(Infinity).join("\n")}\n${tail}\nend\n`;
const found = (text, hints?) => outlineOf(problemOf(text, hints));

/** The names of a family's members, and of the columns in each of its state's rows. */
function chain({ linear: { model }, chronology }, name) {
  const state = chronology.columns.findIndex((family) => family.name === name);
  const { members } = chronology.rows.find((family) => family.state === state);
  return {
    levels: Array.from(chronology.columns[state].members, (j: number) => model.columns.names[j]),
    rows: Array.from(members, (i: number) => model.rows.names[i]),
  };
}

/** A level that `make` fills, under a capacity. */
function plant({ steps = range(1, 12), at = (name, t) => `${name}(${t})`, extra = [] as unknown[], tail = "" } = {}) {
  const rows = steps.map((t, n) => [
    `${at("stock", t)} ${n > 0 ? `- ${at("stock", steps[n - 1])}` : ""} - ${at("make", t)} = -${1 + (n % 3)}`,
    `${at("make", t)} - size <= 0`,
  ]);
  return lp("size", [rows, extra], tail);
}

describe("seeded models", () => {
  test.each(range(1, 30))("year %i has the structure that it was made with", (seed) => {
    const features = someFeatures(seed);
    const text = smallYear(seed, features);
    const { chronology, linear } = problemOf(text);
    const steps = [...text.matchAll(/^balance/gm)].length;
    expect(outlineOf({ chronology, linear, type: "chronological" })).toMatchObject({
      steps: { count: steps },
      decision: linear.model.columns.names.filter((name) => name.startsWith("size")),
      states: ["level(*,battery)", "level(*,cavern)"],
      limits: features.cap ? ["co2"] : [],
      across: features.ramps ? ["ramp_up(*,gas)", "ramp_down(*,gas)"] : [],
      others: [],
    });
    expect([...chronology.breaks]).toEqual(features.investmentPeriods ? [0, steps / 2] : [0]);
    const hours = [...text.matchAll(/^carry.*cavern\):.* -([\d.]+) p\(\S+,fill\)/gm)].map(([, value]) => +value / 0.7);
    for (const [t, length] of chronology.lengths.entries())
      expect(length / chronology.lengths[0]).toBeCloseTo(hours[t] / hours[0]);

    // Without the rows' names, the same rows go together.
    const unnamed = problemOf(text.replace(/^(?!obj)\S+: /gm, "")).chronology;
    const families = ({ rows }) => rows.map(({ kind, members }) => `${kind} ${members.join()}`).sort();
    expect(families(unnamed)).toEqual(families(chronology));
    expect(chronology.rows).toHaveLength(features.ramps ? 14 : 12);
  });

  test.each([1, 2, 3])("production plan %i keeps its lead times as lags", (seed) => {
    const problem = problemOf(productionPlan(seed));
    expect(outlineOf(problem)).toMatchObject({
      decision: ["line", "warehouse", "tools(1)", "tools(2)", "tools(3)"],
      states: ["stock(1,*)", "stock(2,*)", "stock(3,*)"],
      limits: ["budget"],
      across: [],
    });
    for (const p of [1, 2, 3]) {
      const weeks = problem.chronology.labels;
      expect(chain(problem, `stock(${p},*)`)).toEqual({
        levels: weeks.map((week) => `stock(${p},${week})`),
        rows: weeks.map((week) => `inventory(${p},${week})`),
      });
    }
  });
});

describe("the time index", () => {
  const two = (t) => String(t).padStart(2, "0");
  test.each([
    ["linopy", (name, t) => `${name}(2017-01-01${two(t)}:00:00,bus7)#${name.length * 100 + t}`, "stock(*,bus7)"],
    ["linopy with a zone", (name, t) => `${name}(2017-01-01${two(t)}:00:00+01:00)#${t}`, "stock(*)"],
    ["Pyomo", (name, t) => `${name}(7_2017_01_01_${two(t)}_00_00)`, "stock(7_*)"],
    ["JuMP's LP", (name, t) => `${name}_2017_01_01T${two(t)}_00_00,a_`, "stock_*,a_"],
    ["JuMP's MPS", (name, t) => `${name}[a,2017-01-01T${two(t)}:00:00]`, "stock[a,*]"],
  ])("is read from the dates of %s", (_, at, state) => {
    expect(found(plant({ at }))).toMatchObject({
      steps: { count: 12, first: "2017-01-01 01:00:00", last: "2017-01-01 12:00:00" },
      states: [state],
      decision: ["size"],
    });
  });

  test("is a number where three numbers only look like a date", () => {
    const early = range(1, 2100);
    expect(found(plant({ steps: early, at: (name, t) => `${name}(${t}_10_12)` })).states).toEqual(["stock(*_10_12)"]);
  });

  test("runs over days and their hours", () => {
    const steps = range(1, 5).flatMap((day) => range(0, 5).map((hour) => `${day},${hour}`));
    expect(found(plant({ steps }))).toMatchObject({
      steps: { count: 30, last: "5 5" },
      breaks: [],
      states: ["stock(*)"],
    });
  });

  test.each([
    ["repeat", () => 2017],
    ["differ", (period) => period],
  ])("runs over investment periods whose timestamps %s", (_, year) => {
    const steps = [2030, 2040].flatMap((period) => range(1, 9).map((day) => `(${period},${year(period)}-01-0${day})`));
    expect(found(plant({ steps }))).toMatchObject({ steps: { count: 18 }, breaks: [`2040 ${year(2040)}-01-01`] });
  });

  const grid = (carried) =>
    lp("cap(1)", [
      range(1, 24).map((t) => [
        range(1, 24).map((p) => [
          `stock(${t},${p}) ${carried && t > 1 ? `- stock(${t - 1},${p})` : ""} - make(${p},${t}) = -1`,
          `make(${p},${t}) - cap(${p}) <= 0`,
        ]),
      ]),
    ]);

  test("is the one that carries a state, with 24 products and 24 hours", () => {
    const { decision, states, flows } = found(grid(true));
    expect(decision).toEqual(range(1, 24).map((p) => `cap(${p})`));
    expect(states).toEqual(range(1, 24).map((p) => `stock(*,${p})`));
    expect(flows).toEqual(range(1, 24).map((p) => `make(${p},*)`));
  });

  test("must be named if two indices could be it", () => {
    expect(() => found(grid(false))).toThrow(
      'Two indices could be the time: "stock(*,{})" (24 labels) and "stock({},*)" (24 labels)',
    );
    for (const time of ["stock({},*)", "make(*,{})", "make(3,*)", "make(3,{})"])
      expect(found(grid(false), { time }).decision).toHaveLength(24);
    expect(() => found(grid(false), { time: "sell({})" })).toThrow('Write {} for the step, as in "');
  });

  test("is not the periods along which capacity is carried", () => {
    const years = [2030, 2040, 2050];
    const rows = years.map((year, n) => [
      `size(${year}) - build(${year}) ${n > 0 ? `- size(${years[n - 1]})` : ""} = 0`,
      range(1, 10).map((t) => [
        `make(${year},${t}) - size(${year}) <= 0`,
        `make(${year},${t}) + buy(${year},${t}) = ${t}`,
      ]),
    ]);
    expect(found(lp("build(2030)", rows))).toMatchObject({
      steps: { count: 30 },
      breaks: ["2040 1", "2050 1"],
      flows: ["make(*)", "buy(*)"],
    });
  });

  test("is not taken from a line of buses, or from many customers, without asking", () => {
    const line = range(1, 48).map((t) => range(2, 4).map((bus) => `flow(${bus},${t}) - flow(${bus - 1},${t}) = 1`));
    expect(() => found(lp("size", line))).toThrow("Two indices");
    const served = range(1, 12).map(
      (t) =>
        `${range(1, 40)
          .map((c) => `ship(${c},${t})`)
          .join(" + ")} - size <= 0`,
    );
    expect(() => found(lp("size", served))).toThrow("Two indices");
  });

  test("is not that of quotas which happen to be as many as the steps", () => {
    const quotas = range(1, 12).map(
      (n) =>
        `${range(1, 12)
          .map((t) => `${n + t} make(${t})`)
          .join(" + ")} - quota(${n}) <= 0`,
    );
    expect(found(plant({ extra: quotas })).decision).toHaveLength(13);
  });

  test("is not a month that a peak is paid for", () => {
    const extra = range(1, 24).map((t) => `make(${t}) - peak(${Math.ceil(t / 8)}) <= 0`);
    expect(found(plant({ steps: range(1, 24), extra }))).toMatchObject({
      decision: ["size", "peak(1)", "peak(2)", "peak(3)"],
      breaks: ["9", "17"],
    });
  });
});

describe("states", () => {
  const weeks = range(1, 8);
  const model = (row, extra: string[] = []) =>
    lp("size", [weeks.map((t) => [`c(${t}): ${row(t)}`, `make(${t}) - size <= 0`]), extra]);
  const rows = weeks.map((t) => `c(${t})`);

  test.each([
    ["=", ["stock(0) = 4"]],
    ["<=", ["stock(0) = 4"]],
    ["=", ["stock(0) - stock(8) = 0"]],
  ])("have an opening level with a label of its own (%s, %s)", (sense, extra) => {
    const problem = problemOf(model((t) => `stock(${t}) - 0.9 stock(${t - 1}) - make(${t}) ${sense} -1`, extra));
    expect(chain(problem, "stock(*)")).toEqual({ levels: weeks.map((t) => `stock(${t})`), rows });
    expect(outlineOf(problem)).toMatchObject({ decision: ["size"], others: ["stock(0)"], breaks: [] });
  });

  test("are moved to the end of their step", () => {
    const problem = problemOf(model((t) => `stock(${t + 1}) - stock(${t}) - make(${t}) = -1`, ["stock(1) = 4"]));
    expect(chain(problem, "stock(*)")).toEqual({ levels: weeks.map((t) => `stock(${t + 1})`), rows });
    expect(outlineOf(problem)).toMatchObject({ steps: { first: "1", last: "8" }, others: ["stock(1)"], breaks: [] });
  });

  test("are moved round a cycle", () => {
    const problem = problemOf(model((t) => `stock(${(t % 8) + 1}) - stock(${t}) - make(${t}) = -1`));
    expect(chain(problem, "stock(*)")).toEqual({ levels: weeks.map((t) => `stock(${(t % 8) + 1})`), rows });
  });

  test("may start from a column with no step, which is no decision", () => {
    const text = model(
      (t) => `stock(${t}) - ${t > 1 ? `stock(${t - 1})` : "start"} - make(${t}) = -1`,
      ["stock(8) - start >= 0", "start - size <= 0"],
    );
    expect(chain(problemOf(text), "stock(*)").rows).toEqual(rows);
    expect(found(text)).toMatchObject({ decision: ["size"], others: ["start"], breaks: [] });
  });

  test("are not an output whose changes are priced", () => {
    const changes = weeks.slice(1).map((t) => `make(${t}) - make(${t - 1}) - up(${t}) + down(${t}) = 0`);
    expect(found(model((t) => `make(${t}) + buy(${t}) = ${t}`, changes)).states).toEqual([]);
  });
});

describe("breaks and limits", () => {
  const sum = (steps) => steps.map((t) => `make(${t})`).join(" + ");

  test("a pinned level breaks after its step, and a pinned flow around it", () => {
    expect(found(plant({ extra: ["stock(4) >= 3", "make(8) = 0", "stock(12) >= 3"] })).breaks).toEqual(["5", "8", "9"]);
  });

  test("budgets for parts of the horizon are limits, and break at their edges", () => {
    const extra = [1, 2, 3].map((part) => `budget(${part}): ${sum(range(4 * part - 3, 4 * part))} <= 9`);
    expect(found(plant({ extra }))).toMatchObject({
      limits: ["budget(1)", "budget(2)", "budget(3)"],
      breaks: ["5", "9"],
    });
  });

  test("sums that end in neighbouring steps are still limits", () => {
    const extra = [1, 2, 3].map((lead) => `quota(${lead}): ${sum(range(1, 12 - lead))} <= 9`);
    expect(found(plant({ extra })).limits).toHaveLength(3);
  });

  test("a rolling sum is no limit", () => {
    const extra = range(3, 12).map((t) => `rest(${t}): ${sum(range(t - 2, t))} <= 9`);
    expect(found(plant({ extra }))).toMatchObject({ limits: [], across: ["rest(*)"], breaks: [] });
  });

  test("a lifetime breaks where it ends", () => {
    const extra = range(1, 12).map((t) => `make(${t}) - new ${t <= 7 ? "- old" : ""} <= 0`);
    expect(found(plant({ extra })).breaks).toEqual(["8"]);
  });

  test("a total that an equation defines is no decision", () => {
    const extra = [`${sum(range(1, 12))} - fuel = 0`, "total - fuel - size = 0"];
    expect(found(plant({ extra }))).toMatchObject({ decision: ["size"], others: ["fuel", "total"] });
  });
});

describe("what cannot be merged", () => {
  const integers = plant({
    tail: `general\n${range(1, 12)
      .map((t) => `make(${t})`)
      .join(" ")}`,
  });

  test("is named, with the way out", () => {
    expect(() => found(integers)).toThrow(/integer columns cannot be merged: "make\(\*\)". Make them continuous/);
    expect(() => found(plant().replaceAll("- size <= 0", "<= 5").replace("size", "make(1)"))).toThrow(
      /no decision.*"first-stage"/,
    );
    expect(() => found(lp("x0", [range(1, 20).map((n) => `x${n} - x${n - 1} - x0 = 1`)]))).toThrow(
      /No time index.*explicit_coordinate_names/,
    );
  });

  test("includes what is not linear", () => {
    expect(() => found(plant().replace("obj: size", "obj: size + stock(1) + [ 2 make(1)^2 ] / 2"))).toThrow(
      'year.lp:2: quadratic terms are not supported, as in "make(*)". Replace each square',
    );
    expect(() => found(plant({ tail: "sos\ns1: S2:: make(1):1 make(2):2" }))).toThrow(
      /\(SOS\) are not supported, as in "make\(.*Leave the sets out/,
    );
  });

  test("may be decided in advance", () => {
    expect(found(integers, { firstStage: ["size", "make(*)"] })).toMatchObject({
      flows: [],
      states: ["stock(*)"],
      steps: { count: 12 },
    });
  });
});

test("the compact file gives the same problem as the LP file", () => {
  const { linear, chronology } = problemOf(
    smallYear(3, { unevenSteps: true, ramps: true, cap: true, missingColumns: true }),
  );
  const { columns, rows, matrix } = linear.model;
  const coordinates = (all, families) => {
    const names = families.map(({ name }) => name);
    const [family, step] = [0, 1].map(() => new Int32Array(all.length).fill(-1));
    families.forEach(({ members }, f) => members.forEach((n, t) => n >= 0 && ([family[n], step[n]] = [f, t])));
    return { names, family: family.map((f, n) => (f < 0 ? names.push(all[n]) - 1 : f)), step };
  };
  const [c, r] = [coordinates(columns.names, chronology.columns), coordinates(rows.names, chronology.rows)];
  const captions = { "size(gas)": { name: "Gas", unit: "MW" } };
  const about = {
    sense: "minimise",
    offset: 0,
    labels: chronology.labels,
    column_families: c.names,
    row_families: r.names,
    captions,
  };
  const arrays = {
    cost: columns.cost,
    lower: columns.lower,
    upper: columns.upper,
    integer: columns.integer,
    ...matrix,
    row_lower: rows.lower,
    row_upper: rows.upper,
    about: new TextEncoder().encode(JSON.stringify(about)),
    column_family: c.family,
    column_step: c.step,
    row_family: r.family,
    row_step: r.step,
  };
  const npy = (array) => {
    const header = `{'descr': '${{ 8: "<f8", 4: "<i4", 1: "|u1" }[array.BYTES_PER_ELEMENT]}', 'shape': (${array.length},)}\n`;
    return Buffer.concat([
      Buffer.from(`\x93NUMPY\x01\x00${String.fromCharCode(header.length)}\x00${header}`, "latin1"),
      Buffer.from(array.slice().buffer),
    ]);
  };
  const read = (parts) => {
    const bytes = zipSync(
      Object.fromEntries(Object.entries(parts).map(([name, array]) => [`${name}.npy`, npy(array)])),
      { level: 0 },
    );
    return readChronological({ name: "year.npz", bytes }).problem;
  };
  expect(read(arrays)).toMatchObject({
    chronology,
    captions,
    linear: { firstStageColumns: linear.firstStageColumns, model: { matrix } },
  });
  expect(() => read({ ...arrays, lower: new Float64Array(2) })).toThrow(/year.npz: .*"lower" has 2 numbers/);
});

test("inspect shows a whole year in a screenful", async () => {
  const { code, stdout } = await project().fewcast("inspect", `${root}/pipelines/year/year.lp.gz`);
  expect(code).toBe(0);
  expect(stdout).toContain("Steps: 2920, from 2025-01-01 00:00:00 to 2025-12-31 21:00:00\nDecision: 5\n  size_wind");
  expect(stdout).toContain("States: 1\n  cavern(*)\nLimits: 1\n  co2\n");
  expect(stdout.split("\n").length).toBeLessThan(25);
});
