// Finds the columns of a table that tell the time, and reads them.
import type { Row } from "../tables/csv/records.ts";
import type { Table } from "../tables/outcomes/outcome-table.ts";
import { commonStep, DAY, HOUR, isTimestamp, MINUTE, parseTimestamp } from "./timestamps.ts";

export interface TimeColumns {
  /** One column, or those of the year, the month and the day. */
  readonly date: readonly number[];
  /** The time of day, the hour, or the number of the step within its day. */
  readonly clock?: number;
  readonly minute?: number;
}

/** For each row, the start of its step on the local clock, and that clock's offset from UTC or NaN. */
export interface Times {
  readonly starts: Float64Array;
  readonly offsets: Float64Array;
}

const ENDING = /(^|[ _-]|hour|time|interval|period)end(ing)?\b|^he$/i;
const EXCEL_END_OF_DAY = /^1899-12-31 00:00$/;
const HOUR_HEADER = /^(hours?|hr|h|he|hour[ _-]?(of[ _-]?day|end(ing)?|beginning|start(ing)?)|stunde|heure|hora)$/i;
const STEP_HEADER = /^((settlement|trading)[ _-]?)?(period|interval)$/i;

export const columnsOf = ({ date, clock, minute }: TimeColumns): number[] =>
  [...date, clock, minute].filter((column) => column !== undefined);

/** `chosen` is the column that the user named, and `skipped` one whose dates name periods. */
export function findTimeColumns({ header, rows }: Table, chosen?: number, skipped?: number): TimeColumns | undefined {
  const opening = rows.slice(0, 200);
  const cellsOf = (column: number): string[] => opening.flatMap(({ cells }) => cells[column] || []);
  const mostly = (column: number, test: (cell: string) => boolean): boolean =>
    2 * cellsOf(column).filter(test).length > cellsOf(column).length;
  const called = (name: RegExp): number | undefined => [...header.cells.keys()].find((c) => name.test(header.cells[c]));
  const dated = (c: number): boolean =>
    mostly(
      c,
      (cell) =>
        isTimestamp(cell) &&
        (!/^[\d.]{1,7}$|^\d+\.?\d*$/.test(cell) || c === chosen || /date|time|day/i.test(header.cells[c])),
    );
  const hasClock = (c: number): boolean =>
    cellsOf(c).some((cell) => Boolean((parseTimestamp(cell, true) ?? parseTimestamp(cell, false))?.clock));
  const stamped = (chosen === undefined ? [...header.cells.keys()] : [chosen]).filter((c) => c !== skipped && dated(c));
  const whole = stamped.find(hasClock);
  if (whole !== undefined) return { date: [whole] };
  const parts = [/^(year|yr)$/i, /^(month|mo)$/i, /^(day|dy)$/i].flatMap((name) => called(name) ?? []);
  if (stamped.length === 0 && parts.length < 3) return undefined;
  const clock =
    [...header.cells.keys()].find((c) => mostly(c, (cell) => /^\d\d?:\d\d/.test(cell))) ??
    [called(HOUR_HEADER), called(STEP_HEADER), called(/^time$/i)].find(
      (c) => c !== undefined && mostly(c, (cell) => /^\d{1,3}$/.test(cell)),
    );
  const minute = clock === undefined ? undefined : called(/^minutes?$/i);
  return { date: stamped.length > 0 ? [stamped[0]] : parts, clock, minute };
}

/** Dates that fit both orders are read in the one that puts them closer together. */
function isDayFirst(table: Table, texts: readonly string[]): boolean {
  const dates = [
    ...new Set(texts.flatMap((text) => /(?<![\d/.-])\d\d?[-/.] ?\d\d?[-/.] ?\d{2,4}/.exec(text)?.[0] ?? [])),
  ];
  const [dayFirst, monthFirst] = [true, false].map((order) =>
    dates.flatMap((date) => parseTimestamp(date, order)?.date ?? []),
  );
  if (dayFirst.length !== monthFirst.length) return dayFirst.length > monthFirst.length;
  const differs = dayFirst.findIndex((date, n) => date !== monthFirst[n]);
  if (differs < 0 || dates[0].includes(".")) return true;
  const span = (times: readonly number[]): number => Math.max(...times) - Math.min(...times);
  const chosen = span(dayFirst) <= span(monthFirst);
  table.warn(
    `"${dates[differs]}" is read with the ${chosen ? "day" : "month"} first. If that is wrong, write dates as 2025-03-01`,
  );
  return chosen;
}

/** The time of day of each row, from a column that counts hours or steps from 0 or from 1. */
function countedClock(table: Table, { minute }: TimeColumns, column: number): (row: Row) => number {
  const counts = [...new Set(table.rows.map((row) => table.number(row, column)))].sort((a, b) => a - b);
  const name = table.header.cells[column];
  const most = counts[counts.length - 1];
  const hourly = !STEP_HEADER.test(name) && most <= 25;
  const first = counts[0] > 0 && (!hourly || most >= 24 || ENDING.test(name)) ? 1 : 0;
  // A day on which the clocks go back has an hour's steps more.
  const perDay = hourly ? 24 : (most + 1 - first) % 25 === 0 ? ((most + 1 - first) * 24) / 25 : most + 1 - first;
  const step = DAY / perDay;
  const width = hourly && first === 1 && minute === undefined && counts.length > 1 ? commonStep(counts) : first;
  return (row) => {
    const clock =
      (table.number(row, column) - width) * step + (minute === undefined ? 0 : table.number(row, minute) * MINUTE);
    if (clock >= 0 && clock < DAY + HOUR) return clock;
    throw table.error(row, column, `${row.cells[column]} is not a time of day`);
  };
}

/** A row beyond the 24th hour of its day gets the start NaN. */
export function readTimes(table: Table, columns: TimeColumns, stamps?: "start" | "end"): Times {
  const { date, clock } = columns;
  const { rows, header } = table;
  const written = clock !== undefined && rows.some(({ cells }) => cells[clock]?.includes(":"));
  const counted = clock === undefined || written ? undefined : countedClock(table, columns, clock);
  const texts = rows.map((row) => {
    const day = date.map((column) => table.text(row, column)).join("-");
    return written
      ? `${day.replace(/[ T]00:00(:00)?$/, "")} ${table.text(row, clock).replace(EXCEL_END_OF_DAY, "24:00")}`
      : day;
  });
  const dayFirst = /^\d{4}/.test(texts[0]) || isDayFirst(table, texts);
  const [starts, offsets] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  let ending = !counted && ENDING.test(header.cells[clock ?? date[0]]) && (written || texts[0].includes(":"));
  for (const [n, row] of rows.entries()) {
    const stamp = parseTimestamp(texts[n], dayFirst);
    if (!stamp) throw table.error(row, date[0], `"${texts[n]}" is not a date and time`, "Write it as 2025-03-01 14:00");
    const within = counted?.(row) ?? stamp.clock;
    ending ||= stamp.clock === DAY;
    starts[n] = stamp.date + within;
    offsets[n] = stamp.offset;
    if (!counted || within < DAY) continue;
    starts[n] = NaN;
    table.warn(`${texts[n]} has 25 hours, and line ${row.line}, which is in the last of them, is left out`);
  }
  const step = (stamps && !counted ? stamps === "end" : ending) ? commonStep(starts) || 0 : 0;
  return { starts: starts.map((time) => time - step), offsets };
}
