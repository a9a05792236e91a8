// Notices a time series that is about to be read with one outcome for each step.
import type { Table } from "../tables/outcomes/outcome-table.ts";
import { findTimeColumns } from "./time-columns.ts";
import { commonStep, DAY, durationText, parseTimestamp, serialTime } from "./timestamps.ts";

const SAMPLE = 2000;

/** What to tell the user of a table whose rows are less than a day apart. */
export function periodAdvice(table: Table): string | undefined {
  const time = table.header.cells.length > SAMPLE ? undefined : findTimeColumns(table);
  if (!time) return undefined;
  const rows = table.rows.slice(0, SAMPLE);
  const advice = 'Set "period" to day, week or year to make each of those one outcome';
  const { date, clock } = time;
  if (clock !== undefined) {
    const distinct = (columns: readonly number[]): number =>
      new Set(rows.map(({ cells }) => columns.map((c) => cells[c]).join())).size;
    return distinct([...date, clock]) >= 3 * distinct(date) ? `the rows are steps within days. ${advice}` : undefined;
  }
  const stamps = rows.flatMap(
    ({ cells }) => parseTimestamp(cells[date[0]] ?? "", true) ?? parseTimestamp(cells[date[0]] ?? "", false) ?? [],
  );
  const times = new Set(
    time.serial
      ? rows.map(({ cells }) => serialTime(cells[date[0]] ?? ""))
      : stamps.map((stamp) => stamp.date + stamp.clock),
  );
  const step = commonStep([...times]);
  const regular = [...times].filter((each) => times.has(each + step)).length;
  return step <= DAY / 2 && regular >= Math.max(3, times.size / 2)
    ? `the rows are ${durationText(step)} apart. ${advice}`
    : undefined;
}
