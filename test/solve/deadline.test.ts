import { afterEach, expect, test, vi } from "vitest";
import { outcomeRow } from "../../src/model/outcomes.ts";
import { openProblem } from "../../src/problems/open.ts";
import { memoryTask } from "../problems/small.ts";
import { generate, solved } from "./generate.ts";

afterEach(() => vi.useRealTimers());

const instance = generate(3, { first: "continuous", width: 12, count: 20, penalty: 50 });

/** Solves with one kind of job that never ends. The task's clock runs only while it waits for that job. */
async function stalled(name, options) {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const task = memoryTask();
  const { run } = task;
  let resolve;
  const stuck = new Promise((given) => (resolve = given));
  let seconds = 0;
  task.seconds = () => seconds;
  task.run = (job, input) => (job.name === name ? new Promise(() => resolve()) : run(job, input));
  let found;
  const solving = solved(instance, options, { task }).then((result) => (found = result));
  await Promise.race([stuck, solving]);
  while (!found && seconds < 1000) {
    seconds += 0.1;
    await vi.advanceTimersByTimeAsync(100);
  }
  return { ...found, seconds };
}

test.each([
  ["l-shaped", "solve/plan", 1, 3],
  ["l-shaped", "solve/sample-start", 1, 3],
  ["l-shaped", "solve/optimality-cuts", 30, 33],
  ["extensive", "solve/whole", 1, 3],
  ["extensive", "solve/whole", 30, 33],
])("%s does not wait for %s past a limit of %i s by more than is allowed", async (method, job, limit, latest) => {
  const { verdict, seconds } = await stalled(job, { method, "time-limit": limit });
  expect(verdict).toContain(`No decision was found within the time limit of ${limit} s`);
  expect(seconds).toBeGreaterThan(limit);
  expect(seconds).toBeLessThan(latest);
});

test("a decision is returned without a bound when the first master problem is late", async () => {
  const { verdict, objective, bound, seconds } = await stalled("solve/step", { method: "l-shaped", "time-limit": 1 });
  expect([verdict, Number.isFinite(objective), instance.sign * bound]).toEqual(["time-limit", true, -Infinity]);
  expect(seconds).toBeLessThan(3);
});

test("a limit that has just passed still gives a decision at its true cost, and a true bound", async () => {
  const task = { ...memoryTask(), seconds: () => 1.5 };
  const { verdict, cutShort, objective, bound, decision } = await solved(
    instance,
    { method: "l-shaped", "time-limit": 1 },
    { task },
  );
  expect([verdict, cutShort]).toEqual(["time-limit", true]);

  const { outcomes, sign } = instance;
  const problem = openProblem(instance.problem);
  const session = await problem.recourse(decision.values, outcomes.variables, 0);
  const results = await session.solve(outcomes.ids.map((_, row) => outcomeRow(outcomes, row)));
  session.close();
  const recourse = results.reduce((sum, { value }, row) => sum + outcomes.probabilities[row] * value, 0);
  expect(objective).toBeCloseTo(problem.firstStageCost(decision.values) + recourse, 6);
  const optimum = (await solved(instance, { method: "extensive" })).objective;
  expect(sign * bound).toBeLessThan(sign * optimum);
  expect(sign * objective).toBeGreaterThan(sign * optimum);
});
