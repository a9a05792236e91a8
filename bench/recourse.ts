// The recourse of the power model beside native HiGHS: day by day, and over one year-long outcome.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readLp } from "../src/formats/lp/read.ts";
import { writeCsv } from "../src/formats/tables/write.ts";
import type { LinearProblem } from "../src/model/linear/model.ts";
import { wiringOf } from "../src/model/linear/realisation.ts";
import { outcomeRow, outcomesKind } from "../src/model/outcomes.ts";
import { costsKind } from "../src/model/results.ts";
import { defineKind } from "../src/task/ref.ts";
import { printTable, publicData, requireClose, scratch, type Measured } from "./harness.ts";
import { withoutNativeHighs } from "./peers/native-highs.ts";
import { yearInputs } from "./recourse/year.ts";
import { pipeline } from "./reduce/measure.ts";
import { powerInputs } from "./reduce/power.ts";

/** Megawatts of wind, solar and gas in each region, then of the links, and then of the batteries. */
const CAPACITIES = [1500, 2000, 1800, 1000, 2000, 1800, 1500, 2500, 1800, 300, 300, 300, 500, 500, 500];
const SCALES = [0.8, 0.85, 0.9, 0.95, 1, 1.05, 1.1, 1.15, 1.2, 1.25];

const EVALUATE = [
  "plan: { uses: decision, needs: [problem], with: { path: $file } }",
  "costs: { uses: evaluate, needs: [problem, plan, history] }",
];

type Decision = Record<string, number>;
type Row = [work: string, highs: number, fewcast: number, ratio: number, megabytes: number];

/** HiGHS reads no name with a hyphen or a colon, and linopy writes both. */
const plain = (name: string): string => name.replaceAll(/[-:]/g, "_");
const withPlainNames = (model: string): string => model.replaceAll(/\(\S+\)/g, plain);

const dayModel = (): string => readFileSync(publicData("power", "day.lp"), "utf8");

function decisionAt(scale: number): Decision {
  const { names } = readLp("day.lp", dayModel()).model.columns;
  return Object.fromEntries(CAPACITIES.map((capacity, j) => [names[j], scale * capacity]));
}

const asTable = (decision: Decision): string => writeCsv(["variable", "value"], Object.entries(decision));
const plainly = (decision: Decision): Decision =>
  Object.fromEntries(Object.entries(decision).map(([name, value]) => [plain(name), value]));

function nativeHighs(
  model: string,
  decision: Decision,
  outcomes: readonly object[],
): { costs: number[]; reading: number; solving: number } {
  const { folder } = scratch({ "request.json": JSON.stringify({ model, decision, outcomes }) });
  const args = ["bench/recourse/native_recourse.py", join(folder, "request.json")];
  const { status, stdout, stderr } = spawnSync(process.env.FEWCAST_PYTHON ?? "", args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`native HiGHS failed:\n${stderr}`);
  const found: ReturnType<typeof nativeHighs> = JSON.parse(stdout);
  return found;
}

/** What each of a run's outcomes changes in the model, as the peer takes it. */
function changesOf(run: Measured): object[] {
  const problem = run.artifact("problem", defineKind<LinearProblem>("problem"));
  const history = run.artifact("history", outcomesKind);
  const { rows, columns } = problem.model;
  const { effects, targets } = wiringOf(problem, history.variables);
  return history.ids.map((_, n) => {
    const outcome = outcomeRow(history, n);
    const changes = targets.map(({ row, column }, t) => [
      plain(rows.names[row]),
      ...(column < 0 ? [] : [plain(columns.names[column])]),
      effects[t].offset + effects[t].scale * outcome[effects[t].k],
    ]);
    return {
      rhs: changes.filter(({ length }) => length === 2),
      coefficients: changes.filter(({ length }) => length === 3),
    };
  });
}

/** All of the evaluations' time counts, the warming of a new worker too. Of the peer, only the loop does. */
async function oneDay(): Promise<Row> {
  const inputs = powerInputs();
  const decisions = SCALES.map(decisionAt);
  const files = Object.fromEntries(decisions.map((decision, d) => [`${d}.csv`, asTable(decision)]));
  const stages = [...inputs.stages, `problem: ${inputs.model(publicData("power", "day.lp"))}`, ...EVALUATE];
  const home = scratch({
    ...inputs.files,
    ...files,
    "plain.lp": withPlainNames(dayModel()),
    "pipeline.yaml": pipeline(stages, { file: Object.keys(files) }),
  });
  const run = await home.run("--workers", "1");
  const changes = changesOf(run);
  let theirs = 0;
  for (const [d, decision] of decisions.entries()) {
    const { costs, solving } = nativeHighs(join(home.folder, "plain.lp"), plainly(decision), changes);
    const { firstStage, recourse: own } = run.artifact("costs", costsKind, d);
    own.forEach((cost, n) => requireClose(`day ${n} of decision ${d}`, firstStage + cost, costs[n], 1e-8));
    theirs += solving;
  }
  const ours = run.tasks.reduce((sum, { stage, seconds }) => sum + (stage === "costs" ? seconds : 0), 0);
  const perDay = 1000 / (decisions.length * changes.length);
  return ["one day of power, one core (ms)", perDay * theirs, perDay * ours, ours / theirs, run.peakMegabytes];
}

/** The whole command beside HiGHS's reading and solving of the same file. */
async function oneYear(): Promise<Row[]> {
  const { files, stages } = yearInputs(1);
  const decision = plainly(decisionAt(1));
  const home = scratch({
    ...files,
    "year.lp": withPlainNames(files["year.lp"]),
    "plan.csv": asTable(decision),
    "pipeline.yaml": pipeline([...stages, ...EVALUATE], { file: ["plan.csv"] }),
  });
  const run = await home.run();
  const { costs, reading, solving } = nativeHighs(join(home.folder, "year.lp"), decision, []);
  requireClose("the year", run.artifact("costs", costsKind).objective, costs[0], 1e-8);
  const row = (work: string, theirs: number, ours: number): Row => [
    work,
    theirs,
    ours,
    ours / theirs,
    run.peakMegabytes,
  ];
  return [
    row("one year-long outcome, loading included (s)", reading + solving, run.seconds),
    row("its evaluation alone (s)", solving, run.task("costs").seconds),
  ];
}

export async function recourse(): Promise<void> {
  const missing = withoutNativeHighs();
  if (missing) return console.log(`\nSkipping recourse: ${missing}`);
  const rows = [await oneDay(), ...(await oneYear())];
  printTable("Recourse beside native HiGHS", ["work", "HiGHS", "fewcast", "times the time", "peak MB"], rows);
}
