import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { workDone } from "../../src/solver/work.ts";
import evaluate from "../../stages/evaluate.ts";
import { linearProblem, memoryTask, outcomesOf } from "../problems/small.ts";

const random = new Random(1);
const sizes = Array.from({ length: 22 }, () => 100 + random.below(900));
const profits = sizes.map((size) => size + 100);
const rooms = Array.from({ length: 8 }, () => 3000 + random.below(4000));

/** The best profit of a knapsack, by dynamic programming. */
const optima = rooms.map((room) => {
  const best = new Float64Array(room + 1);
  for (const [j, size] of sizes.entries()) {
    for (let left = room; left >= size; left--) best[left] = Math.max(best[left], best[left - size] + profits[j]);
  }
  return best[room];
});

/** The task's clock is the work done, so that time limits repeat. */
async function evaluated(options, inherited = Infinity) {
  const start = workDone();
  const seconds = () => workDone() - start;
  const memory = memoryTask();
  // A worker does one job at a time, and counts its work on that.
  let last = Promise.resolve();
  const run = (...job) => (last = last.then(() => memory.run(...job)));
  const task = { ...memory, run, seconds, timeLeft: () => Math.max(inherited - seconds(), 0) };
  const items = profits.map((cost, j) => ({ name: `y${j}`, cost, upper: 1, integer: true }));
  const rows = [{ name: "room", values: [-1, ...sizes], upper: 0 }];
  const columns = [{ name: "x", cost: -1, first: true }, ...items];
  const problem = task.put("problem", linearProblem({ sense: "maximise", columns, rows }));
  const inputs = {
    problem,
    outcomes: task.put(
      "outcomes",
      outcomesOf(
        ["rhs:room"],
        rooms.map((room) => [room]),
      ),
    ),
    decision: task.put("decision", { problem, variables: ["x"], values: Float64Array.of(0) }),
  };
  const result = await evaluate.coordinate({ ...task, options, inputs });
  return { ...result, costs: await task.load(result.outputs[0]), seconds: seconds() };
}

function expectEnclosed({ recourse, bounds }) {
  for (const [k, optimum] of optima.entries()) {
    expect(recourse[k]).toBeLessThan(optimum + 1e-6);
    expect(bounds[k]).toBeGreaterThan(optimum - 1e-6);
    expect(bounds[k]).toBeLessThan(Infinity);
  }
}

test("a work limit gives feasible second stages with true bounds, and repeats with its work", async () => {
  const limited = await evaluated({ "work-limit": 1e-5 });
  expectEnclosed(limited.costs);
  expect(limited.warnings).toEqual([expect.stringContaining("could not be proved")]);
  expect(limited).toMatchObject({ cutShort: false, metrics: { work: limited.seconds } });
  expect(await evaluated({ "work-limit": 1e-5 })).toEqual(limited);
});

test("with ample time, the result is that without a limit", async () => {
  const plain = await evaluated({});
  expect([...plain.costs.recourse]).toEqual(optima.map((optimum) => expect.closeTo(optimum, 6)));
  expect(plain.metrics).not.toHaveProperty("work");
  const timed = await evaluated({ "time-limit": 6 * plain.seconds });
  expect(timed.seconds, "it took more than one round").toBeGreaterThan(plain.seconds);
  expect({ ...timed, seconds: 0 }).toEqual({ ...plain, seconds: 0 });
});

test("a time limit, or an inherited deadline, gives the best so far as cut short", async () => {
  const { seconds } = await evaluated({});
  for (const result of [await evaluated({ "time-limit": seconds / 2 }), await evaluated({}, seconds / 2)]) {
    expectEnclosed(result.costs);
    expect(result.cutShort).toBe(true);
    expect(result.seconds).toBeLessThan(seconds);
  }
});
