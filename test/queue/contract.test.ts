// What the engine may rely on, whichever back end runs its jobs.
import * as Effect from "effect/Effect";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { cachingLoader } from "../../src/engine/store/loader.ts";
import { saveObject } from "../../src/engine/store/objects.ts";
import { buildJobWorker, localBackEnd, queueBackEnd } from "./back-ends.ts";
import { anyKind, block, echo, fail, reverse, timeLeft } from "./jobs.ts";
import { until, withoutRedis } from "./redis.ts";

beforeAll(buildJobWorker);

for (const [name, open, skip] of [
  ["local threads", localBackEnd, false],
  ["a queue", queueBackEnd, withoutRedis],
]) {
  describe.skipIf(skip)(name, () => {
    test("values come back as they went, each to its own job, with their keys in order", async () => {
      const { run } = await open(2);
      const fields = { z: fc.jsonValue(), a: fc.double(), m: fc.float64Array(), b: fc.int32Array() };
      const values = fc.sample(fc.record(fields, { noNullPrototype: true }), { seed: 7, numRuns: 200 });
      const outputs = await Promise.all(values.map((value) => run(echo, value)));
      expect(outputs).toEqual(values);
      expect(outputs.map(Object.keys)).toEqual(values.map(Object.keys));
    });

    test("a job follows links in the run's store, and what it saves is there when it ends", async () => {
      const { run, store } = await open(1);
      for (const length of [0, 3, 2 ** 17 - 12, 700_001]) {
        const values = Float64Array.from({ length }, (_, n) => n + 0.5);
        const ref = await saveObject(store, anyKind, { link: await saveObject(store, anyKind, values) });
        const load = cachingLoader(store);
        const reversed = await load((await load(await run(reverse, ref))).link);
        expect(reversed).toHaveLength(length);
        expect(reversed.every((value, n) => value === length - n - 0.5)).toBe(true);
      }
      await expect(run(reverse, { kind: "any", hash: "0".repeat(64) })).rejects.toThrow(/artifact.*does not exist/);
    });

    test("the watcher hears of the start and of progress, and a failure to keep fails the job", async () => {
      const { start, run, log, write } = await open(1);
      const { events, output } = start(block, { log, name: "a" });
      await until(() => events.includes("1/2"));
      write("log", "go on");
      expect(await output).toBe("a");
      expect([...new Set(events)]).toEqual(["started", "1/2", "kept"]);
      await expect(run(echo, 1, { keep: () => Effect.fail(new Error("disk full")) })).rejects.toThrow("disk full");
    });

    test("a job is told the time that is left when it starts, and not when it was queued", async () => {
      const { start, run, log, write } = await open(1);
      const { events } = start(block, { log, name: "a" });
      await until(() => events.includes("1/2"));
      let left = 5000;
      const told = run(timeLeft, null, { timeLeft: () => left });
      await until(() => events.length > 3);
      left = 1000;
      write("log", "go on");
      expect(await told).toBeCloseTo(1000, -2);
      expect(await run(timeLeft, null)).toBe(Infinity);
    });

    test("a crash is retried once on a fresh thread, and other failures never", async () => {
      const { start, log, logged, write } = await open(1);
      for (const [how, times, threads, ending] of [
        ["refuse", Infinity, 1, /^no good/],
        ["bug", Infinity, 1, /^unexpected error: oops/],
        ["abort", 1, 2, /^mended$/],
        ["exit", Infinity, 2, /^the worker died: .*\(again, on a fresh worker\)$/],
      ]) {
        write("log", "");
        const { output, events } = start(fail, { log, how, times });
        expect(await output.catch(({ message }) => message)).toMatch(ending);
        expect([logged().length, new Set(logged()).size]).toEqual([threads, threads]);
        expect(events.filter((event) => event.startsWith("retrying"))).toHaveLength(threads - 1);
      }
    });

    test("a refusal keeps its finding, and a bug has none", async () => {
      const { run, log } = await open(1);
      await expect(run(fail, { log, how: "refuse" })).rejects.toMatchObject({ finding: "impossible" });
      await expect(run(fail, { log, how: "bug" })).rejects.toMatchObject({ finding: undefined });
    });

    test("interrupting frees a blocked thread, and a job that was still waiting never runs", async () => {
      const { start, run, log, logged } = await open(1);
      const first = start(block, { log, name: "first" });
      await until(() => logged().length === 1);
      const second = start(block, { log, name: "second" });
      second.interrupt();
      await second.output.catch(() => undefined);
      first.interrupt();
      expect(await run(echo, "free")).toBe("free");
      expect(logged()).toEqual(["first"]);
    });

    test("the lowest rank goes first", async () => {
      const { start, run, log, logged, write } = await open(1);
      const first = start(block, { log, name: "first" });
      await until(() => logged().length === 1);
      const rest = [Infinity, 9000, 1000].map((rank) => run(block, { log, name: String(rank) }, { rank }));
      // Two more reports take long enough for the jobs to be waiting.
      const heard = first.events.length;
      await until(() => first.events.length > heard + 2);
      write("log", "go on\n");
      await Promise.all(rest);
      expect(logged()).toEqual(["go on", "1000", "9000", "Infinity"]);
    });
  });
}
