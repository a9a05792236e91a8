import { expect, test } from "vitest";
import { calendar } from "../../src/report/html/calendar.ts";
import { decision } from "../../src/report/html/decision.ts";
import { ceiling } from "../../src/report/html/distribution.ts";
import { againstBound } from "../../src/assess/study/regret.ts";
import { timeOf } from "../../src/report/html/time.ts";
import { formatLike, tick } from "../../src/report/html/words.ts";
import { project } from "../rig.ts";
import { csvOf, HOSTILE, plant, textOf } from "./pipelines.ts";

function decided(variables, own, best, traits = {}) {
  const decisions = [own, best].map((value) => ({
    variables,
    values: Float64Array.from(variables, (_, v) => value(v)),
  }));
  return decision({ decisions, data: { variables: ["load"] }, chosen: {}, traits }).markup;
}

test("a decision is grouped under readable names, and its file has the exact ones", () => {
  const names = ["size(wind)#0", "size(gas)#1", HOSTILE];
  const page = decided(
    names,
    (v) => [10, 20, -3][v],
    (v) => [10, 25, -3][v],
  );
  expect(textOf(page)).toMatch(/in 1 of 3 variables.* −3 −3 size wind 10 10 gas 20 25/);
  expect(page).not.toContain("<img");
  expect(csvOf(page, "decision").map(([name]) => name)).toEqual(["Variable", ...names]);
});

test("thousands of variables are summed by family, and flights are counted by their shift", () => {
  const names = Array.from({ length: 3000 }, (_, v) => (v < 1000 ? `open[${v}]` : `stock[${v}]`));
  const page = decided(
    names,
    () => 1,
    (v) => (v === 1500 ? 8 : 1),
  );
  expect(textOf(page)).toMatch(/stock 2,000 2,000 2,007 1 open 1,000 1,000 1,000 0 .*stock\[1500\] 1 8 $/);
  expect(csvOf(page, "decision")).toHaveLength(3001);

  const flights = textOf(
    decided(
      names,
      (v) => (v < 5 ? -1 : v < 7 ? 2 : 0),
      (v) => (v < 4 ? -1 : 0),
      { shifts: { item: "flight", minutes: 15 } },
    ),
  );
  expect(flights).toMatch(/moves 7 of 3,000 flights.* in 3 of 3,000.*15 minutes earlier 5 4 30 minutes later 2 0/);
});

test("numbers are short, and a few terrible decisions stay off the scale", () => {
  expect([0, 0.00125, 2e-7, -1500, 2.559e9, 1e13].map(tick)).toEqual([
    "0",
    "0.00125",
    "2e−7",
    "−1.5k",
    "2.559B",
    "10T",
  ]);
  expect([1e-3, 653_370_000, 1e12].map((cost) => formatLike(cost)(cost))).toEqual([
    "0.0010000",
    "653.37 million",
    "1.0000 trillion",
  ]);
  expect(ceiling([0, 0, 0, 0, 1, 2, 3, 9, 4000])).toBe(9);
  expect(ceiling([0, 4000])).toBe(4000);
});

test("regret is no share of a bound on the other side of zero", () => {
  const study = (bound) => ({ sense: "minimise", bound, best: { costs: { objective: 10 } } });
  expect(againstBound(study(8), 12)).toEqual({ amount: 4, share: 0.5 });
  expect(againstBound(study(-8), 12)).toEqual({ amount: 20, share: null });
});

test.each([
  // 1 March 2024 is the Friday of the year's ninth week, and its 61st day.
  ["day", ["2023-12-31", "2024-02-29", "2024-03-01"], 3, 8.45 / 54],
  ["week", ["2023-12-29", "2024-02-23", "2024-03-01"], 21, 63 / 366],
  ["year", ["2019-01-01", "2022-01-01", "2023-01-01"], 1095, 0.35],
])("ids that are dates a %s apart are marked on a calendar", (noun, ids, days, place) => {
  const time = timeOf({ ids });
  expect(time).toMatchObject({ noun, days });
  const { markup } = calendar({ time }, { ids: [ids[2]], probabilities: [1] }, Int32Array.of(2));
  expect(Number(/class="chosen" cx="([\d.]+)/.exec(markup)[1]) / 100).toBeCloseTo(place, 2);
  expect(markup).toContain(noun === "year" ? ">2010<" : ">2023<");
});

test("a search's report has its days, both regrets, mean and CVaR, and the hold-out", { tags: "slow" }, async () => {
  const { files, stages } = plant();
  const { run, read } = project({
    ...files,
    "pipeline.yaml": `stages:
${stages}
  risky: { uses: risk, needs: [problem], with: { level: 0.5, weight: 0.25 } }
  parts: { uses: split, needs: [history], with: { by: order, fraction: 0.25 } }
  reduced: { uses: reduce, needs: [risky, parts], with: { size: 1, keep: [2023-12-04], effort: 2 } }
  report: { uses: report, needs: [reduced], with: { path: report.html } }`,
  });
  const { code, stderr, metrics } = await run("--workers", "1");
  expect(code, stderr).toBe(0);
  const [found, page] = [metrics("reduced"), read("report.html")];
  const percent = (name) => `${Number((100 * found[name]).toPrecision(2))}%`;
  const amount = formatLike(found.best);
  expect(found.regret).toBeGreaterThan(0.01);
  for (const words of [
    "Plan with 1 day in place of all 42.",
    `Regret against the best known ${percent("regret")}`,
    `Regret against the bound ${percent("regret-bound")}`,
    `mean of ${amount(found.mean)} and a CVaR of ${amount(found.cvar)}`,
    `Regret ${percent("hold-out-regret")} against the best decision found (${amount(found["hold-out-best"])}), standard error ${percent("hold-out-regret-error")}`,
  ])
    expect(textOf(page)).toContain(words);
  expect(page).toContain(">2023-12-04: 56 days</text>");
});
