// What only a queue has to get right: members that come and go, and a Redis that forgets.
import { appendFileSync, rmSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { hashedPath } from "../../src/engine/store/files.ts";
import { saveObject } from "../../src/engine/store/objects.ts";
import { buildJobWorker, queue } from "./back-ends.ts";
import { anyKind, block, echo, reverse } from "./jobs.ts";
import { until, withoutRedis } from "./redis.ts";

beforeAll(buildJobWorker);

async function linked(store, ...values) {
  const link = await saveObject(store, anyKind, values);
  return { link, ref: await saveObject(store, anyKind, { link }) };
}

describe.skipIf(withoutRedis)("a queue", () => {
  test("a job waits for a worker to join, and goes to another when that one leaves", { tags: "slow" }, async () => {
    const { worker, coordinator, redis } = await queue();
    const { start, log, logged, write, close } = await coordinator();
    const { output, events } = start(block, { log, name: "a" });
    const first = await worker("first");
    await until(() => logged().length === 1);
    const second = await worker("second");
    await first.leave();
    await until(() => logged().length === 2);
    write("log", "go on");
    expect(await output).toBe("a");
    expect(events).toContain("retrying: the worker first left a job unfinished");

    await close();
    await second.leave();
    expect(await redis.keys()).toEqual([]);
  });

  test("a finished job leaves nothing, and every other key expires", async () => {
    const { worker, coordinator, redis } = await queue();
    await worker("one");
    const { run, start, log, logged } = await coordinator();
    await Promise.all([1, 2, 3].map((n) => run(echo, n)));
    await until(async () => !(await redis.keys()).some((key) => key.includes("job-")));

    for (const name of ["active", "waiting"]) start(block, { log, name });
    await until(() => logged().length === 1);
    const lasting = `local n = 0
      for _, key in ipairs(redis.call("KEYS", "*")) do if redis.call("TTL", key) == -1 then n = n + 1 end end
      return n`;
    await until(async () => (await redis.call("eval", lasting, 0)) === 0);
    expect((await redis.keys()).filter((key) => /job-\d+$/.test(key))).toHaveLength(2);
  });

  test("a run that ends stops its jobs, and two runs share a worker", async () => {
    const { worker, coordinator, path } = await queue();
    await worker("one");
    const [a, b] = [await coordinator(), await coordinator({ store: path("other") })];
    a.start(block, { log: a.log, name: "endless" });
    await until(() => a.logged().length === 1);
    const waiting = b.run(reverse, (await linked(b.store, 1, 2)).ref);
    await a.close();
    expect(await waiting).toEqual((await linked(path("expected"), 2, 1)).ref);
  });

  test("a worker fetches an artifact once, and again only if its copy is damaged", async () => {
    const { worker, coordinator, path } = await queue();
    const { run, store } = await coordinator();
    const { ref, link } = await linked(store, 1, 2, 3);
    const onFreshWorker = async () => {
      const { leave } = await worker("one");
      return run(reverse, ref).finally(leave);
    };
    const expected = await onFreshWorker();
    rmSync(hashedPath(store, "objects", ref.hash));
    appendFileSync(hashedPath(path("one"), "objects", link.hash), "0");
    expect(await onFreshWorker()).toEqual(expected);

    for (const folder of [store, path("one")]) appendFileSync(hashedPath(folder, "objects", link.hash), "0");
    await expect(onFreshWorker()).rejects.toThrow(/does not match its hash \(on one\)/);
  });

  test.each([
    ["is restarted", (redis) => redis.stop().then(redis.start)],
    ["is emptied", (redis) => redis.call("flushall")],
    [
      "drops a job",
      async (redis) => redis.call("del", ...(await redis.keys()).filter((key) => /prioritized/.test(key))),
    ],
  ])("when Redis %s, only the jobs in flight are done again", { tags: "slow" }, async (_, mishap) => {
    const { worker, coordinator, redis } = await queue({ lease: 3000 });
    await worker("one");
    const { run, log, logged, write } = await coordinator();
    const outputs = Promise.all(["a", "b"].map((name) => run(block, { log, name })));
    await until(() => logged().length === 1);
    await mishap(redis);
    await until(() => logged().length === 2);
    write("log", "go on\n");
    expect(await outputs).toEqual(["a", "b"]);
    expect(logged()).toEqual(["go on", "b"]);
  });

  test("another version is refused by name, on both sides", async () => {
    const { worker, coordinator, said } = await queue();
    await worker("old", { version: "0.0.9" });
    const { run } = await coordinator({ waitMs: 300 });
    await expect(run(echo, 1)).rejects.toThrow(/No worker on redis:.* is fewcast 1\.\d+: old is 0\.0\.9/);
    expect(said).toContainEqual(expect.stringMatching(/^Refused the worker old: it is fewcast 0\.0\.9/));
    await until(() => said.some((line) => line.startsWith("Refused the run main: it is fewcast 1")));
  });

  test.each([
    ["gone", (redis) => redis.stop(), /Cannot use Redis at .*Gave up/],
    ["frozen", (redis) => redis.signal("SIGSTOP"), /it does not answer. Gave up/],
    ["full", (redis) => redis.call("config", "set", "maxmemory", 1), /its memory is full/],
  ])("a Redis that is %s fails the job in the end", { tags: "slow" }, async (_, mishap, message) => {
    const { worker, coordinator, redis } = await queue({ lease: 2000 });
    await worker("one");
    const { run } = await coordinator({ waitMs: 1000 });
    await mishap(redis);
    await expect(run(echo, 1)).rejects.toThrow(message);
  });
});
