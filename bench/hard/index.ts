// `fewcast reduce` on the hard problems, each from an empty store, beside its target and its peers.
import { join } from "node:path";
import { figure } from "../../src/cli/answer/layout.ts";
import { summarise } from "../../src/task/errors.ts";
import { cellsOf, meansOf, verdictOn, widthsOf, type Column } from "../columns.ts";
import { mean, scratch, startTable } from "../harness.ts";
import { power } from "../reduce/cases.ts";
import { chosen, peerSetting, seeds } from "../reduce/settings.ts";
import { byHand, extensiveForm, type Found } from "./peers.ts";
import { HARD, type Figures, type HardRow, type Inputs } from "./problems.ts";

const COLUMNS: readonly Column<keyof Figures>[] = [
  ["objective", "objective", 7, 13],
  ["best", "best", 7, 13],
  ["bound", "bound", 7, 13],
  ["regret", "regret", 3, 8],
  ["regretBound", "at most", 3, 8],
  ["gap", "set's gap", 2, 0],
  ["seconds", "seconds", 3, 0],
  ["peakMegabytes", "peak MB", 4, 0],
];

/** A row that may take longer than this runs with one seed, unless FEWCAST_BENCH_SEEDS names them. */
const SHORT_SECONDS = 60;

const POWER: HardRow = { name: "power", size: 8, target: { peakMegabytes: 1024 }, inputs: power };

type Print = (method: string, found: Found) => void;

function seedsOf({ target: { seconds = 0 } }: HardRow): readonly number[] {
  return process.env.FEWCAST_BENCH_SEEDS || seconds <= SHORT_SECONDS ? seeds : seeds.slice(0, 1);
}

/** A run that contradicts what is known of the optimum has a fault, so it is an error. */
async function runReduce(row: HardRow, { files, args }: Inputs, seed: number, command?: string): Promise<Figures> {
  const limit = row.timeLimit === undefined ? [] : ["--time-limit", `${row.timeLimit}`];
  const flags = ["--size", `${row.size}`, "--seed", `${seed}`, ...limit];
  const run = await scratch(files, command).command(["reduce", ...args, ...flags]);
  const metric = (name: string): number => Number(run.task("reduced").metrics[name] ?? NaN);
  const [objective, best, bound] = ["objective", "best", "bound"].map(metric);
  const [regret, regretBound, gap] = ["regret", "regret-bound", "gap"].map((name) => 100 * metric(name));
  const [least, most] = row.optimum ?? [-Infinity, Infinity];
  if (best < least || bound > most)
    throw new Error(`reduce put the optimum from ${bound} to ${best}, but it is known to be from ${least} to ${most}`);
  return { objective, best, bound, regret, regretBound, gap, seconds: run.seconds, peakMegabytes: run.peakMegabytes };
}

/** Memory is held to its target in every run, and the rest on average. */
function judged(runs: readonly Figures[], target: Partial<Figures>): Found {
  const figures = {
    ...meansOf(COLUMNS, runs),
    peakMegabytes: Math.max(...runs.map(({ peakMegabytes }) => peakMegabytes)),
  };
  return { ...figures, note: verdictOn(COLUMNS, figures, target, 7) };
}

/** Gives the mean time. The baseline takes turns with this build, so that both meet the same load. */
async function ownRows(row: HardRow, inputs: Inputs, print: Print): Promise<number> {
  const baseline = row === POWER ? process.env.FEWCAST_BENCH_BASELINE : undefined;
  const runs: Figures[] = [];
  const earlier: Figures[] = [];
  for (const seed of seedsOf(row)) {
    if (baseline) earlier.push(await runReduce(row, inputs, seed, join(baseline, "dist/cli.js")));
    const run = await runReduce(row, inputs, seed);
    runs.push(run);
    if (seedsOf(row).length > 1) print(`seed ${seed}`, { ...run, note: "" });
  }
  const [seconds, before] = [runs, earlier].map((all) => mean(all.map((run) => run.seconds)));
  if (baseline) {
    print("baseline", {
      ...meansOf(COLUMNS, earlier),
      note: `reduce takes ${figure(seconds / before, 2)} of its time`,
    });
    print("reduce", judged(runs, { ...row.target, seconds: before / 2 }));
  } else if (row === POWER)
    print("reduce", { ...meansOf(COLUMNS, runs), note: "set FEWCAST_BENCH_BASELINE to judge its time" });
  else print("reduce", judged(runs, row.target));
  return seconds;
}

async function peerRows(row: HardRow, inputs: Inputs, seconds: number, print: Print): Promise<void> {
  const runs: Found[] = [];
  for (const seed of seedsOf(row)) runs.push(await byHand(row, inputs, seconds, seed));
  print("by hand", { ...meansOf(COLUMNS, runs), note: runs.map(({ note }) => note).join("; ") });
  // An extensive form may be too large to write or to solve, which is a result too.
  const whole = await extensiveForm(row, inputs, seconds, seeds[0]).catch((error: unknown) => ({
    note: `failed: ${summarise(error).replaceAll(/\s+/g, " ").slice(0, 300)}`,
  }));
  print("extensive", whole);
}

export async function hard(): Promise<void> {
  const rows = chosen([...HARD, POWER]);
  const peers = peerSetting();
  const line = startTable("Hard problems. Regrets and gaps are in %, and a method's row is the mean of its seeds.", {
    problem: 16,
    method: 9,
    ...widthsOf(COLUMNS),
    target: 0,
  });
  for (const row of rows) {
    const print: Print = (method, found) => {
      line(`${row.name}, ${row.size}`, method, ...cellsOf(COLUMNS, found), found.note);
    };
    try {
      const inputs = row.inputs();
      const seconds = typeof peers === "number" ? peers : await ownRows(row, inputs, print);
      // A search that ends early leaves its peers the whole limit.
      const given = peers === "beside" ? Math.max(seconds, row.timeLimit ?? 0) : seconds;
      if (peers !== "none" && row !== POWER) await peerRows(row, inputs, given, print);
    } catch (error) {
      print("", { note: `FAILED ${summarise(error)}` });
      process.exitCode = 1;
    }
  }
}
