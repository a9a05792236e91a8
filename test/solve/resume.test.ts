import { afterEach, expect, test, vi } from "vitest";
import { Stopwatch } from "../../src/engine/stopwatch.ts";
import { numericalTrouble } from "../../src/problems/linear/failure.ts";
import { fingerprint } from "../../src/engine/store/codec.ts";
import { memoryTask } from "../problems/small.ts";
import { generate, solved } from "./generate.ts";

afterEach(() => vi.useRealTimers());

/** A task that keeps its jobs' outputs as the engine does, and breaks down after doing `most` of them. */
function checkpointing(kept, most = Infinity) {
  const task = { ...memoryTask(), done: 0 };
  task.run = async (job, input) => {
    const id = fingerprint([job.name, input]);
    if (kept.has(id)) return { output: kept.get(id), resumed: true };
    if (task.done === most) throw new Error("killed");
    task.done++;
    kept.set(id, await job.run(input, task));
    return { output: kept.get(id), resumed: false };
  };
  return task;
}

const kinds = [
  { first: "continuous", width: 12, count: 20, penalty: 50 },
  { first: "binary", width: 8, integerRecourse: true, penalty: 50 },
];

test.each(kinds)("a solve that is broken off does no job twice: %j", async (kind) => {
  const instance = generate(3, kind);
  const unbroken = checkpointing(new Map());
  const expected = await solved(instance, { method: "l-shaped" }, { task: unbroken });
  expect(unbroken.done).toBeGreaterThan(10);

  const kept = new Map();
  expect((await solved(instance, { method: "l-shaped" }, { task: checkpointing(kept, 9) })).verdict).toBe("killed");
  const task = checkpointing(kept);
  expect((await solved(instance, { method: "l-shaped" }, { task })).decision).toEqual(expected.decision);
  expect(task.done).toBe(unbroken.done - 9);
});

test.each(kinds)("wherever the time limit falls, the optimum lies between bound and objective: %j", async (kind) => {
  const instance = generate(3, kind);
  const optimum = instance.sign * (await solved(instance, { method: "extensive" })).objective;
  const verdicts = new Set();
  for (let limit = 1; !verdicts.has("optimal"); limit++) {
    const task = checkpointing(new Map());
    task.seconds = () => task.done / 100;
    const { verdict, objective, bound } = await solved(
      instance,
      { method: "l-shaped", "time-limit": limit / 100 },
      { task },
    );
    verdicts.add(verdict);
    expect(instance.sign * bound).toBeLessThan(optimum + 1e-6);
    expect(instance.sign * objective).toBeGreaterThan(optimum - 1e-6);
  }
  expect([...verdicts]).toEqual(["time-limit", "optimal"]);
});

test("when the master fails, the extensive form takes over, and `l-shaped` says so", async () => {
  const instance = generate(3, { first: "binary", width: 8, count: 90, penalty: 50 });
  const troubled = () => {
    const task = memoryTask();
    const { run } = task;
    task.run = (job, input) => (job.name === "solve/step" ? Promise.reject(numericalTrouble()) : run(job, input));
    return task;
  };
  const { objective } = await solved(instance, { method: "l-shaped" });
  expect((await solved(instance, { method: "auto" })).rounds).toBeGreaterThan(0);
  const rescued = await solved(instance, { method: "auto" }, { task: troubled() });
  expect(rescued.metrics).toEqual({
    status: "optimal",
    objective: expect.closeTo(objective, 5),
    bound: expect.closeTo(objective, 4),
    gap: expect.any(Number),
  });
  const stuck = await solved(instance, { method: "l-shaped" }, { task: troubled() });
  expect([stuck.verdict, stuck.warnings]).toEqual(["optimal", [expect.stringContaining("extensive form finished")]]);
});

test("a task's clock stands while all its jobs wait for a worker", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const [stopwatch, a, b] = [new Stopwatch(), Symbol(), Symbol()];
  const steps = [
    [a, "waiting"],
    [b, "waiting"],
    [a, "running"],
    [a, "done"],
    [b, "running"],
    [b, "done"],
  ];
  const readings = steps.map(([job, state]) => {
    stopwatch.note(job, state);
    vi.advanceTimersByTime(1000);
    return stopwatch.seconds();
  });
  expect(readings).toEqual([0, 0, 1, 1, 2, 3]);
});
