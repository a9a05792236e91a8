// Words of an LP file that can be read in two ways: headings, names and comments.
import fc from "fast-check";
import { expect, test } from "vitest";
import { twoStage } from "../../src/problems/linear/two-stage.ts";
import { ours, read } from "./models.ts";

const INF = Infinity;
const WORDS = ["gen", "bin", "semi", "sos", "end", "st", "int", "min", "bounds", "free", "x", "y"];

const LAYOUTS = {
  HiGHS: (binaries, integers) => ["bin", ...binaries.map(indented), "gen", ...integers.map(indented), "semi", "end"],
  SCIP: (binaries, integers) => ["Binaries", ` ${binaries.join(" ")}`, "Generals", ` ${integers.join(" ")}`, "End"],
  PuLP: (binaries, integers) => ["Generals", ...integers, "Binaries", ...binaries, "End"],
  linopy: (binaries, integers) => ["binary", "", ...binaries, "", "general", "", ...integers, "end"],
};
const indented = (name) => ` ${name}`;

test.each(Object.keys(LAYOUTS))("columns named like headings keep their types in the layout of %s", (layout) => {
  const types = fc.array(fc.constantFrom("real", "binary", "integer"), { minLength: 12, maxLength: 12 });
  const property = fc.property(fc.shuffledSubarray(WORDS, { minLength: 1 }), types, (names, type) => {
    const of = (wanted) => names.filter((_, j) => type[j] === wanted);
    const [sum, wrapped] = [names.join(" + "), names.join(" + 2\n ")];
    const lines = [
      "min",
      ` obj: ${sum}`,
      "st",
      ` c: ${wrapped}`,
      " >= 1",
      ...LAYOUTS[layout](of("binary"), of("integer")),
    ];
    const expected = names.map((name, j) => [name, [1, 0, type[j] === "binary" ? 1 : INF, Number(type[j] !== "real")]]);
    expect(ours(lines.join("\n")).columns).toEqual(Object.fromEntries(expected));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

const ending = (rest) => `min\n obj: gen + on + crews\nst\n c: gen + on + crews >= 1\n${rest}\nend\n`;

test("a heading that could be a column gets a warning only where the layout does not settle it", () => {
  expect(read(ending("bin\n on\ngen\n crews\nsemi")).warnings).toEqual([]);
  const flat = ending("bin\non\ngen\ncrews\nsemi");
  expect(ours(flat).columns).toEqual({ gen: [1, 0, INF, 0], on: [1, 0, 1, 1], crews: [1, 0, INF, 1] });
  expect(read(flat).warnings).toEqual([expect.stringContaining('"gen" on line 7 could be a heading or a column')]);
  expect(ours(ending("bounds\n gen free\ngen crews")).columns).toMatchObject({ gen: [1, -INF, INF, 0] });
});

test.each([
  ["Semi-Continuous", " gen", "semi-continuous columns"],
  ["semi-continuous", "gen", "semi-continuous columns"],
  ["semi", " gen", "semi-continuous columns"],
  ["Semis", "gen", "semi-continuous columns"],
  ["Semi Continuous", " on", "semi-continuous columns"],
  ["sos", "s0: S1 :: gen:1 on:2", "special ordered sets"],
  ["User Cuts", " gen + on <= 1", "user cuts"],
  ["General Constraints", " g: gen = ABS ( on )", "general constraints"],
  ["PWLObj", " gen: (0, 0) (1, 1)", "piecewise-linear functions"],
])("%s may be empty, and is otherwise refused by name", (heading, content, name) => {
  for (const before of ["", "Generals\n crews"]) {
    expect(ours(ending(`${before}\n${heading}`))).toEqual(ours(ending(before)));
    expect(() => read(ending(`${before}\n${heading}\n${content}`))).toThrow(name);
  }
});

test.each([
  "sell(a-b)",
  "p(2025-03-0100:00:00,gas(a-b))#1",
  "p(00:00+01:00,f(1)#3",
  "x[a:b,c+d]",
  "x(a<=b*2)",
  "flow_08:00",
  "x_('a',_1)",
  "sell-east",
  "sell-2024-01",
  "Zürich(a/b)",
])("%s is one name, as a column, a row and in targets", (name) => {
  const text = `min\n obj: 2 ${name} - y\nst\n ${name}: ${name} - 3 y >= 1\n ${name} + y <= 9\nbounds\n ${name} <= 4\ngeneral\n ${name}\nend`;
  expect(ours(text).columns).toEqual({ [name]: [2, 0, 4, 1], y: [-1, 0, INF, 0] });
  expect(ours(text).rows).toEqual({ [name]: [1, { [name]: 1, y: -3 }, INF], R2: [-INF, { [name]: 1, y: 1 }, 9] });
  const variables = [`rhs:${name}`, `coef:${name}:${name}`, `cost:${name}`];
  const { problem } = twoStage(read(text).model, { firstStage: [`${name.slice(0, -1)}*`], variables });
  expect([...problem.firstStageColumns]).toEqual([1, 0]);
});

test.each([
  ["c: x-y >= 1", { x: 1, y: -1 }, /differences: "x-y"/],
  ["c: x-z >= 1", { "x-z": 1 }, /one column each: "x-z"/],
  ["c: 1e-05 x-z +1e+02 y >= 1", { "x-z": 1e-5, y: 100 }, /one column each/],
  ["c:2x-y>=1", { x: 2, y: -1 }, /^$/],
  ["c: x-z>=1", { x: 1, z: -1 }, /differences: "x-z"/],
  ["c: a(1)-a(2)+x >= 1", { "a(1)": 1, "a(2)": -1, x: 1 }, /differences/],
])("a hyphen in %s", (row, terms, warning) => {
  const text = `min\n x + y\nst\n ${row}\nend`;
  expect(ours(text).rows.c[1]).toEqual(terms);
  expect(read(text).warnings.join()).toMatch(warning);
});

test.each(["2 (x + y)", "2(x+y)", "sell(a - b)", "sell(New York)"])("%s is not cut into columns", (sum) => {
  expect(() => read(`min\n x\nst\n c: ${sum} >= 1\nend`)).toThrow(/m.lp:4: .* is not a column's name/);
});

test.each([
  [String.raw`\* constant term = -1.5e+02 *\ `, -149],
  [String.raw`\ Objective constant: 7`, 1],
])("a constant in the comment %s is mentioned", (comment, offset) => {
  const { model, warnings } = read(`Maximize\n o: x + 1\n${comment}\n\nSubject To\n c: x <= 1\nEnd`);
  expect(model.offset).toBe(offset);
  expect(warnings).toEqual([expect.stringContaining("constant")]);
});

const mps = (columns, rest = "", top = "") =>
  `${top}NAME T\nROWS\n N cost\n G need\n L $cap\nCOLUMNS\n${columns}\nRHS\n RHS need 5\n${rest}\nENDATA\n`;

test("in MPS, $ starts a comment unless it starts a name", () => {
  const plain = ours(mps(" buy cost 3\n buy need 1 $cap 2\n $x need 1", "BOUNDS\n UP B $x 4"));
  const columns = " buy cost 3 $spot price\n$note\n buy need 1 $cap 2 $5 each\n $x need 1 $a";
  expect(ours(mps(columns, "BOUNDS $all\n UP B $x 4 $most"))).toEqual(plain);
  expect(plain.rows.$cap[1]).toEqual({ buy: 2 });
  expect(() => read(mps(" buy need 1 $cpa 2"))).toThrow('no row "$cpa"');
});

test("in MPS, an unsupported section may be empty, and GLPK's constant has GLPK's sign", () => {
  expect(ours(mps(" buy need 1", "SOS\nQUADOBJ"))).toEqual(ours(mps(" buy need 1")));
  const { model, warnings } = read(mps(" buy need 1", " RHS cost 7", "* Problem:\n* Class:      LP\n"));
  expect(model.offset).toBe(7);
  expect(warnings).toHaveLength(2);
});
