// The air-traffic solver: beside the formulation as the thesis prints it, and at full scale on two workers.
import type { AirTrafficProblem } from "../src/problems/air-traffic/instance.ts";
import { weatherColumns } from "../src/problems/air-traffic/weather.ts";
import { costsKind, relativeGap } from "../src/model/results.ts";
import { outcomeRow, outcomesKind } from "../src/model/outcomes.ts";
import { loadSolver } from "../src/solver/load.ts";
import { defineKind } from "../src/task/ref.ts";
import { printTable, publicData, requireClose, scratch, timed, type Measured } from "./harness.ts";
import { printedSecondStage } from "./printed.ts";

const GENERATED =
  "{ uses: air-traffic-generator, with: { airports: 6, flights: 13453, connections: 8512, days: 1826 } }";

export function airTrafficStage(name: string): string {
  return `{ uses: air-traffic, with: { path: ${JSON.stringify(publicData("air-traffic", name))} } }`;
}

function unshiftedEvaluation(problem: string): Record<string, string> {
  return {
    "none.csv": "variable,value\n",
    "pipeline.yaml": `stages:
  problem: ${problem}
  unshifted: { uses: decision, needs: [problem], with: { path: none.csv } }
  costs: { uses: evaluate, needs: [problem, unshifted], with: { gap: 0.001 } }`,
  };
}

/** Seconds for one day in the printed formulation. A day that it leaves unproved at the limit counts as the limit. */
async function printedSeconds(run: Measured, day: string, timeLimit: number): Promise<[number, string]> {
  const instance = run.artifact("problem", defineKind<AirTrafficProblem>("problem"));
  const outcomes = run.artifact("problem", outcomesKind);
  const row = outcomes.ids.indexOf(day);
  const program = printedSecondStage(instance, weatherColumns(instance, outcomes.variables), outcomeRow(outcomes, row));
  const solver = await loadSolver();
  const { result, seconds } = timed(() => solver.with(program, (model) => model.run({ gap: 0.001, timeLimit })));
  const ours = run.artifact("costs", costsKind).recourse[row] / (1 - instance.constants.rho);
  if (result.status === "optimal") requireClose(day, ours, result.objective, 0.001);
  return [seconds, result.status];
}

export async function airPrinted(): Promise<void> {
  const run = await scratch(unshiftedEvaluation(airTrafficStage("nyc3"))).run("--workers", "1");
  const ours = run.task("costs").seconds / Number(run.task("costs").metrics.solved);
  const rows = [];
  for (const day of ["2013-01-01", "2013-12-09"]) {
    const [seconds, status] = await printedSeconds(run, day, 60);
    rows.push([day, seconds, status, 1000 * ours, Math.round(seconds / ours)]);
  }
  const columns = ["day", "as printed, s", "status", "fewcast, ms a distinct day", "times as fast"];
  printTable("nyc3 on one core", columns, rows);
}

export async function airEvaluate(): Promise<void> {
  const rows = [];
  const instances = { us6: airTrafficStage("us6"), us30: airTrafficStage("us30"), "13,453 flights": GENERATED };
  for (const [name, problem] of Object.entries(instances)) {
    const run = await scratch(unshiftedEvaluation(problem)).run("--workers", "2");
    const { outcomes, solved, "delay-cost": mean } = run.task("costs").metrics;
    const { recourse, bounds } = run.artifact("costs", costsKind);
    const worst = Math.max(...recourse.map((cost, n) => relativeGap(cost, bounds[n])));
    rows.push([name, outcomes, solved, mean, 100 * worst, run.seconds, run.peakMegabytes]);
  }
  const columns = ["instance", "days", "distinct", "mean delay cost", "worst gap %", "seconds", "peak MB"];
  printTable("The unshifted schedule on every day, the whole command on two workers", columns, rows);
}

export async function airSolve(): Promise<void> {
  const rows = [];
  for (const [name, size] of [
    ["us6", 3],
    ["us6", 10],
    ["us6", 30],
    ["us30", 3],
  ] as const) {
    const run = await scratch({
      "pipeline.yaml": `stages:
  problem: ${airTrafficStage(name)}
  days: { uses: sample, needs: [problem], with: { size: ${size} } }
  best: { uses: solve, needs: [problem, days], with: { gap: 0.005 } }`,
    }).run();
    const { objective, gap, status } = run.task("best").metrics;
    rows.push([name, size, objective, 100 * Number(gap), status, run.seconds, run.peakMegabytes]);
  }
  const columns = ["instance", "scenarios", "objective", "gap %", "status", "seconds", "peak MB"];
  printTable("The first stage over sampled days, the whole command", columns, rows);
}
