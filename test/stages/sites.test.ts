import { expect, test } from "vitest";
import { generateDays, generateRegion } from "../../src/problems/sites/region.ts";
import { outcomeRow } from "../../src/model/outcomes.ts";
import { project } from "../rig.ts";

const settings = { sites: 3, customers: 8, groups: 2, seed: 4 };
const region = generateRegion(settings);

test("customers turn up together within a group, and independently between groups", () => {
  const days = generateDays(region, 5000, 1);
  const rows = days.ids.map((_, day) => outcomeRow(days, day));
  const mean = (of) => rows.reduce((sum, row) => sum + of(row), 0) / rows.length;
  const covariance = (a, b) => mean((row) => row[a] * row[b]) - mean((row) => row[a]) * mean((row) => row[b]);
  const [busy] = region.busy;
  expect(covariance(0, 2)).toBeCloseTo(busy * (1 - busy) * (0.9 - 0.1) ** 2, 1.7);
  expect(covariance(0, 1)).toBeCloseTo(0, 1.7);
});

test("a seed fixes the region and its days", () => {
  expect(generateRegion(settings)).toEqual(region);
  expect(generateRegion({ ...settings, seed: 5 })).not.toEqual(region);
  expect(generateDays(region, 20, 1).values.slice(0, 80)).toEqual(generateDays(region, 10, 1).values);
});

/** With one site open the recourse is a fractional knapsack: serve the nearest customers until it is full. */
function costWithOnly(site, present, penalty) {
  const orders = present
    .map(({ x, y, demand }) => ({ demand, unit: Math.round(demand * Math.hypot(x - site.x, y - site.y)) / demand }))
    .sort((a, b) => a.unit - b.unit);
  let [room, cost] = [site.capacity, site.cost];
  for (const { demand, unit } of orders) {
    const served = Math.min(room, demand);
    room -= served;
    cost += served * unit + (demand - served) * penalty;
  }
  return cost;
}

test("a decision and outcomes from files cost what a greedy calculation says", async () => {
  const { customers, sites } = region;
  const { run } = project({
    "plan.csv": "Variable;Value\nopen_site_2;1\n",
    "days.csv": [
      `probability,${customers.map(({ name }) => `rhs:${name}`).join()}`,
      "25%,1,1,1,1,1,1,1,1",
      "75%,1,1,0,0,0,0,0,0",
    ].join("\n"),
    "pipeline.yaml": `
stages:
  problem: { uses: sites, with: { sites: 3, customers: 8, groups: 2, seed: 4, penalty: 300 } }
  days: { uses: outcomes, with: { path: days.csv } }
  plan: { uses: decision, needs: [problem], with: { path: plan.csv } }
  quality: { uses: evaluate, needs: [problem, days, plan] }
  verdict: { uses: validate, needs: [problem, plan, quality] }
`,
  });
  const { code, metrics } = await run();
  expect(code).toBe(0);
  const expected =
    0.25 * costWithOnly(sites[1], customers, 300) + 0.75 * costWithOnly(sites[1], customers.slice(0, 2), 300);
  expect(metrics("verdict")).toMatchObject({ best: expect.closeTo(expected, 5), "in-sample": null, sets: 1 });
});

test("each gathered sample is validated against its own solve and evaluation", { tags: "slow" }, async () => {
  const { run, artifact } = project({
    "pipeline.yaml": `
matrix: { seed: { from: 1, to: 6 } }
stages:
  problem: { uses: sites, with: { sites: 2, customers: 6, groups: 2, outcomes: 20 } }
  samples: { uses: sample, needs: [problem], with: { size: 2, seed: $seed } }
  decision: { uses: solve, needs: [problem, samples] }
  quality: { uses: evaluate, needs: [problem, decision] }
  verdict: { uses: validate, needs: [problem, samples, decision, quality], gather: [seed] }
`,
  });
  const { of } = await run();
  const { sets } = artifact(of("verdict")[0], "validation");
  const objectives = (stage) => of(stage).map(({ metrics }) => metrics.objective);
  expect(sets.map(({ inSample }) => inSample.objective)).toEqual(objectives("decision"));
  expect(sets.map(({ outOfSample }) => outOfSample)).toEqual(objectives("quality"));
});
