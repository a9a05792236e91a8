import fc from "fast-check";
import { expect, test } from "vitest";
import { openProblem } from "../../src/problems/open.ts";
import { readSmps } from "../../src/formats/smps/read.ts";
import { writeExtensiveForm } from "../../src/formats/mps/write-extensive.ts";
import { writeSmps } from "../../src/formats/smps/write.ts";
import { asInput, cases } from "../air-traffic/cases.ts";
import { optimumByHighs } from "../model/models.ts";
import { linearProblem, outcomesOf } from "../problems/small.ts";

const solve = (problem, outcomes, method = "extensive") => openProblem(problem).solve(outcomes, { method, gap: 0 });

function throughSmps(problem, outcomes) {
  const written = writeSmps(problem, outcomes);
  const file = (name) => ({ name, bytes: written[name] });
  return readSmps({ core: file("core"), time: file("time"), stoch: file("stoch") });
}

const throughMps = (problem, outcomes) => optimumByHighs(writeExtensiveForm(problem, outcomes).mps, "mps");

async function expectOptimum(problem, outcomes, objective) {
  const back = throughSmps(problem, outcomes);
  expect(back.warnings).toEqual([]);
  const found = [(await solve(back.problem, back.outcomes)).objective, await throughMps(problem, outcomes)];
  for (const value of found) {
    if (objective === undefined) expect(value).toBeUndefined();
    else expect(value).toBeCloseTo(objective, 4);
  }
}

const NAMES = [
  "x",
  "x y",
  "x_y",
  "RHS",
  "rhs_",
  "OBJ",
  "SC",
  "UP",
  "BND",
  "'MARKER'",
  "$",
  "*a",
  "é[1,2]",
  "NAME",
  "1e3",
];
const names = (count) =>
  fc.shuffledSubarray([...NAMES, "ROOT", "n".repeat(300)], { minLength: count, maxLength: count });
const small = fc.integer({ min: -6, max: 6 }).map((n) => n / 2);
const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });
const limits = fc.constantFrom(
  [0, 4],
  [-3, 5],
  [-4, -1],
  [2, 2],
  [0, 1],
  [-Infinity, 3],
  [0, Infinity],
  [-Infinity, Infinity],
);
const sides = fc.constantFrom([-Infinity, 9], [-8, Infinity], [-7, 11], [0, 0], [-Infinity, 0]);

const examples = fc
  .record({
    sense: fc.constantFrom("minimise", "maximise"),
    offset: small,
    columnNames: names(4),
    rowNames: names(3),
    ids: names(3),
    columns: exactly(fc.tuple(small, limits, fc.boolean(), fc.boolean()), 4),
    rows: exactly(fc.tuple(exactly(small, 4), sides, fc.boolean(), fc.boolean()), 3),
    picks: fc.uniqueArray(fc.nat(30), { maxLength: 6 }),
    values: exactly(exactly(small, 6), 3),
    weights: fc.constantFrom([0.2, 0.3, 0.5], [1 / 3, 1 / 3, 1 / 3], [0.5, 0.9, 0.3], [0.1, 0.2, 0.695]),
    bound: fc.boolean(),
  })
  .map(({ sense, offset, picks, ...drawn }) => {
    const columns = drawn.columns.map(([cost, [lower, upper], integer, first], j) => {
      return { name: drawn.columnNames[j], cost, lower, upper, integer: integer && upper - lower < 99, first };
    });
    const rows = drawn.rows.map(([values, [lower, upper], first], i) => {
      return {
        name: drawn.rowNames[i],
        lower,
        upper,
        first,
        values: values.map((v, j) => (first && !columns[j].first ? 0 : v)),
      };
    });
    const problem = linearProblem({ sense, offset, columns, rows });
    drawn.rows.forEach(([, [, upper], , fromAbove], i) => {
      if (fromAbove && upper < Infinity) problem.model.rows.rhs[i] = upper;
    });
    const all = [
      "offset",
      ...columns.flatMap(({ name, first }) =>
        (first ? ["cost"] : ["cost", "lower", "upper"]).map((part) => `${part}:${name}`),
      ),
      ...rows.flatMap(({ name, first }) =>
        first ? [] : [`rhs:${name}`, ...columns.map((c) => `coef:${name}:${c.name}`)],
      ),
    ];
    const targets = [...new Set(picks.map((pick) => all[pick % all.length]))];
    const bindings = targets.map((target, k) => {
      return { variable: `v${k}`, targets: [{ target, scale: 0.5, offset: target.startsWith("lower") ? -2 : 2 }] };
    });
    const variables = drawn.bound ? bindings.map(({ variable }) => variable) : targets;
    const outcomes = outcomesOf(
      variables,
      drawn.values.map((row) => row.slice(0, targets.length)),
      drawn.weights,
    );
    return { problem: drawn.bound ? { ...problem, bindings } : problem, outcomes: { ...outcomes, ids: drawn.ids } };
  });

test("SMPS and MPS read back to the optimum of a random problem", async () => {
  let solved = 0;
  const property = fc.asyncProperty(examples, async ({ problem, outcomes }) => {
    const { objective } = await solve(problem, outcomes);
    if (objective !== undefined) solved++;
    await expectOptimum(problem, outcomes, objective);
  });
  await fc.assert(property, { seed: 5, numRuns: 150, endOnFailure: true });
  expect(solved).toBeGreaterThan(30);
}, 60_000);

test("an air-traffic problem reads back to the optimum of its own solver", async () => {
  const property = fc.asyncProperty(cases({ flights: 4, span: 2, slack: 2, maxShift: 1 }), async (example) => {
    const { instance, outcomes, variables } = asInput(example);
    const problem = { ...instance, type: "air-traffic" };
    const { objective } = await solve(problem, outcomes, "auto");
    expect(objective).toBeTypeOf("number");
    await expectOptimum(openProblem(problem).linear(variables), outcomes, objective);
  });
  await fc.assert(property, { seed: 5, numRuns: 12 });
});

/** Buy at 1, and sell at 3 up to the demand. */
const stall = (demand = {}) =>
  linearProblem({
    sense: "maximise",
    offset: 7,
    columns: [
      { name: "buy now", cost: -1, first: true, integer: true },
      { name: "b:sell", cost: 3 },
      { name: "sell", upper: 0 },
    ],
    rows: [
      { name: "a", upper: 0, values: [-1, 1, 0] },
      { name: "a:b", upper: 1, values: [0, 1, 0], ...demand },
    ],
  });

test("weights that do not sum to 1 move into the costs, with a warning", async () => {
  const outcomes = outcomesOf(["rhs:a:b"], [[10], [20]], [1, 0.5]);
  await expectOptimum(stall(), outcomes, 7 - 20 + 3 * (10 + 0.5 * 20));
  expect(writeSmps(stall(), outcomes).warnings.join()).toMatch(/buy now → buy_now.*a:b → a_b.*sum to 1\.5/);
});

test("a row that only an outcome limits keeps that limit, and a bound may become infinite", async () => {
  const outcomes = outcomesOf(
    ["rhs:a:b", "upper:b:sell"],
    [
      [10, Infinity],
      [20, 4],
    ],
  );
  const problem = stall({ upper: Infinity });
  problem.model.columns.upper[1] = 1;
  await expectOptimum(problem, outcomes, 7 - 10 + 1.5 * (10 + 4));
});

test("a range keeps the side that its right-hand side is", () => {
  const problem = stall({ lower: -2, upper: 5 });
  problem.model.rows.rhs[1] = 5;
  expect([...throughSmps(problem, outcomesOf(["rhs:a:b"], [[10], [20]])).outcomes.values]).toEqual([10, 20]);
});

test("what the formats cannot state is refused", () => {
  expect(() => writeSmps(stall(), outcomesOf(["rhs:a:b"], [[1], [Infinity]]))).toThrow(/"o2" puts an infinite number/);
  expect(() => writeSmps(stall(), outcomesOf(["rhs:a:b"], [[1]], [0]))).toThrow(/No scenario has any weight/);
  const many = { variables: [], ids: Array.from({ length: 1_300_000 }) };
  expect(() => writeExtensiveForm(stall(), many)).toThrow(/5,200,001 rows and columns.*too large/);
});
