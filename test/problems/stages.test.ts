import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { nearestFirst, similarGroups } from "../../src/solve/similarity.ts";
import evaluate from "../../stages/evaluate.ts";
import solve from "../../stages/solve.ts";
import { linearProblem, memoryTask, outcomesOf } from "./small.ts";

/** Order up to 10 at 1 each; then buy what is short at 3 each, up to 5, or store what is over, up to 5. */
const shop = {
  columns: [
    { name: "order", first: true, cost: 1, upper: 10, integer: true },
    { name: "buy", cost: 3, upper: 5 },
    { name: "store", cost: 0, upper: 5 },
  ],
  rows: [
    { name: "budget", first: true, values: [2, 0, 0], lower: -Infinity, upper: 18 },
    { name: "demand", values: [1, 1, -1], lower: 0, upper: 0 },
  ],
};
const demands = (...values) =>
  outcomesOf(
    ["rhs:demand"],
    values.map((value) => [value]),
  );

function inputsOf(task, outcomes, dense = shop) {
  return { problem: task.put("problem", linearProblem(dense)), outcomes: task.put("outcomes", outcomes) };
}

async function solved(outcomes, dense) {
  const task = memoryTask();
  const result = await solve.coordinate({
    ...task,
    options: { method: "auto" },
    inputs: { ...inputsOf(task, outcomes, dense), starts: [] },
  });
  return { ...result, decision: await task.load(result.outputs[0]) };
}

async function evaluated(order, outcomes, { task = memoryTask(), dense, madeFor } = {}) {
  const inputs = inputsOf(task, outcomes, dense);
  const problem = madeFor ? inputsOf(task, outcomes, madeFor).problem : inputs.problem;
  const decision = task.put("decision", { problem, variables: ["order"], values: Float64Array.of(order) });
  const result = await evaluate.coordinate({ ...task, options: {}, inputs: { ...inputs, decision } });
  return { ...result, costs: await task.load(result.outputs[0]) };
}

test("solve weighs duplicate outcomes together, and never gives -0", async () => {
  const { metrics, decision } = await solved(demands(2, 2, 2, 6));
  expect(metrics).toEqual({ objective: 5, bound: 5, gap: 0, status: "optimal" });
  expect([...decision.values]).toEqual([2]);
  expect((await solved(demands(0))).decision.values[0]).toBe(0);
});

test("evaluate solves duplicates once and gives each outcome its own cost, over many chunks", async () => {
  const values = Array.from({ length: 3000 }, (_, k) => ((k * 7) % 1500) / 200);
  const task = memoryTask();
  const { metrics, effort, costs } = await evaluated(4, demands(...values), { task });
  const expected = values.map((demand) => 3 * Math.max(0, demand - 4));
  expect([...costs.recourse]).toEqual(expected.map((value) => expect.closeTo(value, 9)));
  expect(metrics.objective).toBeCloseTo(4 + expected.reduce((a, b) => a + b) / 3000, 9);
  expect([metrics.outcomes, effort.solved]).toEqual([3000, 1500]);
  expect(task.reports.length).toBeGreaterThan(2);
  expect(task.reports.at(-1)).toEqual({ done: 3000, total: 3000, unit: "outcomes" });
});

test("resumed chunks do not count as solved", async () => {
  const { effort } = await evaluated(4, demands(1, 2), { task: memoryTask({ resumed: () => true }) });
  expect(effort.solved).toBe(0);
});

const free = { ...shop, columns: shop.columns.map((c) => (c.first ? c : { ...c, upper: Infinity })) };
const prices = outcomesOf(["cost:buy"], [[3], [-1]]);

test.each([
  [() => evaluated(2, demands(1, 8, 2, 8)), /naive\[seed=3\].*infeasible in 2 of 4 .*probability 0.5: "o2", "o4"/],
  [() => evaluated(2, prices, { dense: free }), /naive\[seed=3\].*unbounded in 1 of 2 .*"o2"/],
  [() => evaluated(11, demands(1)), /"order" is 11, above its upper bound of 10/],
  [() => evaluated(1.5, demands(1)), /"order" is 1.5, but must be a whole number/],
  [() => evaluated(10, demands(1)), /row "budget" comes to 20, above its upper bound of 18/],
  [() => evaluated(1, demands(1), { madeFor: free }), /made for another problem/],
  [() => evaluated(1, outcomesOf(["rhs:demnad"], [[1]])), /"rhs:demnad".*Did you mean "rhs:demand"/],
  [() => evaluated(1, outcomesOf(["demand"], [[1]])), /Did you mean "rhs:demand"/],
  [() => solved(outcomesOf(["rhs:budget"], [[1]])), /"rhs:budget" limits the first-stage decision/],
  [() => solved(demands(1, 20)), /infeasible.*outcome "o2" \(probability 0.5\), even by itself/],
  [() => solved(demands(0, 12)), /infeasible.*no decision suits them all/],
  [() => solved(prices, free), /unbounded.*outcome "o2"/],
  [() => solved(demands(1), { ...shop, rows: shop.rows.with(0, { ...shop.rows[0], upper: -1 }) }), /first-stage/],
])("a failure says what is to blame: %#", async (attempt, message) => {
  await expect(attempt()).rejects.toThrow(message);
});

test("similar outcomes share a group and follow each other", () => {
  const random = new Random(1);
  const values = Array.from({ length: 100_000 }, () => [random.next()]);
  const outcomes = outcomesOf(["v"], values);
  const groups = similarGroups(outcomes, Int32Array.from(values.keys()), 250);
  expect(new Set(groups.flatMap((rows) => [...rows])).size).toBe(100_000);
  expect(new Set(groups.map((rows) => rows.length))).toEqual(new Set([400]));
  const path = Array.from(nearestFirst(outcomes, groups[7]), (k) => values[groups[7][k]][0]);
  expect(path.slice(1).reduce((sum, value, k) => sum + Math.abs(value - path[k]), 0)).toBeLessThan(0.02);
});
