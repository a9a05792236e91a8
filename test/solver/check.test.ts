// A solver that lies or fails, and what the checks make of it.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readModel } from "../../src/formats/model-file.ts";
import { checkOptimum, checkPoint, provesInfeasible } from "../../src/solver/checked/check.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { Resolver } from "../../src/solver/resolver.ts";
import { solveProgram } from "../../src/solver/solve.ts";
import evaluate from "../../stages/evaluate.ts";
import { solved } from "../solve/generate.ts";
import { linearProblem, memoryTask, outcomesOf } from "../problems/small.ts";
import { eachBackend } from "./back-ends.ts";
import { sparse } from "./brute-force.ts";

const of = (...values) => Float64Array.from(values);

/** 100 open + make + 50 buy, where making needs the plant to be open. */
const plant = (M, { first = "open" } = {}) => ({
  columns: [
    { name: "open", cost: 100, upper: 1, integer: true },
    { name: "make", cost: 1 },
    { name: "buy", cost: 50 },
  ].map((column) => ({ ...column, first: first.includes(column.name) })),
  rows: [
    { name: "link", values: [-M, 1, 0], upper: 0, first: first.includes("make") },
    { name: "need", values: [0, 1, 1], lower: 5 },
  ],
});
const blend = {
  columns: [{ cost: 2 }, { cost: 3 }],
  rows: [
    { values: [1, 1], lower: 4 },
    { values: [1, 0], upper: 3 },
  ],
};

test("a point is rounded before its rows are checked", () => {
  const program = sparse(plant(1e7));
  expect(checkPoint(program, of(5e-7, 5, 0))).toBeUndefined();
  expect(checkPoint(program, of(1 - 5e-7, 5, 0))).toEqual({ objective: 105, values: of(1, 5, 0) });
  expect(checkPoint(program, of(1, NaN, 5))).toBeUndefined();
});

test("a row of tiny numbers is held to a tolerance of its own size", () => {
  const program = sparse({ columns: [{}], rows: [{ values: [1e-9], upper: 5e-9 }] });
  expect([checkPoint(program, of(5)), checkPoint(program, of(6))]).toEqual([expect.anything(), undefined]);
});

test("an optimum needs duals that prove it, and infeasibility a ray", () => {
  const program = sparse(blend);
  expect(checkOptimum(program, of(3, 1), of(3, -1))).toMatchObject({ status: "optimal", objective: 9, bound: 9 });
  expect(checkOptimum(program, of(0, 4), of(2, 0))).toMatchObject({ status: "feasible", objective: 12, bound: 8 });
  expect(checkOptimum(program, of(0, 4), of(3, 0))).toMatchObject({ status: "feasible", bound: -Infinity });
  expect(provesInfeasible(program, of(1, -1))).toBe(false);
  expect(provesInfeasible(sparse({ ...blend, columns: [{}, { upper: 0.5 }] }), of(1, -1))).toBe(true);
});

eachBackend(async (backend) => {
  const solver = await loadSolver(backend);

  /** A solver whose runs give `lie` unless they have options that `honest` accepts. */
  function unreliable(lie, honest) {
    const open = (program, options = {}) => {
      const model = solver.open(program, options);
      if (!honest(options)) model.run = () => lie;
      return model;
    };
    return { open, with: (program, use, options) => use(open(program, options)) };
  }

  test.each([
    { status: "failed" },
    { status: "infeasible" },
    { status: "unbounded" },
    { status: "optimal", objective: 0, bound: 0 },
  ])("a solver that says %j is asked in other ways, down to interior point", (lie) => {
    const liar = unreliable(lie, ({ interiorPoint }) => interiorPoint);
    expect(solveProgram(liar, sparse(blend))).toMatchObject({ status: "optimal", objective: 9, bound: 9 });
    const never = unreliable(lie, () => false);
    if (lie.status !== "infeasible") expect(solveProgram(never, sparse(blend)).status).toBe("failed");
  });

  test("large terms that cancel do not end an evaluation", () => {
    // Far too many rows for the warm simplex method, with costs of millions on quantities of millions that sum to 0.
    const count = 1600;
    const columns = Array.from({ length: count }, (_, j) => ({ cost: j % 2 ? 3.65e6 : -3.65e6, lower: -Infinity }));
    const rows = columns.map((_, i) => {
      const level = 1e6 / 3 + (i >> 1) / 7;
      return { values: columns.map((_, j) => +(i === j)), lower: level, upper: level };
    });
    const resolver = new Resolver(solver);
    expect(resolver.solve(sparse({ columns, rows }), 0)).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(0, 1),
    });
    resolver.close();
  });
});

async function evaluated(dense, outcomes, values) {
  const task = memoryTask();
  const problem = task.put("problem", linearProblem(dense));
  const variables = dense.columns.filter(({ first }) => first).map(({ name }) => name);
  const inputs = {
    problem,
    outcomes: task.put("outcomes", outcomes),
    decision: task.put("decision", { problem, variables, values }),
  };
  const result = await evaluate.coordinate({ ...task, options: {}, inputs });
  return { ...result, costs: await task.load(result.outputs[0]) };
}

test("a decision that opens a plant by a millionth has not opened it", async () => {
  const needs = outcomesOf(["rhs:need"], [[5]]);
  expect((await evaluated(plant(1e7), needs, of(1e-6))).metrics.objective).toBe(250);
  await expect(evaluated(plant(1e7, { first: "open make" }), needs, of(1e-6, 5))).rejects.toThrow(/row "link"/);
});

test.each(["extensive", "l-shaped"])("an outcome that cannot happen constrains nothing (%s)", async (method) => {
  const dense = {
    columns: [
      { name: "x", cost: 1, first: true },
      { name: "y", cost: 0.1, upper: 1 },
    ],
    rows: [{ name: "d", values: [1, 1], lower: 5 }],
  };
  const outcomes = outcomesOf(["rhs:d"], [[4], [100]], [1, 0]);
  const { objective, decision } = await solved({ problem: linearProblem(dense), outcomes }, { method });
  const { metrics, warnings, costs } = await evaluated(dense, outcomes, decision.values);
  expect([objective, metrics.objective]).toEqual([3.1, 3.1]);
  expect([warnings, costs.unsolved]).toEqual([[expect.stringContaining("probability 0")], Int32Array.of(1)]);
});

test("numbers that no scaling can hold are refused by outcome, decision, row and column, and the model is saved", async () => {
  const dense = {
    columns: [
      { name: "x", first: true, upper: 1 },
      { name: "u", cost: -1, lower: -Infinity },
      { name: "v", cost: -1, lower: -Infinity },
    ],
    rows: [
      { name: "a", values: [0, 1, 1e-60], lower: 1, upper: 1 },
      { name: "b", values: [0, 1, 1], lower: 1e-70, upper: Infinity },
      { name: "c", values: [0, -1, 0], upper: 3 },
      { name: "d", values: [0, 1e-60, 1], lower: -5 },
    ],
  };
  const { message } = await evaluated(dense, outcomesOf(["rhs:c"], [[3]]), of(0)).catch((error) => error);
  expect(message).toMatch(/decision from naive\[seed=3\].*outcome "o1".*1e-60 of column "[uv]" in row "[ad]"/);
  const { model } = readModel({ name: "failed.mps", bytes: readFileSync(/is in (.*)$/.exec(message)[1]) });
  expect([model.columns.names, model.rows.names]).toEqual([
    ["u", "v"],
    ["a", "b", "c", "d"],
  ]);
});

test.each([
  ["costs", 0.5],
  ["is free", 0],
])("many big Ms in the second stage are proved when the flow that they switch %s", async (_, price) => {
  // Each shop is served by a van that must be hired, or loses its sales. The best choice is plain for each by itself.
  const hire = [40, 75, 110, 20];
  const columns = hire.flatMap((cost, k) => [
    { name: `van${k}`, cost, upper: 1, integer: true },
    { name: `ship${k}`, cost: price },
    { name: `lost${k}`, cost: 9 },
  ]);
  const row = (name, entries, bounds) => ({ name, values: [0, ...columns.map((_, j) => entries[j] ?? 0)], ...bounds });
  const rows = hire.flatMap((_, k) => [
    row(`link${k}`, { [3 * k]: -1e10, [3 * k + 1]: 1 }, { upper: 0 }),
    row(`need${k}`, { [3 * k + 1]: 1, [3 * k + 2]: 1 }, { lower: 0 }),
  ]);
  const table = Array.from({ length: 40 }, (_, n) => hire.map((_, k) => ((7 * n + 3 * k) % 23) + n / 50));
  const problem = linearProblem({
    columns: [{ name: "x", first: true, cost: 1, upper: 1, integer: true }, ...columns],
    rows,
  });
  const outcomes = outcomesOf(
    hire.map((_, k) => `rhs:need${k}`),
    table,
  );
  const optimum = table.flat().reduce((sum, need, n) => sum + Math.min(9 * need, hire[n % 4] + price * need), 0) / 40;
  for (const method of ["extensive", "l-shaped"]) {
    expect(await solved({ problem, outcomes }, { method })).toMatchObject({
      verdict: "optimal",
      objective: expect.closeTo(optimum, 6),
    });
  }
});
