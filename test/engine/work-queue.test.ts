import * as Effect from "effect/Effect";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { workQueue } from "../../src/engine/work-queue.ts";
import { whenReady } from "../../src/engine/ready.ts";

const turn = () => new Promise((resolve) => setImmediate(resolve));

test("a work queue begins every item once and in order, and fills its width but no more", async () => {
  const check = async (width, batches) => {
    const [begun, holding] = [[], []];
    let [queued, released] = [0, 0];
    const queue = workQueue(width, Effect.runFork, (item) => {
      begun.push(item);
      return Effect.promise(() => new Promise((resolve) => holding.push(resolve)));
    });
    for (const [more, fewer] of [...batches, ...batches.map(() => [0, width])]) {
      for (let i = 0; i < more; i++) queue(queued++);
      for (const release of holding.splice(0, fewer)) release(released++);
      await vi.waitUntil(() => begun.length >= Math.min(queued, released + width), { interval: 1 });
      await turn();
      expect(begun).toEqual([...Array(Math.min(queued, released + width)).keys()]);
    }
  };
  const batches = fc.array(fc.tuple(fc.nat(6), fc.nat(4)), { maxLength: 8 });
  await fc.assert(fc.asyncProperty(fc.integer({ min: 1, max: 4 }), batches, check), { seed: 1, numRuns: 50 });
});

test("a work queue that never runs dry still lets timers fire", async () => {
  let [fired, handled] = [false, 0];
  const most = 5_000_000;
  setTimeout(() => (fired = true));
  const queue = workQueue(2, Effect.runFork, () =>
    Effect.promise(async () => {
      if (!fired && ++handled < most) queue("again");
    }),
  );
  queue("first");
  await vi.waitUntil(() => fired, { timeout: 60_000 });
  expect(handled).toBeLessThan(most);
});

test("a task is ready once, as soon as its givers have ended, in whatever order they do", () => {
  const check = (picks, order) => {
    const tasks = picks.map((dependencies, n) => ({
      n,
      inputs: { a: n > 0 ? dependencies.map((dependency) => dependency % n) : [] },
    }));
    const [ready, ended] = [[], new Set()];
    whenReady({ tasks }, (task) => ready.push(task));
    while (ended.size < tasks.length) {
      const due = tasks.filter(
        (task) => !ended.has(task.n) && task.inputs.a.every((dependency) => ended.has(dependency)),
      );
      expect(ready.map(({ task }) => task).toSorted((a, b) => a.n - b.n)).toEqual(due);
      const [next] = ready.splice(order[ended.size] % ready.length, 1);
      ended.add(next.task.n);
      next.end({});
    }
    expect(ready).toEqual([]);
  };
  const picks = fc.array(fc.array(fc.nat(), { maxLength: 3 }), { maxLength: 12 });
  fc.assert(fc.property(picks, fc.array(fc.nat(), { minLength: 12 }), check), { seed: 1 });
});
