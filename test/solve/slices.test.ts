import { expect, test } from "vitest";
import { outcomeRow, subset } from "../../src/model/outcomes.ts";
import { cutsStep } from "../../src/solve/benders/cuts-step.ts";
import { planJob } from "../../src/solve/benders/plan.ts";
import { memoryTask, outcomesOf } from "../problems/small.ts";
import { costOf, generate, solved } from "./generate.ts";

/** Slices that each get almost no work, until one is the last. */
async function slices({ problem, outcomes }, task = memoryTask(), limit = 1e-6) {
  const inputs = { problem: task.put("problem", problem), outcomes: task.put("outcomes", outcomes), starts: [] };
  const all = [];
  for (let earlier; !all.at(-1)?.finished && all.length < 200;) {
    const own = { ...task, key: `slice ${all.length}`, options: { gap: 1e-6, "work-limit": limit } };
    const { outputs, metrics } = await cutsStep.coordinate({ ...own, inputs: { ...inputs, earlier } });
    earlier = outputs[0];
    all.push({ ...(await task.load(earlier)), ...metrics });
  }
  return all;
}

test.each([
  { first: "continuous", width: 12, count: 20 },
  { first: "integer", penalty: 50 },
  { first: "binary", width: 8, integerRecourse: true, penalty: 50 },
])("slices go on from each other to the optimum, with true bounds: %j", async (kind) => {
  let longest = 0;
  for (let seed = 0; seed < 8; seed++) {
    const [instance, task] = [generate(seed, kind), memoryTask()];
    const { verdict, objective } = await solved(instance, { method: "extensive" });
    if (verdict !== "optimal") {
      await expect(slices(instance)).rejects.toMatchObject({ finding: "impossible" });
      continue;
    }
    const [all, optimum] = [await slices(instance, task), instance.sign * objective];
    const bounds = all.map(({ bound }) => bound);
    bounds.slice(1).forEach((bound, k) => expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(bounds[k] - 1e-9));
    expect(bounds.at(-1), `seed ${seed}`).toBeCloseTo(optimum, 3);
    expect(await costOf(instance, (await task.load(all.at(-1).decision)).values)).toBeCloseTo(objective, 3);
    longest = Math.max(longest, all.length);
  }
  expect(longest).toBeGreaterThan(1);
});

test("a visited decision has its total cost in every outcome, duplicates included", async () => {
  const made = generate(3, { first: "continuous", width: 12, count: 8, penalty: 50 });
  const table = [0, 1, 2, 3, 2, 4, 5, 0].map((row) => [...outcomeRow(made.outcomes, row)]);
  const outcomes = outcomesOf(made.outcomes.variables, table, Array(8).fill(1 / 8));
  const task = memoryTask();
  const [{ visited }] = await slices({ ...made, outcomes }, task, 100);
  expect(visited.length).toBeGreaterThan(3);
  for (const { decision, totals } of visited) {
    const { values } = await task.load(decision);
    for (const [row, total] of (await task.load(totals)).entries()) {
      const alone = { ...made, outcomes: subset(outcomes, new Map([[row, 1]])) };
      expect(total).toBeCloseTo(made.sign * (await costOf(alone, values)), 5);
    }
  }
});

test("a first stage of many integers is left to the extensive form", async () => {
  const instance = generate(3, { first: "binary", width: 1100, count: 100 });
  expect(await slices(instance)).toEqual([{ bound: -Infinity, finished: true, work: 0, rounds: 0 }]);
  const task = memoryTask();
  const subject = { problem: task.put("problem", instance.problem), outcomes: task.put("outcomes", instance.outcomes) };
  expect(await planJob.run(subject, task)).toMatchObject({ decompose: false, fits: true });
});
