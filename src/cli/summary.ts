// A run in GitHub's Markdown.
import type { RunReport } from "../engine/run.ts";
import type { Plan } from "../engine/pipeline/plan.ts";
import { taskLabel, type Table } from "../task/task.ts";
import { resultTables, tally } from "./results.ts";
import { formatSeconds, formatValue } from "./table.ts";

// GitHub drops a summary of over 1 MB whole.
const MOST_ROWS = 50;
const MOST_TABLES = 20;
const LONGEST = 400;

/** Marks become character references, which Markdown never reads as markup. */
function text(value: string): string {
  const cut = value.length > LONGEST ? `${value.slice(0, LONGEST)}…` : value;
  return cut.replace(/\p{Cc}/gu, " ").replace(/[!#$&*:<>@[\\\]_`|~]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function table({ title, columns, rows }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  const rules = columns.map((_, c) => (rows.some((row) => typeof row[c] === "number") ? "--:" : "---"));
  const body = rows.slice(0, MOST_ROWS).map((row) => line(row.map((cell) => text(formatValue(cell)))));
  const more = rows.length > MOST_ROWS ? ["", `And ${rows.length - MOST_ROWS} more rows.`] : [];
  return [`### ${text(title)}`, "", line(columns.map(text)), line(rules), ...body, ...more].join("\n");
}

export function summary(plans: readonly Plan[], report: RunReport): string {
  const { tasks, seconds, interrupted } = report;
  const rows = tasks.flatMap((task) =>
    [...(task.status === "failed" ? [task.error ?? ""] : []), ...(task.missed ?? [])].map((why) => [
      taskLabel(task),
      why,
    ]),
  );
  const tables = [
    ...(rows.length > 0 ? [{ title: "What went wrong", columns: ["task", "why"], rows }] : []),
    ...resultTables(plans, report),
  ];
  return `${[
    `## fewcast: ${tally(tasks)} in ${formatSeconds(seconds)}`,
    ...(interrupted ? ["Stopped early. Finished work is kept, and the next run goes on from it."] : []),
    ...tables.slice(0, MOST_TABLES).map(table),
    ...(tables.length > MOST_TABLES ? [`And ${tables.length - MOST_TABLES} more tables.`] : []),
  ].join("\n\n")}\n\n`;
}
