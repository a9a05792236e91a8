// The `reduce` stage on a user's program, which notes every solve and evaluation that it is asked for.
import { expect, test } from "vitest";
import { newsvendor } from "../program/newsvendor.ts";
import { redisServer, until, withoutRedis } from "../queue/redis.ts";
import { project } from "../rig.ts";

const slow = { tags: "slow" };
const DEMANDS = [12, 30, 7, 22, 41, 18, 9, 26, 15, 35];
const profit = (stock) => DEMANDS.reduce((sum, demand) => sum + Math.min(stock, demand) / 2, -2 * stock);

function vendor(effort) {
  const log = project({ log: "" });
  const rig = newsvendor({
    tamper: `fs.appendFileSync(${JSON.stringify(log.path("log"))}, JSON.stringify([outcomes, decision]) + "\\n")`,
    files: { "days.csv": `demand\n${DEMANDS.join("\n")}\n` },
    stages: { reduced: { uses: "reduce", needs: ["problem"], with: { size: 2, effort } } },
  });
  const asked = () => log.read("log").split("\n").filter(Boolean);
  const reduce = async (...flags) => {
    const run = await rig.run("--only", "reduced", ...flags, "--workers", "2");
    expect(run.code, run.stderr).toBe(0);
    return run.of("reduced")[0];
  };
  return { ...rig, asked, reduce, repeats: () => asked().length - new Set(asked()).size };
}

test("more effort repeats no solve or evaluation of a user's program", slow, async () => {
  const rig = vendor(2);
  await rig.reduce();
  const before = rig.asked().length;
  rig.write("pipeline.yaml", rig.read("pipeline.yaml").replace('"effort":2', '"effort":8'));
  const task = await rig.reduce();
  expect(rig.asked().length).toBeGreaterThan(before);
  expect(rig.repeats()).toBe(0);
  expect(task.metrics.objective).toBeCloseTo(profit(rig.artifact(task, "decision").values[0]), 9);
  expect(task.metrics.best).toBeCloseTo(Math.max(...DEMANDS.map(profit)), 9);
});

test("a killed run resumes, to the result of one that was left alone", slow, async () => {
  const [killed, whole] = [vendor(6), vendor(6)];
  const { child, finished } = killed.start(["run", "pipeline.yaml", "--only", "reduced", "--workers", "1"]);
  await until(() => killed.asked().length >= 6);
  child.kill("SIGKILL");
  await finished;
  const task = await killed.reduce();
  expect(task.status).toBe("ran");
  // The two sets of a batch may each have had a step under way.
  expect(killed.repeats()).toBeLessThanOrEqual(2);
  expect(task.metrics).toEqual((await whole.reduce()).metrics);
});

test.skipIf(withoutRedis)("a queue gives the result of local workers", slow, async () => {
  const { url } = await redisServer();
  project().start(["worker", "--workers", "1", "--cache", "cache"], { FEWCAST_QUEUE: url });
  const files = {
    "pipeline.yaml": `stages:
  storm: { uses: storm-network, with: { nodes: 5, edges: 8, commodities: 2, outcomes: 10 } }
  reduced: { uses: reduce, needs: [storm], with: { size: 2, effort: 6 } }
`,
  };
  const [local, queued] = await Promise.all([project(files).run("--workers", "2"), project(files).run("--queue", url)]);
  expect(queued.code, queued.stderr).toBe(0);
  expect(queued.of("reduced")[0].outputs).toEqual(local.of("reduced")[0].outputs);
});

test("a time limit does not wait for solves that never end", slow, async () => {
  // Only the larger set that is solved for its decision has more than two scenarios.
  const run = await newsvendor({
    tamper: "if (!decision && outcomes.length > 2) setInterval(() => {}, 1000)",
    stages: { reduced: { uses: "reduce", needs: ["problem"], with: { size: 1, effort: 100, "time-limit": 6 } } },
  }).run("--only", "reduced", "--workers", "1");
  expect(run.code, run.stderr).toBe(0);
  expect(JSON.stringify(run.of("reduced")[0])).toMatch(/"cut-?short":true/i);
});
