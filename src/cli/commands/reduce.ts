import { resolve } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { parsePeriod, type Period } from "../../formats/series/periods.ts";
import { planFiles } from "../../library/experiment.ts";
import { writePipeline } from "../../library/reduce/prepare.ts";
import { reword, type Naming, type ReduceRequest } from "../../library/reduce/request.ts";
import { fromPercent } from "../../task/percent.ts";
import { collect, count, duration, selected, withSelectionFlags } from "../flags.ts";
import { runAndShow, withRunFlags, type RunFlags } from "./run.ts";

type ReduceFlags = RunFlags & Omit<ReduceRequest, "model" | "history">;

const flagOf: Naming = (field) =>
  field === "model" || field === "history"
    ? field.toUpperCase()
    : `--${field.replaceAll(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

function fraction(text: string): number {
  const value = fromPercent(text) ?? (/^[\d.]/.test(text) ? Number(text) : NaN);
  if (Number.isFinite(value) && value >= 0) return value;
  throw new InvalidArgumentError("It must be a fraction such as 0.01, or a percentage such as 1%.");
}

function share(text: string): number {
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

export default function register(program: Command): void {
  const command = program
    .command("reduce")
    .description("find the few scenarios that lead to the best decision, and say how good it is")
    .argument(
      "<model>",
      "SMPS files, an LP or MPS file, a TypeScript model, a folder of scenario files, or an air-traffic folder",
    )
    .argument("[history...]", "tables with a row for each outcome, for a model that has none of its own")
    .option("--size <n>", "the most scenarios that the set may hold", count)
    .option("--within <regret>", "find a small set with at most this regret (default without --size: 1%)", share)
    .option("--period <period>", "for a time series: day, week, year or a number of rows, as one outcome", period)
    .addOption(new Option("--separate-periods", "the outcomes were already cut from a time series").hideHelp())
    .addOption(
      new Option("--stamps <edge>", "with --period: which end of its step a time marks").choices(["start", "end"]),
    )
    .option("--first-stage <pattern>", "LP and MPS: columns that are decided first (repeatable)", collect)
    .option("--random <file>", "LP and MPS: a YAML, JSON or CSV file of what each variable of the history sets")
    .option("--sample-size <n>", "SMPS: draw this many outcomes", count)
    .option("--keep <id>", "an outcome that must be in the set (repeatable)", collect)
    .option("--invent", "allow scenarios that were never observed")
    .option("--cvar <level>", "plan for the bad outcomes too: those beyond this level, such as 0.95", fraction)
    .option("--risk-weight <weight>", "with --cvar: how much CVaR counts beside the mean (default: 0.5)", fraction)
    .option("--hold-out <fraction>", "hide this share of the outcomes from the search, and judge on them", fraction)
    .option("--effort <n>", "how many sets to try (default: by the problem's size)", count)
    .option("--gap <gap>", "solve each set to this relative gap, such as 1% (default: chosen by the search)", share)
    .option("--time-limit <time>", "take the best set so far after this long, such as 90s", duration)
    .option("--seed <n>", "the seed of the search (default: 1)", integer)
    .option("--out <dir>", "the folder for the pipeline and its files (default: results)");
  withSelectionFlags(withRunFlags(command)).action(async (model: string, history: string[], flags: ReduceFlags) => {
    const { set = [] } = flags;
    const file = writePipeline({ ...flags, model, history }, set, flagOf);
    process.exitCode = await runAndShow(selected(await planFiles([file], set), flags), flags, {
      reword: (message) => reword(message, flagOf),
      written: [resolve(file)],
    });
  });
}
