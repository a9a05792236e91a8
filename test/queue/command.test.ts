// Runs and workers as users start them: separate processes that share only Redis.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runPipeline } from "../../dist/index.js";
import { listRuns, readRunTasks } from "../../src/engine/store/runs.ts";
import { project, root } from "../rig.ts";
import { redisServer, until, withoutRedis } from "./redis.ts";

const withoutOpenssl = spawnSync("openssl", ["version"]).status !== 0 && !process.env.CI;
const example = (name) => readFileSync(join(root, "pipelines/shops", name), "utf8");
const PASSWORD = "s3cr/t#p@ss";
const SECRET = /s3cr/;

// It notes which process has it, and holds that worker until the test lets it go.
const GATE = `import { appendFileSync, readFileSync } from "node:fs";
import { defineStage, input, kinds, option } from "fewcast";
export default defineStage({
  name: "gate", version: 1, help: "", example: "", metrics: {}, gives: [kinds.outcomes],
  options: { log: option.text("") },
  takes: { outcomes: input.one(kinds.outcomes) },
  async compute({ options, inputs }) {
    appendFileSync(options.log, process.pid + "\\n");
    while (!readFileSync(options.log, "utf8").includes("open")) await new Promise((go) => setTimeout(go, 20));
    return { outputs: [inputs.outcomes] };
  },
});`;

function gated() {
  const home = project({ "gate.ts": GATE, "history.csv": example("history.csv"), "model.lp": example("model.lp") });
  const gate = `  held: { uses: ./gate.ts, needs: [scenarios], with: { log: ${JSON.stringify(home.path("log"))} } }\n`;
  home.write(
    "pipeline.yaml",
    example("lp.yaml").replace("needs: [problem, scenarios]", "needs: [problem, held]") + gate,
  );
  home.write("log", "");
  return { ...home, holders: () => home.read("log").split("\n").filter(Boolean).map(Number) };
}

const tiny = () =>
  project({ "pipeline.yaml": "stages:\n  a: { uses: outcomes, with: { path: a.csv } }", "a.csv": "x\n1\n" });

async function worker(url, flags = [], env = {}) {
  const started = project().start(["worker", "--workers", "1", "--cache", "cache", ...flags], {
    FEWCAST_QUEUE: url,
    ...env,
  });
  await until(() => started.output.stderr.includes("is ready") || started.child.exitCode !== null);
  expect(started.output.stderr).toContain("is ready");
  return started;
}

describe.skipIf(withoutRedis)("fewcast run --queue", () => {
  test(
    "a killed worker and a restarted Redis change no artifact, and leave nothing behind",
    { tags: ["slow", "long"] },
    async () => {
      const redis = await redisServer({ password: PASSWORD });
      const home = gated();
      const workers = await Promise.all([1, 2].map(() => worker(redis.url, ["--allow-code"])));
      const running = home.run("--queue", redis.url);

      await until(() => home.holders().length === 1);
      const [victim, survivor] = workers[0].child.pid === home.holders()[0] ? workers : workers.toReversed();
      victim.child.kill("SIGKILL");
      await until(() => home.holders().length === 2);
      expect(home.holders()[1]).toBe(survivor.child.pid);
      await redis.stop();
      await redis.start();
      await until(() => home.holders().length === 3);
      home.write("log", "open");

      const queued = await running;
      expect(queued.code, queued.stderr).toBe(0);
      expect(queued.stderr).toMatch(/left a job unfinished.*Lost Redis/s);
      const local = await home.run("--store", "local", "--workers", "1");
      const results = ({ tasks }) => tasks.map(({ key, outputs }) => ({ key, outputs }));
      expect(results(queued)).toEqual(results(local));
      expect(home.objects()).toEqual(home.objects("local"));

      survivor.child.kill("SIGTERM");
      const left = await survivor.finished;
      expect(left.code).toBe(0);
      expect(await redis.keys()).toEqual([]);
      const records = listRuns(home.path("artifacts")).map((run) => [
        run,
        readRunTasks(home.path("artifacts"), run.id),
      ]);
      expect(records).toHaveLength(1);
      expect(JSON.stringify([queued.stdout, queued.stderr, left, records])).not.toMatch(SECRET);
    },
  );

  test(
    "a run that was killed or interrupted goes on where it stopped, and its jobs do not linger",
    { tags: "slow" },
    async () => {
      const redis = await redisServer();
      const home = gated();
      await worker(redis.url, ["--allow-code"]);
      // The worker has one thread, so each run gets to the gate only if the last one's job was stopped.
      for (const [n, signal, code] of [
        [1, "SIGKILL", null],
        [2, "SIGINT", 130],
      ]) {
        const { child, finished } = home.start(["run", "pipeline.yaml", "--queue", redis.url]);
        await until(() => home.holders().length === n);
        child.kill(signal);
        expect((await finished).code).toBe(code);
      }
      await until(async () => (await redis.keys()).join() === "fewcast:workers");
      home.write("log", "open");
      const { ran } = await home.run("--queue", redis.url, "--only", "decision");
      expect(new Set(ran)).toEqual(new Set(["held", "decision"]));
    },
  );

  test(
    "the library uses the queue too, and a worker runs no user's code unless it was told to",
    { tags: "slow" },
    async () => {
      const redis = await redisServer();
      const home = gated();
      await worker(redis.url, ["--name", "wary"]);
      const { tasks } = await runPipeline(home.path("pipeline.yaml"), { queue: redis.url, store: home.path("store") });
      expect(tasks.filter(({ status }) => status === "failed")).toMatchObject([
        { stage: "held", error: expect.stringMatching(/may not run the stage .*gate\.ts.*--allow-code \(on wary\)/) },
      ]);
      expect(home.holders()).toEqual([]);
    },
  );

  test("no worker, a wrong password and no Redis each give a message", { tags: "slow" }, async () => {
    const redis = await redisServer({ password: PASSWORD });
    const { run } = tiny();
    const ends = async (url, code, message) => {
      const result = await run("--queue", url, "--queue-wait", "0.2s");
      expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
      expect(result.stdout + result.stderr).not.toMatch(SECRET);
    };
    await ends(redis.url, 1, /No worker is on redis:\/\/127\.0\.0\.1:\d+\. Start one/);
    await ends(redis.url.replace("ss@", "@"), 2, /the password is wrong/);
    await redis.stop();
    await ends(redis.url, 2, /Cannot use Redis at .*: nothing listens there/);
  });

  test.skipIf(withoutOpenssl)("rediss:// works, and checks the certificate", { tags: "slow" }, async () => {
    const { path, start } = tiny();
    const tls = { cert: path("cert.pem"), key: path("key.pem") };
    const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1".split(" ");
    expect(spawnSync("openssl", [...request, "-keyout", tls.key, "-out", tls.cert]).status).toBe(0);
    const { url } = await redisServer({ password: PASSWORD, tls });
    const trusting = { NODE_EXTRA_CA_CERTS: tls.cert };
    await worker(url, [], trusting);
    const run = (env) => start(["run", "pipeline.yaml"], { FEWCAST_QUEUE: url, ...env }).finished;
    expect(await run({})).toMatchObject({ code: 2, stderr: expect.stringMatching(/self.signed certificate/) });
    expect(await run(trusting)).toMatchObject({ code: 0 });
  });
});

test("a URL in the wrong place is not quoted with its password", async () => {
  const url = "redis://:s3cret@127.0.0.1:1";
  for (const call of [[url], ["pipeline.yaml", `--qeueu=${url}`]]) {
    const { code, stderr } = await tiny().fewcast("run", ...call);
    expect(code).toBe(2);
    expect(stderr).toContain("127.0.0.1");
    expect(stderr).not.toMatch(SECRET);
  }
});
