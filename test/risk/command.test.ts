import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newsvendor } from "../program/newsvendor.ts";
import { project, root, sharedData, withoutSharedData } from "../rig.ts";
import { meanCvar, sum } from "./independent.ts";

const slow = { tags: "slow" };
const pipeline = (stages, matrix) => project({ "pipeline.yaml": JSON.stringify({ matrix, stages }) });
const stage = (uses, needs, options, gather) => ({ uses, needs, with: options, gather });
const risky = (level, weight) => stage("risk", ["problem"], { level, weight });

// A paper costs 1 and sells for 3. With a stock of s, the profit is 3 min(s, demand) - s.
const VENDOR = {
  "vendor.lp": "Maximize\n 3 sold - stock\nSubject To\n have: sold - stock <= 0\n want: sold <= 1\nEnd\n",
  "days.csv": "id,probability,rhs:want\na,0.05,10\nb,0.15,20\nc,0.4,30\nd,0.4,40\n",
};
const vendor = (stages, matrix) => {
  const days = stage("outcomes", undefined, { path: "days.csv" });
  const problem = stage("model", ["days"], { path: "vendor.lp", "first-stage": ["stock"] });
  return project({ ...VENDOR, "pipeline.yaml": JSON.stringify({ matrix, stages: { days, problem, ...stages } }) });
};

test("a cautious news vendor stocks less, and each figure is the one worked by hand", async () => {
  const home = vendor({
    risky: risky("90%", 0.5),
    best: stage("solve", ["risky"]),
    costs: stage("evaluate", ["risky", "best"]),
    plain: stage("evaluate", ["problem", "best"]),
    verdict: stage("validate", ["risky", "best", "costs"], { evpi: true, vss: true, bound: true }),
  });
  const { metrics, of, stderr } = await home.run();
  const close = (figures) => Object.fromEntries(Object.entries(figures).map(([k, v]) => [k, expect.closeTo(v, 6)]));
  expect([...home.artifact(of("best")[0], "decision").values], stderr).toEqual([30]);
  // The profits are 0, 30, 60 and 60. The worst tenth is half the first outcome's and half the second's.
  expect(metrics("costs")).toMatchObject(close({ mean: 52.5, cvar: 15, "value-at-risk": 30, objective: 33.75 }));
  expect(metrics("best")).toMatchObject(close({ objective: 33.75, bound: 33.75 }));
  expect(metrics("plain").objective).toBeCloseTo(52.5, 6);
  // With foresight they are 20, 40, 60 and 80, whose mean is 63 and whose CVaR is 30.
  expect(metrics("verdict")).toMatchObject(close({ evpi: 46.5 - 33.75, bound: 33.75 }));
  expect(of("costs")[0].warnings.join()).toContain("the tail holds only 1.3 of the 4 outcomes");
});

test(
  "a grid over level and weight solves each decision's recourse once, and the report has the frontier",
  { tags: "slow" },
  async () => {
    const home = vendor(
      {
        risky: risky("$level", "$weight"),
        best: stage("solve", ["risky"]),
        costs: stage("evaluate", ["risky", "best"]),
        report: stage("report", ["costs"], { path: "report.html" }, ["level", "weight"]),
      },
      { level: [0.9, 0.8], weight: [0, 0.5, 0.6, 1] },
    );
    const { of, stderr } = await home.run();
    const stocks = new Set(of("best").map((task) => home.artifact(task, "decision").values[0]));
    expect(stocks, stderr).toEqual(new Set([20, 30, 40]));
    expect(sum(of("costs").map(({ metrics }) => metrics.solved))).toBe(3 * 4);
    const page = home.read("report.html");
    expect(page.match(/The price of safety at level 0\.[89]/g)).toHaveLength(2);
    expect(page).toContain("the mean falls by 16 (29%) and CVaR rises by 20 (400%)");
  },
);

test.each(["whole.mps", "parts.smps", "folder"])("the export %s has the same optimum", slow, async (path) => {
  const format = path === "folder" ? "scenario-files" : undefined;
  const home = vendor({ risky: risky(0.9, 0.5), out: stage("export", ["risky"], { path, format }) });
  expect((await home.run()).code).toBe(0);
  home.write("one.csv", "offset\n0\n");
  const one = stage("outcomes", undefined, { path: "one.csv" });
  const problem = path.endsWith(".mps")
    ? stage("model", ["one"], { path, "first-stage": ["stock"] })
    : stage(format ?? "smps", undefined, { path });
  home.write("pipeline.yaml", JSON.stringify({ stages: { one, problem, best: stage("solve", ["problem"]) } }));
  const { metrics, stderr } = await home.run();
  expect(Math.abs(metrics("best")?.objective), stderr).toBeCloseTo(33.75, 6);
});

test.each([
  [{ risky: risky(95, 0.5) }, '"level" must be below 1'],
  [{ risky: risky(0.9, 1.5) }, '"weight" must be from 0 to 1'],
  [{ risky: risky(0.9, 0.5), soft: stage("soften", ["risky"], { penalty: 1 }) }, "put the `risk` stage after it"],
  [
    {
      risky: risky(0.9, 0.5),
      best: stage("solve", ["risky"]),
      costs: stage("evaluate", ["problem", "best"]),
      verdict: stage("validate", ["risky", "best", "costs"]),
    },
    "under another risk measure",
  ],
])("a mistake is explained: %#", slow, async (stages, words) => {
  const { code, stderr } = await vendor(stages).run();
  expect([code > 0, stderr]).toEqual([true, expect.stringContaining(words)]);
});

test("`select` compares decisions under one measure, and refuses to compare across two", slow, async () => {
  const stages = (judge) => ({
    risky: risky(0.9, "$weight"),
    judge: risky(0.9, 0.5),
    best: stage("solve", ["risky"]),
    costs: stage("evaluate", [judge, "best"]),
    chosen: stage("select", ["best", "costs"], undefined, ["weight"]),
  });
  const grid = { weight: [0, 0.5, 1] };
  const { metrics, stderr } = await vendor(stages("judge"), grid).run();
  expect(metrics("chosen").objective, stderr).toBeCloseTo(33.75, 6);
  expect((await vendor(stages("risky"), grid).run()).stderr).toContain("under different risk measures");
});

test("a program that solves for the mean is refused, but its decisions can be judged", slow, async () => {
  const { of, metrics, stderr } = await newsvendor({
    stages: {
      risky: risky(0.75, 1),
      plain: stage("solve", ["problem"]),
      costs: stage("evaluate", ["risky", "plain"]),
      best: stage("solve", ["risky"]),
    },
  }).run();
  expect(of("best")[0].status).toBe("failed");
  expect(stderr).toContain("solves for the mean, so it cannot take a risk measure");
  expect(metrics("costs").mean).toBe(52.5);
  expect(metrics("costs").objective).toBeLessThan(52.5);
});

test("`fewcast reduce --cvar` fits the tail, and judges a hold-out by the same measure", slow, async () => {
  const home = project();
  cpSync(join(root, "pipelines/shops"), home.folder, { recursive: true });
  const reduce = async (...flags) => {
    const { stdout, stderr } = await home.fewcast(
      "reduce",
      "model.ts",
      "history.csv",
      "--size",
      "4",
      "--json",
      ...flags,
    );
    const tasks = JSON.parse(stdout || '{"tasks":[]}').tasks;
    return { stderr, of: (name) => tasks.find((task) => task.stage === name) };
  };
  const { of } = await reduce("--cvar", "0.8", "--risk-weight", "0.7", "--hold-out", "0.25", "--effort", "20");
  const { metrics, warnings } = of("reduced");
  const { firstStage, recourse, sense } = home.artifact(of("reduced"), "costs");
  const weights = recourse.map(() => 1 / recourse.length);
  const expected = meanCvar({ level: 0.8, weight: 0.7 }, recourse, weights, sense === "minimise" ? 1 : -1);
  expect(metrics.objective).toBeCloseTo(firstStage + expected, 6);
  expect(metrics.objective).toBeCloseTo(0.3 * metrics.mean + 0.7 * metrics.cvar, 6);
  expect(metrics["regret-bound"]).toBeLessThan(0.01);
  expect(warnings.join()).toContain("3 of the 15 held-out outcomes");

  const [plain, unweighted] = [await reduce(), await reduce("--cvar", "0.8", "--risk-weight", "0")];
  expect(unweighted.of("reduced").metrics).toMatchObject(plain.of("reduced").metrics);
  expect(unweighted.of("reduced").outputs.outcomes).toBe(plain.of("reduced").outputs.outcomes);
  expect((await reduce("--risk-weight", "0.5")).stderr).toContain("needs a level in --cvar");
  expect((await reduce("--cvar", "95")).stderr).toContain("--cvar must be below 1");
});

test.skipIf(withoutSharedData)("sslp_5_25_50 has its known optimum under risk", async () => {
  const problem = stage("smps", undefined, { path: sharedData("smps", "sslp_5_25_50") });
  const stages = { problem, risky: risky(0.9, 0.5), best: stage("solve", ["risky"]) };
  const { metrics, stderr } = await pipeline({ ...stages, costs: stage("evaluate", ["risky", "best"]) }).run();
  expect(metrics("best"), stderr).toMatchObject({ objective: expect.closeTo(-79.1, 6), status: "optimal" });
  expect(metrics("costs").objective).toBeCloseTo(-79.1, 6);
});

test.skipIf(withoutSharedData).each([0.5, 1])(
  "column generation agrees with the MIP at weight %d",
  { tags: ["slow", "long"] },
  async (weight) => {
    const problem = stage("air-traffic", undefined, { path: sharedData("air-traffic", "small") });
    const { metrics, stderr } = await pipeline({
      problem,
      risky: risky(0.7, weight),
      whole: stage("solve", ["risky"], { method: "extensive", gap: 0 }),
      // Under a time limit, column generation goes first even on so small an instance.
      own: stage("solve", ["risky"], { "time-limit": 100 }),
      groups: stage("solve", ["risky"], { method: "groups", gap: 0.2 }),
      costs: stage("evaluate", ["risky", "own"], { gap: 0 }),
    }).run();
    const optimum = metrics("whole").objective;
    expect(metrics("own").objective, stderr).toBeCloseTo(optimum, 5);
    expect(metrics("costs").objective).toBeCloseTo(optimum, 5);
    expect(metrics("costs").cvar).toBeGreaterThan(metrics("costs").mean);
    expect(metrics("groups").bound).toBeLessThanOrEqual(optimum + 1e-6);
    expect(metrics("groups").bound).toBeGreaterThan(0.79 * optimum);
  },
);

test("column generation proves a generated instance under risk", slow, async () => {
  const { metrics, stderr } = await pipeline({
    problem: stage("air-traffic-generator"),
    days: stage("sample", ["problem"], { size: 6 }),
    risky: risky(0.6, 0.8),
    best: stage("solve", ["risky", "days"]),
    plain: stage("solve", ["problem", "days"]),
    costs: stage("evaluate", ["risky", "days", "best"]),
    "plain-costs": stage("evaluate", ["risky", "days", "plain"]),
  }).run();
  expect(metrics("best").status, stderr).toBe("optimal");
  expect(metrics("costs").objective / metrics("best").objective).toBeCloseTo(1, 2);
  expect(metrics("best").bound).toBeLessThanOrEqual(metrics("costs").objective + 1e-6);
  expect(metrics("plain-costs").objective).toBeGreaterThan(metrics("best").objective);
});
