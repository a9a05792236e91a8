// Reads the time of day from a column that numbers the hours or the steps of each day.
import type { Row } from "../tables/csv/records.ts";
import type { Table } from "../tables/outcomes/outcome-table.ts";
import { changingHour, clocksMayChange, clocksMayGoForward } from "./clock-changes.ts";
import { namesAnEnd, namesSteps, type TimeColumns } from "./time-columns.ts";
import { commonStep, dateText, DAY, HOUR, MINUTE, REPEAT_MARK } from "./timestamps.ts";

/** For each row, how long after midnight its step starts if the clocks do not change, and the length of one number. */
function elapsed(table: Table, { minute, part }: TimeColumns, column: number): { spans: number[]; step: number } {
  const { rows } = table;
  const numberIn = (row: Row): number => {
    const bare = row.cells[column]?.replace(REPEAT_MARK, "") ?? "";
    return /^\d+$/.test(bare) ? Number(bare) : table.number(row, column);
  };
  const distinct = (numbers: readonly number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);
  const numbers = rows.map(numberIn);
  const counts = distinct(numbers);
  const name = table.header.cells[column];
  const most = counts[counts.length - 1];
  const hourly = !namesSteps(name) && most <= 25;
  const first = counts[0] > 0 && (!hourly || most >= 24 || namesAnEnd(name)) ? 1 : 0;
  const longest = most + 1 - first;
  // The longest day may be one on which the clocks change.
  const hours = [25, 23].find((each) => longest % each === 0) ?? 24;
  const step = hourly ? HOUR : (hours * HOUR) / longest;

  const finer = minute ?? part;
  const width = hourly && first === 1 && finer === undefined && counts.length > 1 ? commonStep(counts) : first;
  const within = rows.map((row) => (finer === undefined ? 0 : table.number(row, finer)));
  const parts = distinct(within);
  const last = parts[parts.length - 1];
  // Minutes that run to 60 mark ends, as in EPW files.
  const origin = minute === undefined || (first === 1 && last === 60) ? parts[0] : 0;
  const unit = minute === undefined ? HOUR / (last + 1 - origin) : MINUTE;
  const spans = rows.map((row, n) => {
    const span = (numbers[n] - width) * step + (within[n] - origin) * unit;
    if (span >= 0 && span < DAY + HOUR) return span;
    throw table.error(row, column, `${row.cells[column]} is not a time of day`);
  });
  return { spans, step };
}

/**
 * The start of each row's step, and the rows in the second pass of a repeated hour. On a day of 23 or 25 hours the
 * numbers mostly run on, so that those after the night's change are an hour off the clock.
 */
export function numberedStarts(
  table: Table,
  columns: TimeColumns,
  column: number,
  dates: ArrayLike<number>,
): { starts: Float64Array; repeats: Set<number> } {
  const { spans, step } = elapsed(table, columns, column);
  const hoursOf = new Map<number, Set<number>>();
  for (const [n, span] of spans.entries())
    hoursOf.set(dates[n], (hoursOf.get(dates[n]) ?? new Set<number>()).add(Math.floor(span / HOUR)));
  // Some markets keep each hour's number: the short day lacks one, and the repeated hour is called 25.
  const keepsNumbers =
    [...hoursOf].some(
      ([date, hours]) => clocksMayGoForward(date) && hours.size === 23 && !(hours.has(1) && hours.has(2)),
    ) ||
    spans.some(
      (span, n) => span >= DAY && [n - 1, n + 1].some((near) => dates[near] === dates[n] && spans[near] < 3 * HOUR),
    );

  const repeats = new Set<number>();
  const starts = Float64Array.from(spans, (span, n) => {
    const date = dates[n];
    const hours = hoursOf.get(date) ?? new Set();
    const change = changingHour(date, step);
    if (hours.has(24) && clocksMayChange(date)) {
      const again = keepsNumbers ? DAY : change + HOUR;
      if (span < again) return date + span;
      if (span >= again + HOUR) return date + span - HOUR;
      repeats.add(n);
      return date + change + span - again;
    }
    if (span >= DAY) {
      table.warn(
        `${dateText(date)} has 25 hours, and line ${table.rows[n].line}, which is in the last of them, is left out`,
      );
      return NaN;
    }
    const short = !keepsNumbers && hours.size === 23 && !hours.has(23) && clocksMayGoForward(date);
    return date + span + (short && span >= change ? HOUR : 0);
  });
  return { starts, repeats };
}
