import { afterEach, expect, test, vi } from "vitest";
import { memoryTask } from "../problems/small.ts";
import { costOf, generate, solved } from "./generate.ts";

afterEach(() => vi.useRealTimers());

const linear = generate(3, { first: "continuous", width: 12, count: 20, penalty: 50 });
const integer = generate(3, { first: "binary", width: 8, count: 12, integerRecourse: true, penalty: 50 });

/** Solves with one kind of job that takes so many seconds. The task's clock runs only while it waits for that job. */
async function slowed(instance, name, duration, options, inherited = Infinity) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"], now: 0 });
  const task = memoryTask();
  const { run } = task;
  task.seconds = () => Date.now() / 1000;
  task.timeLeft = () => Math.max(inherited - task.seconds(), 0);
  let waiting = 0;
  task.run = async (job, input, context) => {
    if (job.name === name) {
      waiting++;
      await new Promise((resolve) => setTimeout(resolve, 1000 * duration));
      waiting--;
    }
    return run(job, input, context);
  };
  const ended = {};
  void solved(instance, options, { task }).then((found) => Object.assign(ended, found, { seconds: task.seconds() }));
  while (!ended.verdict) await vi.advanceTimersByTimeAsync(waiting > 0 ? 100 : 0);
  return ended;
}

async function expectSound(instance, { objective, bound, decision }) {
  vi.useRealTimers();
  const { sign } = instance;
  expect(objective).toBeCloseTo(await costOf(instance, decision.values), 6);
  const optimum = (await solved(instance, { method: "extensive" })).objective;
  expect(sign * bound).toBeLessThan(sign * optimum + 1e-6);
}

test.each([
  ["l-shaped", "solve/step", 1, 3, linear],
  ["l-shaped", "solve/step", 30, 33, linear],
  ["l-shaped", "solve/candidate", 30, 33, integer],
  ["groups", "solve/whole", 30, 33, linear],
])(
  "%s gives up on %s soon after a limit of %i s, its own or inherited",
  async (method, job, limit, latest, instance) => {
    for (const [own, inherited] of [[{ "time-limit": limit }], [{}, limit]]) {
      const found = await slowed(instance, job, 1000, { method, ...own }, inherited);
      expect([found.verdict, found.cutShort, found.warnings]).toEqual(["time-limit", true, []]);
      expect(found.seconds).toBeGreaterThanOrEqual(limit);
      expect(found.seconds).toBeLessThan(latest);
      await expectSound(instance, found);
    }
  },
);

test("a solve waits past its limit for its first decision, and says so", async () => {
  const found = await slowed(linear, "solve/optimality-cuts", 10, { method: "l-shaped", "time-limit": 1 });
  expect([found.verdict, found.warnings]).toEqual(["time-limit", [expect.stringContaining("no feasible decision")]]);
  expect([found.rounds, Number.isFinite(found.bound)]).toEqual([1, true]);
  await expectSound(linear, found);
});

test("an LP whose extensive form runs out of time gets a decision by decomposition", async () => {
  const task = { ...memoryTask(), seconds: () => 1.5 };
  const { run } = task;
  task.run = async (job, input) =>
    job.name === "solve/whole" ? { output: { result: null, work: 0 } } : run(job, input);
  const found = await solved(linear, { method: "extensive", "time-limit": 1 }, { task });
  expect([found.verdict, found.warnings, Number.isFinite(found.bound)]).toEqual(["time-limit", [], true]);
  await expectSound(linear, found);
});

test.each([
  ["l-shaped", linear],
  ["l-shaped", integer],
  ["groups", linear],
])("%s stops at a work limit without a warning, and in the same place each time", async (method, instance) => {
  const options = { method, "work-limit": 1e-6 };
  const found = await solved(instance, options);
  expect([found.verdict, found.cutShort, found.warnings]).toEqual(["feasible", false, []]);
  await expectSound(instance, found);
  expect((await solved(instance, options)).metrics).toEqual(found.metrics);
  const ample = await solved(instance, { method, "work-limit": 100 });
  expect([ample.verdict, ample.work > found.work]).toEqual(["optimal", true]);
  expect((await solved(instance, { method })).metrics).not.toHaveProperty("work");
});
