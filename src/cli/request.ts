// What `reduce` and `evaluate` have in common: how they read a model, and how they run.
import { resolve } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { parsePeriod, type Period } from "../formats/series/periods.ts";
import { planFiles } from "../library/experiment.ts";
import { writePipeline } from "../library/reduce/prepare.ts";
import { reword, type Naming, type Request } from "../library/reduce/request.ts";
import { fromPercent } from "../task/percent.ts";
import { collect, count, duration, selected, withSelectionFlags } from "./flags.ts";
import { runAndShow, withRunFlags, type RunFlags } from "./commands/run.ts";

const flagOf: Naming = (field) =>
  field === "model" || field === "history"
    ? field.toUpperCase()
    : `--${field.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function fraction(text: string): number {
  const value = fromPercent(text) ?? (/^[\d.]/.test(text) ? Number(text) : NaN);
  if (Number.isFinite(value) && value >= 0) return value;
  throw new InvalidArgumentError("It must be a fraction such as 0.01, or a percentage such as 1%.");
}

export function share(text: string): number {
  if (fraction(text) < 1 || text.includes("%")) return fraction(text);
  throw new InvalidArgumentError(`That would be ${100 * fraction(text)}%. Write the percent sign, as in ${text}%.`);
}

function integer(text: string): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number.");
}

function period(text: string): Period {
  try {
    return parsePeriod(text);
  } catch {
    throw new InvalidArgumentError("It must be day, week, year or a number of rows.");
  }
}

export function withModelFlags(command: Command): Command {
  return command
    .argument(
      "<model>",
      "SMPS files, an LP or MPS file, a TypeScript model, a folder of scenario files, or an air-traffic folder",
    )
    .argument("[history...]", "tables with a row for each outcome, for a model that has none of its own")
    .option("--period <period>", "for a time series: day, week, year or a number of rows, as one outcome", period)
    .addOption(new Option("--separate-periods", "the outcomes were already cut from a time series").hideHelp())
    .addOption(
      new Option("--stamps <edge>", "with --period: which end of its step a time marks").choices(["start", "end"]),
    )
    .option("--first-stage <pattern>", "LP and MPS: columns that are decided first (repeatable)", collect)
    .option("--time <pattern>", "a whole horizon: the time index in the names, if two indexes could be it")
    .option("--random <file>", "LP and MPS: a YAML, JSON or CSV file of what each variable of the history sets")
    .option("--sample-size <n>", "SMPS: draw this many outcomes", count)
    .option("--cvar <level>", "plan for the bad outcomes too: those beyond this level, such as 0.95", fraction)
    .option("--risk-weight <weight>", "with --cvar: how much CVaR counts beside the mean (default: 0.5)", fraction);
}

export function withSearchFlags(command: Command): Command {
  command
    .option("--gap <gap>", "solve each small model to this relative gap, such as 1% (default: chosen for you)", share)
    .option("--time-limit <time>", "take the best found so far after this long, such as 90s", duration)
    .option("--seed <n>", "the seed of the search (default: 1)", integer)
    .option("--out <dir>", "the folder for the pipeline and its files (default: results)");
  return withSelectionFlags(withRunFlags(command));
}

/** Writes the pipeline that answers a request, and runs it. */
export async function runRequest(request: Request & RunFlags): Promise<void> {
  const { set = [] } = request;
  const file = writePipeline(request, set, flagOf);
  process.exitCode = await runAndShow(selected(await planFiles([file], set), request), request, {
    reword: (message) => reword(message, flagOf),
    written: [resolve(file)],
  });
}
