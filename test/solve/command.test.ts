import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { redisServer, until, withoutRedis } from "../queue/redis.ts";
import { project, root, sharedData, withoutSharedData } from "../rig.ts";
import { eachOf } from "../quick-and-slow.ts";

const storm = (outcomes, options, more = "") => `stages:
  problem: { uses: storm-network, with: { outcomes: ${outcomes} } }
  best: { uses: solve, needs: [problem], with: { ${options} } }
${more}`;
const QUALITY = "  quality: { uses: evaluate, needs: [problem, best] }";

test(
  "any number of workers gives the same artifacts, and a killed solve goes on from its cuts",
  { tags: "slow" },
  async () => {
    const home = project({ "pipeline.yaml": storm(200, "method: l-shaped") });
    const whole = (await home.run("--workers", "1")).metrics("best");
    expect(whole.status).toBe("optimal");

    const kept = home.path("killed/checkpoints");
    const { child, finished } = home.start(["run", "pipeline.yaml", "--store", "killed", "--workers", "2"]);
    const begun = () => existsSync(kept) && readdirSync(kept, { recursive: true }).length > 12;
    await vi.waitUntil(begun, { timeout: 120_000, interval: 2 });
    child.kill("SIGKILL");
    expect((await finished).code).toBe(null);

    expect((await home.run("--store", "killed", "--workers", "3")).metrics("best")).toEqual(whole);
    expect(home.objects("killed")).toEqual(home.objects());
  },
);

test.skipIf(withoutRedis)("queued workers give the same artifacts as local ones", { tags: "slow" }, async () => {
  const { url } = await redisServer({});
  const worker = project().start(["worker", "--workers", "2", "--cache", "cache"], { FEWCAST_QUEUE: url });
  await until(() => worker.output.stderr.includes("is ready"));
  const home = project({
    "pipeline.yaml": `stages:
  problem: { uses: sites, with: { outcomes: 8, sites: 6 } }
  best: { uses: solve, needs: [problem], with: { method: l-shaped } }`,
  });
  const local = (await home.run()).metrics("best");
  expect(local.rounds).toBeGreaterThan(2);
  expect((await home.run("--queue", url, "--store", "queued")).metrics("best")).toEqual(local);
  expect(home.objects("queued")).toEqual(home.objects());
});

test(
  "it starts from the best of the decisions in `needs`, and says which it cannot use",
  { tags: "slow" },
  async () => {
    const { metrics, of } = await project({
      "pipeline.yaml": `matrix:
  seed: [1, 2, 3]
stages:
  problem: { uses: storm-network, with: { outcomes: 100 } }
  few: { uses: sample, needs: [problem], with: { size: 8, seed: $seed } }
  pool: { uses: solve, needs: [problem, few] }
  costs: { uses: evaluate, needs: [problem, pool] }
  other: { uses: sites, with: { outcomes: 1 } }
  alien: { uses: solve, needs: [other] }
  best: { uses: solve, needs: [problem, pool, alien], gather: [seed], with: { method: l-shaped, gap: 1 } }`,
    }).run();
    expect(metrics("best").objective).toBeCloseTo(Math.min(...of("costs").map((task) => task.metrics.objective)), 6);
    expect(of("best")[0].warnings).toEqual([
      "The decision from alien is no start: it has other variables than the problem",
    ]);
  },
);

eachOf({ quick: [[5, false]], slow: [[300, true]] })(
  "over %i outcomes, whether `auto` decomposes is %s",
  async (outcomes, decomposes) => {
    const { metrics } = await project({ "pipeline.yaml": storm(outcomes, "", QUALITY) }).run();
    expect("rounds" in metrics("best")).toBe(decomposes);
    expect(metrics("best").bound).toBeCloseTo(metrics("quality").objective, 4);
  },
);

test("a problem that a program solves is not decomposed behind its back", async () => {
  const example = (name) => readFileSync(join(root, "pipelines/shops", name), "utf8");
  const { code, stderr } = await project({
    "history.csv": example("history.csv"),
    "pipeline.yaml": `stages:
  history: { uses: outcomes, with: { path: history.csv } }
  problem: { uses: program, needs: [history], with: { solve: [node, --version], first-stage: [x] } }
  best: { uses: solve, needs: [problem, history], with: { method: l-shaped } }`,
  }).run();
  expect(code).toBe(1);
  expect(stderr).toContain("cannot be decomposed");
});

describe.skipIf(withoutSharedData)("public problems", () => {
  const solving = async (problem, options) => {
    const text = `stages:\n  problem: ${problem}\n  best: { uses: solve, needs: [problem], with: { ${options} } }\n`;
    return project({ "pipeline.yaml": text + QUALITY }).run();
  };
  const smps = (name) => `{ uses: smps, with: { path: ${JSON.stringify(sharedData("smps", name))} } }`;

  test.each([
    ["farmer", -108389.9994],
    ["pltexpA2_6.smps", -9.479354],
    ["sslp_5_25_100", -127.37],
    ["sslp_15_45_10", -260.5],
  ])("%s reaches its published optimum", { tags: "slow" }, async (name, optimum) => {
    const { metrics } = await solving(smps(name), "method: l-shaped");
    const close = expect.closeTo(optimum, 4);
    expect(metrics("best")).toMatchObject({ status: "optimal", objective: close, bound: close });
    expect(metrics("quality").objective).toEqual(close);
  });

  test("dcap233_200 gets a good decision, and no claim of a proof", { tags: "slow" }, async () => {
    const { metrics, of } = await solving(smps("dcap233_200"), "method: l-shaped");
    const { status, objective, bound } = metrics("best");
    expect([status, bound < 1834.4, objective > 1834.4, objective < 1.05 * 1834.6]).toEqual([
      "feasible",
      true,
      true,
      true,
    ]);
    expect(objective).toBeCloseTo(metrics("quality").objective, 5);
    expect(of("best")[0].warnings).toEqual([expect.stringContaining("cannot prove")]);
  });

  test("a small air-traffic case reaches its known optimum", { tags: "slow" }, async () => {
    const problem = `{ uses: air-traffic, with: { path: ${JSON.stringify(sharedData("air-traffic", "small"))} } }`;
    const split = await solving(problem, "gap: 0, method: l-shaped");
    expect(split.metrics("best")).toMatchObject({
      status: "optimal",
      objective: expect.closeTo(9.013333, 5),
    });
  });
});
