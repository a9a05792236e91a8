import { InvalidArgumentError, type Command } from "commander";
import { shownPath } from "../../engine/sources.ts";
import { cacheStatus } from "../../engine/cache-status.ts";
import { UserError } from "../../task/errors.ts";
import { planFiles, storeFolder, cacheSettings } from "../../library/experiment.ts";
import { collectGarbage, DEFAULT_DAYS, type Retention, type Wanted } from "../../engine/store/gc.ts";
import { amountsOf, AREAS, listStore, requireStore, type Amounts, type Area } from "../../engine/store/inventory.ts";
import { listLeases } from "../../engine/store/lease.ts";
import { mergeStores } from "../../engine/store/merge.ts";
import { STORE_VERSION } from "../../engine/store/records.ts";
import { taskIdentity } from "../../engine/store/runs.ts";
import { verifyStore, type Problem } from "../../engine/store/verify.ts";
import { count, EXIT, withSet, withSolverFlag, withStoreFlag, type PipelineFlags } from "../flags.ts";
import { counted, printJson, printLines, section } from "../results.ts";
import { printable } from "../table.ts";

interface Flags {
  readonly store?: string;
  readonly json?: boolean;
}

const MOST_PROBLEMS = 20;
const NOUNS: Record<Area, string> = {
  objects: "artifact",
  tasks: "task",
  checkpoints: "checkpoint",
  runs: "run record",
  tmp: "temporary file",
};

function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

function inWords(amounts: Amounts): string {
  const parts = AREAS.flatMap((area) => (amounts[area].count > 0 ? counted(amounts[area].count, NOUNS[area]) : []));
  const bytes = AREAS.reduce((sum, area) => sum + amounts[area].bytes, 0);
  return parts.length > 0 ? `${parts.join(", ")} (${formatBytes(bytes)})` : "nothing";
}

function problemLines(problems: readonly Problem[]): string[] {
  const lines = problems.slice(0, MOST_PROBLEMS).map(({ file, reason }) => printable(`${shownPath(file)}: ${reason}`));
  const hidden = problems.length - lines.length;
  return hidden > 0 ? [...lines, `and ${hidden} more: --json has them all`] : lines;
}

function status(flags: Flags): void {
  const store = storeFolder(flags.store);
  requireStore(store);
  const holds = amountsOf(listStore(store));
  const users = listLeases(store).flatMap(({ live, role, pid, local }) => (live ? { role, pid, local } : []));
  if (flags.json) return printJson({ store, version: STORE_VERSION, holds, users });
  const rows = AREAS.map((area) => [`${NOUNS[area]}s`, holds[area].count, formatBytes(holds[area].bytes)]);
  const names = users.map(({ role, pid, local }) => `a ${role} (process ${pid}${local ? "" : " of another machine"})`);
  printLines([
    ...section({ title: `${shownPath(store)}, format ${STORE_VERSION}`, columns: ["holds", "count", "size"], rows }),
    "",
    names.length > 0 ? `In use by ${names.join(", ")}` : "Not in use",
  ]);
}

async function verify(flags: Flags): Promise<void> {
  const { checked, problems } = await verifyStore(storeFolder(flags.store));
  if (problems.length > 0) process.exitCode = EXIT.failed;
  if (flags.json) return printJson({ checked, problems });
  const advice = 'A run recomputes what it needs of them, and "fewcast store gc" removes the rest';
  const verdict = problems.length > 0 ? `${counted(problems.length, "file")} cannot be used. ${advice}` : "all sound";
  printLines([...problemLines(problems), `Checked ${inWords(checked)}: ${verdict}`]);
}

async function wantedBy(patterns: readonly string[], flags: PipelineFlags): Promise<Wanted> {
  const { tasks, keys, hashes } = await cacheStatus(await planFiles(patterns, flags.set ?? []), cacheSettings(flags));
  const [open, waiting] = [new Set<string>(), new Set<string>()];
  for (const found of tasks) {
    if (found.state === "unreadable") {
      throw new UserError({ reason: found.error, hint: "What the pipeline needs is unknown, so nothing was removed" });
    }
    if (found.state === "waiting") waiting.add(taskIdentity(found.task));
    else if (found.state !== "cached") open.add(found.key);
  }
  return { keys, hashes, open, waiting };
}

async function gc(patterns: readonly string[], flags: Flags & PipelineFlags & Retention): Promise<void> {
  if (flags.set && patterns.length === 0) throw new UserError({ reason: "--set needs a pipeline to apply to" });
  const { keepRuns, keepDays, dryRun = false } = flags;
  const pipelines = patterns.length > 0 ? (): Promise<Wanted> => wantedBy(patterns, flags) : undefined;
  const result = await collectGarbage(storeFolder(flags.store), { pipelines, keepRuns, keepDays, dryRun });
  if (flags.json) return printJson({ dryRun, ...result });
  printLines([
    `${dryRun ? "Would remove" : "Removed"} ${inWords(result.removed)}`,
    `${dryRun ? "Would keep" : "Kept"} ${inWords(result.kept)}`,
    ...(result.shared ? ["A run is using the store, so what it has read or written is kept too"] : []),
  ]);
}

async function merge(sources: readonly string[], flags: Flags): Promise<void> {
  const store = storeFolder(flags.store);
  const result = await mergeStores(sources.map(storeFolder), store);
  const { copied, conflicts, problems } = result;
  if (problems.length > 0) process.exitCode = EXIT.failed;
  if (flags.json) return printJson(result);
  printLines([
    ...problemLines(problems),
    ...(problems.length > 0 ? [`Left out ${counted(problems.length, "file")}: a run recomputes what it needs`] : []),
    ...(conflicts.length > 0 ? [`The stores disagree on ${counted(conflicts.length, "task")}: the first is kept`] : []),
    printable(`Copied ${inWords(copied)} into ${shownPath(store)}`),
  ]);
}

function days(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError("It must be a number of days, 0 or more.");
  return Number(text);
}

export default function register(program: Command): void {
  const store = program.command("store").description("inspect, check, shrink and merge stores");
  const command = (name: string, description: string): Command =>
    withStoreFlag(store.command(name)).description(description).option("--json", "print one JSON document instead");

  command("status", "say what the store holds, and who is using it").action(status);
  command("verify", "check every result against its hash; nothing is written").action(verify);
  withSolverFlag(withSet(command("gc", "remove all but what the given pipelines or recent runs need")))
    .argument("[pipeline...]", "YAML files, or glob patterns")
    .option("--keep-runs <n>", "keep what the last n runs used", count)
    .option("--keep-days <days>", "keep what the runs of the last days used", days)
    .option("--dry-run", "say what would be removed, and remove nothing")
    .addHelpText("after", `\nGiven nothing to keep, it keeps the last run and those of the last ${DEFAULT_DAYS} days.`)
    .action(gc);
  command("merge", "copy other stores' results into the store")
    .argument("<from...>", "the stores to copy from")
    .action(merge);
}
