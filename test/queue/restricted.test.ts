import { expect, test } from "vitest";
import { project } from "../rig.ts";
import { redisServer, withoutRedis } from "./redis.ts";

test.skipIf(withoutRedis)("a Redis user without INFO works, and hears nothing of it", { tags: "slow" }, async () => {
  const redis = await redisServer();
  await redis.call("acl", "setuser", "planner", "on", ">secret", "~*", "&*", "+@all", "-info");
  const url = redis.url.replace("//", "//planner:secret@");
  const { start, run } = project({
    "days.csv": "demand\n1\n2\n",
    "pipeline.yaml": "stages: { days: { uses: outcomes, with: { path: days.csv } } }",
  });
  const worker = start(["worker", "--queue", url, "--cache", "cache", "--workers", "1"]);
  const { code, stderr, ran } = await run("--queue", url);
  expect([code, ran], stderr).toEqual([0, ["days"]]);
  expect(stderr + worker.output.stderr).not.toMatch(/NOPERM|ready check/i);
  expect(await redis.call("acl", "log")).toEqual([]);
});
