// What `fewcast reduce` ends with.
import { dirname, relative, sep } from "node:path";
import type { RunReport } from "../engine/run.ts";
import { STAGE } from "../library/reduce/pipeline.ts";
import { section } from "./results.ts";
import { formatMetric, formatValue, printable, renderTable } from "./table.ts";

const MEANINGS = new Map([
  ["objective", "of the set's decision, over all the outcomes that the search saw"],
  ["mean", "of its costs"],
  ["cvar", "the mean of its costs in the tail"],
  ["best", "of the best decision found by any means"],
  ["regret", "from that best decision"],
  ["bound", "proven: no decision does better"],
  ["regret-bound", "from that bound, so the true regret is at most this"],
  ["hold-out-objective", "of the set's decision, over the held-out outcomes"],
  ["hold-out-best", "of that best decision, over the same"],
  ["hold-out-regret", "between those two"],
  ["hold-out-regret-error", "its standard error"],
  ["hold-out-infeasible", "the probability of held-out outcomes in which the set's decision is infeasible"],
]);

/** Undefined if the search did not finish. */
export function renderAnswer({ tasks }: RunReport, pipeline: string): string | undefined {
  const task = tasks.find(({ stage, status }) => stage === STAGE && (status === "ran" || status === "cached"));
  if (!task) return undefined;
  const { metrics, tables = [], uses } = task;
  const rows = [...MEANINGS]
    .filter(([name]) => typeof metrics[name] === "number")
    .map(([name, meaning]) => [name, formatValue(formatMetric(uses, name, metrics[name])), meaning]);
  const files = [...tasks.flatMap(({ written = [] }) => written), pipeline].map((path) => {
    const [name, ...within] = relative(dirname(pipeline), path).split(sep);
    return within.length > 0 ? `${name}/` : name;
  });
  const lines = [
    ...tables.flatMap((table) => section(table)),
    "",
    `How good they are${task.cutShort ? " (the time limit cut the search short)" : ""}`,
    ...renderTable(rows[0].map(String), rows.slice(1)),
    "",
    printable(`Files in ${dirname(pipeline)}`),
    `  ${[...new Set(files)].join(", ")}`,
  ];
  return `${lines.join("\n")}\n`;
}
