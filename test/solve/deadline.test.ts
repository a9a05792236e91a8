import { afterEach, expect, test, vi } from "vitest";
import { memoryTask } from "../problems/small.ts";
import { generate, solved } from "./generate.ts";

afterEach(() => vi.useRealTimers());

const instance = generate(3, { first: "continuous", width: 12, count: 20, penalty: 50 });

/** Solves with one kind of job that never ends. The task's clock runs only while it waits for that job. */
async function stalled(name, options) {
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval"] });
  const task = memoryTask();
  const { run } = task;
  const { promise: stuck, resolve } = withResolver();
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

function withResolver() {
  let resolve;
  return { promise: new Promise((given) => (resolve = given)), resolve };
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
