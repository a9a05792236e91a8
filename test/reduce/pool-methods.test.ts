import { expect, test } from "vitest";
import { project } from "../rig.ts";

const pipeline = `
name: methods
params: { budget: 60 }
matrix:
  seed: [1, 2, 3]
  space: [input, corrected]
  method: [k-median, k-means, binary-centroid, mean-matching]
stages:
  problem: { uses: sites, with: { outcomes: 40, sites: 4, customers: 10 } }
  plain: { uses: features, needs: [problem], with: { space: input } }
  near: { uses: distances, needs: [plain] }
  reduced: { uses: cluster, needs: [problem, near], with: { method: forward, size: 15 } }
  samples: { uses: sample, needs: [problem], with: { size: 1, seed: $seed } }
  naive: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, reduced, naive] }
  vectors: { uses: features, needs: [reduced, costs], gather: [seed], with: { space: $space } }
  apart: { uses: distances, needs: [vectors] }
  scenarios:
    uses: cluster
    needs: [reduced, apart, costs]
    gather: [seed]
    with: { method: $method, size: 2, budget: $budget, correct: true }
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, decision] }
`;

test(
  "every method runs on a reduced evaluation set, and is judged on the full data",
  { tags: "slow" },
  async () => {
    const { run, artifact } = project({ "pipeline.yaml": pipeline });
    const { code, stderr, of } = await run();
    expect(code, stderr).toBe(0);
    expect(of("costs").map(({ metrics }) => metrics.outcomes)).toEqual([15, 15, 15]);
    expect(new Set(of("quality").map(({ metrics }) => metrics.outcomes))).toEqual(new Set([40]));

    const task = (stage, space, method?) =>
      of(stage).find(({ coords }) => coords.space === space && coords.method === method);
    for (const space of ["input", "corrected"]) {
      const cost = (method) => task("scenarios", space, method).metrics.cost;
      expect(cost("binary-centroid")).toBeLessThanOrEqual(cost("k-median"));
    }
    const { spent, bound } = task("scenarios", "corrected", "binary-centroid").metrics;
    expect(spent).toBeGreaterThan(0);
    expect(spent).toBeLessThanOrEqual(60);
    expect(bound).toBeNull();

    // The point of the correction: over the pool, the set costs on average what the outcomes do.
    const { probabilities } = artifact(of("reduced")[0], "outcomes");
    const pool = of("costs").map((costs) => artifact(costs, "costs").recourse);
    const total = (weights, rows) =>
      pool.flatMap((recourse) => [...rows].map((row, s) => weights[s] * recourse[row])).reduce((a, b) => a + b);
    const set = artifact(task("scenarios", "corrected", "k-median"), "outcomes");
    expect(total(set.probabilities, set.source.rows)).toBeCloseTo(total(probabilities, [...probabilities.keys()]), 6);

    const again = await run("--set", "budget=1");
    expect(again.stderr).toContain("a budget of 1 cannot pay for one candidate");
  },
  60_000,
);
