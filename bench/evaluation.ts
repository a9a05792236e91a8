// Evaluation beside a fresh HiGHS model for each outcome, and on two workers beside one.
import { readFileSync } from "node:fs";
import type { LinearProblem } from "../src/model/linear/model.ts";
import { realisationOf } from "../src/model/linear/realisation.ts";
import { costsKind, decisionKind } from "../src/model/results.ts";
import { outcomeRow, outcomesKind } from "../src/model/outcomes.ts";
import { loadSolver } from "../src/solver/load.ts";
import { defineKind } from "../src/task/ref.ts";
import { printTable, publicData, requireClose, scratch, smpsStage, timed, type Measured } from "./harness.ts";

const SSLP = "sslp_10_50_1000";
const BASELINE_OUTCOMES = 250;

const DECISIONS = [
  [1, 5, 7],
  [2, 9],
  [1, 3, 5, 8],
];
const POOL = Array.from({ length: 10 }, (_, d) => [d + 1, ((d + 4) % 10) + 1, ((d + 6) % 10) + 1]);

type Files = Record<string, string>;

function evaluating(decisions: readonly (readonly number[])[], problem = smpsStage(SSLP)): Files {
  const files = decisions.map((open, d) => [`${d}.csv`, `variable,value\n${open.map((j) => `x_${j},1\n`).join("")}`]);
  return {
    ...Object.fromEntries(files),
    "pipeline.yaml": `
matrix: { file: [${files.map(([name]) => name).join()}] }
stages:
  problem: ${problem}
  open: { uses: decision, needs: [problem], with: { path: $file } }
  costs: { uses: evaluate, needs: [problem, open] }`,
  };
}

/** The same problem without its marks of integrality. */
function relaxed(decisions: readonly (readonly number[])[]): Files {
  const stem = publicData("smps", SSLP);
  return {
    ...evaluating(decisions, `{ uses: smps, with: { path: ${JSON.stringify(stem)}, core: relaxed.cor } }`),
    "relaxed.cor": readFileSync(`${stem}.cor`, "utf8").replaceAll(/^.*'MARKER'.*\n/gm, ""),
  };
}

/** A built-in problem, with the best decisions for ten samples of three outcomes. */
function generated(uses: string): Files {
  return {
    "pipeline.yaml": `
matrix: { seed: { from: 1, to: 10 } }
stages:
  problem: { uses: ${uses}, with: { outcomes: 2000 } }
  samples: { uses: sample, needs: [problem], with: { size: 3, seed: $seed } }
  open: { uses: solve, needs: [problem, samples] }
  costs: { uses: evaluate, needs: [problem, open] }`,
  };
}

/** Seconds an outcome for the plain loop over the run's decisions. Its every value must equal the run's. */
async function freshModels(run: Measured, count: number): Promise<number> {
  const solver = await loadSolver();
  const outcomes = run.artifact("problem", outcomesKind);
  const realisation = realisationOf(run.artifact("problem", defineKind<LinearProblem>("problem")), outcomes.variables);
  const evaluated = Array.from({ length: count }, (_, d) => ({
    decision: run.artifact("open", decisionKind, d).values,
    costs: run.artifact("costs", costsKind, d),
  }));
  const solveOne = (k: number): void => {
    const n = Math.floor((k * outcomes.ids.length) / BASELINE_OUTCOMES);
    const { decision, costs } = evaluated[k % count];
    const program = realisation.under(outcomeRow(outcomes, n));
    const [lower, upper] = [program.columns.lower.slice(), program.columns.upper.slice()];
    lower.set(decision);
    upper.set(decision);
    const result = solver.with({ ...program, columns: { ...program.columns, lower, upper } }, (model) => model.run());
    requireClose(`outcome ${n}`, costs.firstStage + costs.recourse[n], "objective" in result ? result.objective : NaN);
  };
  // The first solves wait for the WebAssembly compiler, which the baseline is spared.
  for (let k = 0; k < 20; k++) solveOne(k);
  const { seconds } = timed(() => {
    for (let k = 0; k < BASELINE_OUTCOMES; k++) solveOne(k);
  });
  return seconds / BASELINE_OUTCOMES;
}

/** All of an evaluation's time counts, the warming of a new worker too, and only the outcomes that it really solved. */
async function compare(title: string, cases: readonly (readonly [string, Files])[]): Promise<void> {
  const rows = [];
  for (const [name, files] of cases) {
    const run = await scratch(files).run("--workers", "1");
    const tasks = run.tasks.filter(({ stage }) => stage === "costs");
    const solved = tasks.reduce((sum, { metrics }) => sum + Number(metrics.solved), 0);
    const ours = tasks.reduce((sum, { seconds }) => sum + seconds, 0) / solved;
    const fresh = await freshModels(run, tasks.length);
    rows.push([name, solved, 1000 * fresh, 1000 * ours, fresh / ours, run.peakMegabytes]);
  }
  const columns = ["case", "solved", "fresh model ms", "fewcast ms", "times as fast", "peak MB"];
  printTable(`${title}, per outcome on one worker`, columns, rows);
}

export async function evaluation(): Promise<void> {
  await compare(
    `Integer recourse on ${SSLP}`,
    DECISIONS.map((open) => [`servers ${open.join(", ")}`, evaluating([open])]),
  );
  await compare("Continuous recourse", [
    ...DECISIONS.map((open) => [`relaxed sslp, servers ${open.join(", ")}`, relaxed([open])] as const),
    ["relaxed sslp, ten decisions", relaxed(POOL)],
    ["sites, ten decisions", generated("sites")],
    ["storm-network, ten decisions", generated("storm-network")],
  ]);

  const one = await scratch(evaluating(POOL)).run("--workers", "1");
  const two = await scratch(evaluating(POOL)).run("--workers", "2");
  printTable(
    `Ten decisions on ${SSLP}, the whole command`,
    ["workers", "seconds", "times as fast", "peak MB"],
    [one, two].map(({ seconds, peakMegabytes }, i) => [i + 1, seconds, one.seconds / seconds, peakMegabytes]),
  );
}
