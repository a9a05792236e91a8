// `reduce` and `evaluate` on one model of a whole horizon, checked by HiGHS on the files that they write.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { smallYear } from "../chronological/generate.ts";
import { optimumByHighs } from "../model/models.ts";
import { project, root } from "../rig.ts";

const near = (value) => expect.closeTo(value, -Math.log10(2e-5 * Math.abs(value)));

// Size costs 9, making 1, and falling short 6. The best size is 6, which costs 54 + 19 + 6 × 3 = 91.
const DEMAND = [1, 2, 9, 6, 3, 1];
const plan = (shortage) =>
  [
    `Minimize\n obj: 9 size ${DEMAND.map((_, t) => `+ make(${t + 1}) + 6 short(${t + 1})`).join(" ")}\nSubject To`,
    ...DEMAND.map((demand, t) => ` need(${t + 1}): make(${t + 1}) + short(${t + 1}) >= ${demand}`),
    ...DEMAND.map((_, t) => ` most(${t + 1}): make(${t + 1}) - size <= 0`),
    "Bounds",
    ...DEMAND.map((_, t) => ` short(${t + 1}) <= ${shortage}`),
    "End\n",
  ].join("\n");

test(
  "reduce writes the small model and its segments, and evaluate finds the same from them",
  { tags: "slow" },
  async () => {
    const { fewcast, read, path } = project({ "year.lp": smallYear(1, { steps: 48, cap: true }) });
    const { code, stdout, stderr } = await fewcast("reduce", "year.lp", "--segments", "8", "--effort", "2");
    expect(code, stderr).toBe(0);
    expect(stdout).toMatch(/Model +8 segments in place of all 48 steps\n[^]*Cost +[\d,.]+ over all 48 steps\n/);
    expect(stdout).toMatch(/Files +In results: reduced\.lp, segments\.csv, decision\.csv, best-decision\.csv/);
    expect(read("results/segments.csv")).toMatch(/^start,steps\n2017-01-01 00:00:00,\d+\n(.*\n){7}$/);

    const { evaluate, reduce } = await import(pathToFileURL(join(root, "dist/index.js")).href);
    const request = { model: path("year.lp"), store: path("artifacts"), workers: 1 };
    const { metrics, segments, files } = await reduce({ ...request, segments: 8, effort: 2, out: path("results") });
    expect(segments.reduce((sum, { steps }) => sum + steps, 0)).toBe(48);
    expect(await optimumByHighs(read("results/reduced.lp"))).toEqual(near(metrics["in-sample"]));
    const graded = await evaluate({ ...request, segments: files.segments, out: path("graded") });
    expect(graded.metrics).toMatchObject({
      "in-sample": near(metrics["in-sample"]),
      objective: near(metrics.objective),
      size: 8,
    });
    expect(read("graded/reduced.lp")).toBe(read("results/reduced.lp"));
  },
);

test("a user's segments and decision are graded as they are", async () => {
  const { fewcast } = project({
    "plan.lp": plan(9),
    "even.csv": "steps\n3\n3\n",
    "mine.csv": "variable,value\nsize,2\n",
  });
  // The two means are 4 and 3⅓, and each stands for 3 steps. So the size is 4, and 7 is short: 36 + 15 + 42.
  const merged = await fewcast("evaluate", "plan.lp", "--segments", "even.csv");
  expect(merged.stdout, merged.stderr).toMatch(
    /2 segments in place of all 6 steps\nDecision +size = 4\nCost +93 over all 6 steps\n/,
  );
  expect(merged.stdout).toMatch(/Regret +2\.2% against the proven optimum \(91\)/);
  const decided = await fewcast("evaluate", "plan.lp", "--decision", "mine.csv");
  expect(decided.stdout, decided.stderr).toMatch(
    /^\nDecision +size = 2\nCost +100 over all 6 steps\nRegret +9\.89% .*\(91\)/,
  );
});

test("an infeasible decision is told its rows and steps", async () => {
  const { fewcast } = project({ "plan.lp": plan(4), "mine.csv": "variable,value\nsize,2\n" });
  const { code, stderr } = await fewcast("evaluate", "plan.lp", "--decision", "mine.csv");
  expect(code).toBe(1);
  expect(stderr).toMatch(/infeasible.*(need|most)\(\*\).* 3\b/);
});

test("a regret to reach gives segments too", { tags: "slow" }, async () => {
  const { fewcast, read } = project({ "plan.lp": plan(9) });
  const { stdout, stderr } = await fewcast("reduce", "plan.lp", "--within", "1%", "--effort", "8");
  expect(stdout, stderr).toMatch(/Model +[1-6] segments? in place of all 6 steps\n/);
  expect(read("results/report.html")).toMatch(/The decision from [1-6] segments? costs/);
});
