// The whole method on public problems.
import type { Coords } from "../src/task/task.ts";
import { airTrafficStage } from "./air-traffic.ts";
import { printTable, scratch, smpsStage } from "./harness.ts";

const OPTIMUM = -351.711;

function wholeMethod(problem: string, spaces: string): string {
  return `
matrix:
  seed: { from: 1, to: 10 }
  space: [${spaces}]
  size: [3, 5, 10]
stages:
  problem: ${problem}
  samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  pool: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, pool] }
  vectors: { uses: features, needs: [problem, costs], gather: [seed], with: { space: $space } }
  distances: { uses: distances, needs: [vectors] }
  scenarios: { uses: cluster, needs: [problem, distances], with: { method: k-median, size: $size } }
  decision: { uses: solve, needs: [problem, scenarios] }
  quality: { uses: evaluate, needs: [problem, decision] }
  verdict: { uses: validate, needs: [problem, scenarios, decision, quality], gather: [size] }`;
}

export async function method(): Promise<void> {
  const project = scratch({
    "pipeline.yaml": wholeMethod(smpsStage("sslp_10_50_1000"), "input, output, feature, corrected"),
  });
  const runs = [await project.run(), await project.run()];
  const rows = runs.map(({ tasks, seconds, peakMegabytes }, again) => {
    const best = Math.min(...tasks.filter(({ stage }) => stage === "quality").map((t) => Number(t.metrics.objective)));
    const ran = tasks.filter(({ status }) => status === "ran").length;
    return [again ? "again" : "cold", ran, seconds, peakMegabytes, best, (100 * (best - OPTIMUM)) / -OPTIMUM];
  });
  const columns = ["run", "tasks run", "seconds", "peak MB", "best objective", "% above optimum"];
  printTable("Four feature spaces at three sizes on sslp_10_50_1000", columns, rows);
}

/** Narum (2020), Tables 6.3 to 6.6: six airports, rho 0.2. */
const THESIS_GAIN = new Map([
  [3, 5.4],
  [5, 0.5],
]);

export async function airMethod(): Promise<void> {
  const run = await scratch({ "pipeline.yaml": wholeMethod(airTrafficStage("us6"), "input, corrected") }).resumable();
  const objectives = (stage: string, where: Coords = {}): number[] =>
    run.tasks
      .filter((task) => task.stage === stage && Object.entries(where).every(([axis, at]) => task.coords[axis] === at))
      .map(({ metrics }) => Number(metrics.objective));
  const rows = [3, 5, 10].map((size) => {
    const [input, corrected] = ["input", "corrected"].map((space) => objectives("quality", { size, space })[0]);
    const bias = (space: string, out: number): number => 100 * (objectives("decision", { size, space })[0] / out - 1);
    const gain = 100 * (1 - corrected / input);
    return [
      size,
      input,
      corrected,
      gain,
      THESIS_GAIN.get(size) ?? null,
      bias("input", input),
      bias("corrected", corrected),
    ];
  });
  const pool = objectives("costs");
  const mean = pool.reduce((sum, objective) => sum + objective, 0) / pool.length;
  const title = `The whole method on us6, in ${Math.round(run.seconds)} s. The pool's mean is ${mean.toFixed(1)}`;
  printTable(
    title,
    ["size", "input", "corrected", "gain %", "thesis's gain %", "input bias %", "corrected bias %"],
    rows,
  );
}
