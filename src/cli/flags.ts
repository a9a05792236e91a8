// What the commands have in common.
import { InvalidArgumentError, Option, type Command } from "commander";
import { UserError } from "../task/errors.ts";
import type { Plan } from "../engine/pipeline/plan.ts";
import { requireStage, selectTasks, stagesOf, type Selection } from "../engine/pipeline/select.ts";
import { shardOf, type Shard } from "../engine/pipeline/shard.ts";
import { solverChoices, type SolverChoice } from "../solver/load.ts";
import { printable } from "./table.ts";

export const EXIT = { success: 0, failed: 1, mistake: 2, outOfTime: 75, interrupted: 130 } as const;

export function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number, 1 or more.");
  return Number(text);
}

const SECONDS = new Map(Object.entries({ "": 1, s: 1, m: 60, min: 60, h: 3600 }));

/** In seconds. A timer holds at most 24 days. */
export function duration(text: string): number {
  const [, amount, unit] = /^([\d.]+) ?([a-z]*)$/.exec(text) ?? [];
  const seconds = Number(amount) * (SECONDS.get(unit) ?? NaN);
  if (seconds > 0 && seconds <= 500 * 3600) return seconds;
  throw new InvalidArgumentError("It must be a time such as 90s, 20m or 5h, of at most 500h.");
}

function share(text: string): Shard {
  const [, index, of] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
  if (index >= 1 && index <= of) return { index, of };
  throw new InvalidArgumentError("It must be I/N with I from 1 to N, such as 2/4.");
}

export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export interface PipelineFlags {
  readonly set?: readonly string[];
  readonly store?: string;
  readonly solver?: SolverChoice;
}

export function withSet(command: Command): Command {
  return command.option("--set <name=value>", "override a param or a matrix axis (repeatable)", collect);
}

export function withStoreFlag(command: Command): Command {
  return command.option("--store <dir>", "where results are kept (default: artifacts)");
}

/** The solver is in keys, so a command that only looks results up needs it too. */
export function withSolverFlag(command: Command): Command {
  const help = "HiGHS in WebAssembly (default), or your own libhighs, which has no 2 GB limit";
  return command.addOption(new Option("--solver <solver>", help).choices(solverChoices));
}

export function withPipelineFlags(command: Command): Command {
  return withSolverFlag(withStoreFlag(withSet(command)));
}

export interface SelectionFlags extends Selection {
  readonly force?: readonly string[];
  readonly shard?: Shard;
}

export function withWhereFlag(command: Command): Command {
  return command.option("--where <axis=value>", "only the tasks with this value of an axis (repeatable)", collect);
}

export function withSelectionFlags(command: Command): Command {
  return withWhereFlag(command)
    .option("--only <stage>", "only this stage and what it needs (repeatable)", collect)
    .option("--shard <i/n>", "only share i of n of the grid's branches", share)
    .option("--force <stage>", "do this stage afresh, whatever the store holds (repeatable)", collect);
}

/** The part of the plans that the flags ask for. It says which stages `--where` leaves out, as that can surprise. */
export function selected(plans: readonly Plan[], flags: SelectionFlags): readonly Plan[] {
  const kept = selectTasks(plans, flags);
  const all = plans.flatMap(({ tasks }) => tasks);
  const stages = stagesOf(kept.flatMap(({ tasks }) => tasks));
  for (const stage of flags.force ?? []) {
    requireStage(all, stage);
    if (stages.includes(stage)) continue;
    throw new UserError({ reason: `Stage "${stage}" is forced, but left out`, hint: "Widen --only or --where" });
  }
  const dropped = flags.only ? [] : stagesOf(all).filter((stage) => !stages.includes(stage));
  if (dropped.length > 0) {
    process.stderr.write(`Left out, for needing tasks outside --where: ${printable(dropped.join(", "))}\n`);
  }
  if (!flags.shard) return kept;
  const assigned = shardOf(kept, flags.shard, flags.only);
  const [mine, every] = [assigned, kept].map((some) => some.reduce((sum, { tasks }) => sum + tasks.length, 0));
  process.stderr.write(`Shard ${flags.shard.index}/${flags.shard.of} has ${mine} of ${every} tasks\n`);
  const otherInputs = assigned.flatMap((plan) => [plan.file, ...(plan.otherInputs ?? [])]);
  return assigned.filter(({ tasks }) => tasks.length > 0).map((plan) => ({ ...plan, otherInputs }));
}
