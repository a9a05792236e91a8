// The results of many tasks as one tidy table.
import { UserError } from "../../task/errors.ts";
import type { GivenTask } from "../../task/inputs.ts";
import type { Sheet } from "../../formats/tables/write.ts";

const distinct = (names: readonly string[]): string[] => [...new Set(names)];

function partsOf({ metrics, tables }: GivenTask, title: string | undefined): readonly Sheet[] {
  if (title === undefined) return [{ columns: Object.keys(metrics), rows: [Object.values(metrics)] }];
  return tables.filter((table) => table.title === title);
}

/** Titles are long, so any part that only one of them has will do. */
function fullTitle(tasks: readonly GivenTask[], part: string): string {
  const titles = distinct(tasks.flatMap(({ tables }) => tables.map(({ title }) => title)));
  const found = titles.includes(part) ? [part] : titles.filter((one) => one.toLowerCase().includes(part.toLowerCase()));
  if (found.length === 1) return found[0];
  throw new UserError({
    reason: `${found.length === 0 ? "No" : "More than one"} table has "${part}" in its title`,
    hint: titles.length > 0 ? `The tables are: "${titles.join('", "')}"` : "Leave the title out to get the metrics",
  });
}

/** A row for each task's metrics, or for each row of its table with this title. The stage and its axes come first. */
export function resultSheet(tasks: readonly GivenTask[], table: string | undefined): Sheet {
  const title = table === undefined ? undefined : fullTitle(tasks, table);
  const parts = tasks.flatMap((task) => partsOf(task, title).map((part) => ({ task, ...part })));
  const axes = distinct(parts.flatMap(({ task }) => task.axes));
  const names = distinct(parts.flatMap(({ columns }) => columns));
  const limited = parts.some(({ task }) => task.cutShort);
  // The size that was asked for is not always the size that was found.
  const headers = names.map((name) => (name === "stage" || axes.includes(name) ? `result-${name}` : name));
  return {
    columns: [axes.includes("stage") ? "stage-name" : "stage", ...axes, ...headers, ...(limited ? ["cut-short"] : [])],
    rows: parts.flatMap(({ task, columns, rows }) =>
      rows.map((cells) => [
        task.stage,
        ...axes.map((axis) => (Object.hasOwn(task.coords, axis) ? task.coords[axis] : null)),
        ...names.map((name) => cells[columns.indexOf(name)] ?? null),
        ...(limited ? [task.cutShort] : []),
      ]),
    ),
  };
}
