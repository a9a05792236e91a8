// A run's results as tables, and its tally.
import type { TaskReport } from "../engine/events.ts";
import type { Plan, PlannedTask } from "../engine/pipeline/plan.ts";
import type { RunReport } from "../engine/run.ts";
import { shownPath } from "../engine/sources.ts";
import { groupBy } from "../math/groups.ts";
import { filesKind } from "../task/output.ts";
import type { Scalar, Table } from "../task/task.ts";
import { output } from "./output.ts";
import { formatMetric, formatSeconds, printable, renderTable } from "./table.ts";

const MOST_ROWS = 60;
const MOST_FILES = 12;
const STATUSES = ["ran", "cached", "failed", "skipped"] as const;

export function tally(tasks: readonly TaskReport[]): string {
  const missing = tasks.filter(({ missed }) => missed).length;
  return STATUSES.map((status) => [tasks.filter((task) => task.status === status).length, status] as const)
    .filter(([count]) => count > 0)
    .map(([count, status]) => `${count} ${status}`)
    .concat(missing > 0 ? `${missing} not as expected` : [])
    .join(", ");
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function printLines(lines: readonly string[]): void {
  output.write(`${lines.join("\n")}\n`);
}

export const printJson = (document: object): void => printLines([JSON.stringify(document, null, 2)]);

export function section(
  { title, columns, rows, keys }: Table & { keys?: number },
  most = MOST_ROWS,
  where = "--json has them all",
): string[] {
  const hidden = rows.length - most;
  const more = hidden > 0 ? [`  and ${hidden} more rows: ${where}`] : [];
  return [
    "",
    printable(title),
    ...renderTable(columns, rows.slice(0, most), { keys, width: output.columns || 100 }),
    ...more,
  ];
}

/** A stage's metrics, then each of its tables, with the tasks' coordinates as the first columns. */
export function stageTables(stage: string, tasks: readonly TaskReport[]): (Table & { keys?: number })[] {
  const axes = Object.keys(tasks[0].coords);
  const limited = tasks.some((task) => task.cutShort);
  const heading = (columns: readonly string[]): string[] => [...axes, ...columns, ...(limited ? ["note"] : [])];
  const row = (task: TaskReport, cells: readonly Scalar[]): Scalar[] => [
    ...Object.values(task.coords),
    ...cells,
    ...(task.cutShort ? ["cut short by a time limit"] : limited ? [""] : []),
  ];

  const details = new Map<string, { title: string; columns: string[]; rows: Scalar[][] }>();
  for (const task of tasks) {
    for (const { title, columns, rows } of task.tables ?? []) {
      const id = JSON.stringify([title, columns]);
      const merged = details.get(id) ?? { title: `${stage}: ${title}`, columns: heading(columns), rows: [] };
      for (const cells of rows) {
        const shown = cells.map((cell, c) => formatMetric(task.uses, columns[c], cell));
        merged.rows.push(row(task, shown));
      }
      details.set(id, merged);
    }
  }
  const names = [...new Set(tasks.flatMap((task) => Object.keys(task.metrics)))];
  const rows = tasks.map((task) =>
    row(
      task,
      names.map((name) =>
        Object.hasOwn(task.metrics, name) ? formatMetric(task.uses, name, task.metrics[name]) : null,
      ),
    ),
  );
  return [
    ...(names.length > 0 ? [{ title: stage, columns: heading(names), rows, keys: axes.length }] : []),
    ...details.values(),
  ];
}

const onlyWrites = ({ type: { gives } }: PlannedTask): boolean =>
  gives.length === 1 && gives[0].name === filesKind.name;

export const succeeded = ({ status }: TaskReport): boolean => status === "ran" || status === "cached";

/**
 * The finished tasks of each stage that no finished task went on to use. Writing to a report or an export does not
 * count as a use, and a whole answer is a result in any case.
 */
export function resultStages(plan: Plan, reports: readonly TaskReport[]): TaskReport[][] {
  const used = new Set<string>();
  for (const [index, task] of plan.tasks.entries()) {
    if (!succeeded(reports[index]) || onlyWrites(task)) continue;
    for (const dependency of Object.values(task.inputs).flat()) used.add(plan.tasks[dependency].stage);
  }
  const answers = ({ type, options }: PlannedTask): boolean => type.results?.(options).role === "answer";
  const results = reports.filter((task, n) => succeeded(task) && (!used.has(task.stage) || answers(plan.tasks[n])));
  return groupBy(results, ({ stage }) => stage);
}

function planTables(plan: Plan, reports: readonly TaskReport[]): Table[] {
  const overview = groupBy(reports, ({ stage }) => stage).map((tasks) => {
    const seconds = tasks.reduce((sum, task) => sum + task.seconds, 0);
    return [tasks[0].stage, tasks[0].uses, tally(tasks), seconds > 0 ? formatSeconds(seconds) : ""];
  });
  const results = resultStages(plan, reports).flatMap((tasks) => stageTables(tasks[0].stage, tasks));
  return [{ title: plan.name, columns: ["stage", "uses", "tasks", "work"], rows: overview }, ...results];
}

/** For each pipeline, an overview of its stages and then its results. */
export function resultTables(plans: readonly Plan[], { tasks }: RunReport): Table[] {
  let first = 0;
  return plans.flatMap((plan) => planTables(plan, tasks.slice(first, (first += plan.tasks.length))));
}

export function renderResults(plans: readonly Plan[], report: RunReport): string {
  const lines = resultTables(plans, report).flatMap((table) => section(table));
  return `${lines.join("\n")}\n\n`;
}

function renderWritten(tasks: readonly TaskReport[]): string {
  const paths = [...new Set(tasks.flatMap(({ written }) => written ?? []))];
  const more = paths.length > MOST_FILES ? `and ${paths.length - MOST_FILES} more files: --json has them all\n` : "";
  return (
    paths
      .slice(0, MOST_FILES)
      .map((path) => `Output: ${printable(shownPath(path))}\n`)
      .join("") + more
  );
}

export function renderEnding({ tasks, seconds, interrupted }: RunReport, withFiles = true): string {
  const resume = interrupted ? "Stopped. Finished work is kept: run the same command again to resume.\n" : "";
  return `${withFiles ? renderWritten(tasks) : ""}${tally(tasks)} in ${formatSeconds(seconds)}\n${resume}`;
}
