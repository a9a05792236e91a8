import type { Command } from "commander";
import { describeChange } from "../../engine/changes.ts";
import { compareRuns, type ComparedTask } from "../../engine/compare.ts";
import { shownPath } from "../../engine/sources.ts";
import { checkFormat } from "../../engine/store/reader.ts";
import type { RunRecord } from "../../engine/store/records.ts";
import { listRuns } from "../../engine/store/runs.ts";
import { storeFolder } from "../../library/experiment.ts";
import { groupBy } from "../../math/groups.ts";
import { UserError } from "../../task/errors.ts";
import { taskLabel, type Scalar, type Table } from "../../task/task.ts";
import { withStoreFlag } from "../flags.ts";
import { counted, printJson, printLines, section } from "../results.ts";
import { formatSeconds, formatValue, printable } from "../table.ts";

type NumberedRun = RunRecord & { readonly number: number };

/** Swedish dates are ISO dates, here in the local time zone. */
const startOf = ({ started }: RunRecord): string => new Date(started).toLocaleString("sv");

function runRow(run: NumberedRun): Scalar[] {
  const { number, ending, pipelines } = run;
  const start = [number, startOf(run), pipelines.map(({ name }) => name).join(", ")];
  if (!ending) return [...start, "", "running, or killed"];
  const counts = Object.entries(ending.counts).flatMap(([status, count]) => (count > 0 ? `${count} ${status}` : []));
  return [
    ...start,
    formatSeconds(ending.seconds),
    [...counts, ...(ending.interrupted ? ["interrupted"] : [])].join(", "),
  ];
}

const runTable = (title: string, runs: readonly NumberedRun[]): string[] =>
  section({ title, columns: ["run", "started", "pipelines", "time", "tasks"], rows: runs.map(runRow) });

function work(tasks: readonly ComparedTask[], side: "old" | "new"): string {
  const groups = groupBy(tasks, ({ status }) => status[side] ?? "");
  const counts = groups.flatMap((group) => (group[0].status[side] ? `${group.length} ${group[0].status[side]}` : []));
  const seconds = tasks.reduce((sum, task) => sum + task.seconds[side], 0);
  return (counts.join(", ") || "-") + (seconds > 0 ? ` in ${formatSeconds(seconds)}` : "");
}

function renderComparison(tasks: readonly ComparedTask[], names: readonly string[], several: boolean): string[] {
  const prefix = ({ pipeline }: ComparedTask): string => (several ? `${pipeline}: ` : "");
  const stageName = (task: ComparedTask): string => prefix(task) + task.stage;
  const stages = groupBy(tasks, stageName).map((group) => [
    stageName(group[0]),
    work(group, "old"),
    work(group, "new"),
  ]);
  // Every task downstream of a change has changed inputs, and listing those would hide the cause.
  const causes = tasks.flatMap((task) =>
    task.changes.filter(({ what }) => what !== "input").map((change) => [stageName(task), describeChange(change)]),
  );
  const metrics = tasks.flatMap((task) =>
    task.metrics.map(({ name, old, new: now }) => {
      const change = typeof old === "number" && typeof now === "number" ? now - old : null;
      return [prefix(task) + taskLabel(task), name, ...[old, now, change].map(formatValue)];
    }),
  );
  const tables: Table[] = [
    { title: "Work", columns: ["stage", ...names], rows: stages },
    { title: "Causes", columns: ["stage", "change"], rows: groupBy(causes, String).map(([row]) => row) },
    { title: "Changed metrics", columns: ["task", "metric", ...names, "change"], rows: metrics },
  ];
  const lines = tables.filter(({ rows }) => rows.length > 0).flatMap((table) => section(table));
  return metrics.length > 0 ? lines : [...lines, "", "No metric differs in a task that both runs finished"];
}

function runs(numbers: readonly string[], flags: { store?: string; json?: boolean }): void {
  const store = storeFolder(flags.store);
  checkFormat(store);
  const all = listRuns(store).map((run, n, { length }) => ({ number: length - n, ...run }));
  if (numbers.length === 0) {
    if (flags.json) return printJson({ runs: all });
    if (all.length === 0) return printLines([`No runs in ${printable(shownPath(store))}`]);
    return printLines(runTable("Runs, the newest first", all));
  }
  if (numbers.length !== 2)
    throw new UserError({ reason: "A comparison takes two runs", hint: "Try: fewcast runs 1 2" });
  const pair = numbers.map((text) => {
    const run = all.find(({ number, id }) => String(number) === text || id === text);
    if (run) return run;
    const hint = `The store has ${counted(all.length, "run")}: "fewcast runs" lists them`;
    throw new UserError({ reason: `There is no run "${text}"`, hint });
  });
  const tasks = compareRuns(store, pair[0], pair[1]);
  if (flags.json) return printJson({ runs: pair, tasks });
  const names = pair.map(({ number }) => `run ${number}`);
  const several = pair.some(({ pipelines }) => pipelines.length > 1);
  printLines([...runTable("Runs", pair), ...renderComparison(tasks, names, several)]);
}

export default function register(program: Command): void {
  withStoreFlag(program.command("runs"))
    .description("list past runs, or compare two")
    .argument("[run...]", "the numbers of two runs to compare")
    .option("--json", "print one JSON document instead of tables")
    .action(runs);
}
