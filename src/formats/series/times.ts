// Reads the time of each row of a table.
import type { Table } from "../tables/outcomes/outcome-table.ts";
import { numberedStarts } from "./numbered-steps.ts";
import { namesAnEnd, namesAStart, type TimeColumns } from "./time-columns.ts";
import {
  DAY,
  HOUR,
  MINUTE,
  parseTimestamp,
  REPEAT_MARK,
  serialTime,
  spelledClocks,
  type Timestamp,
  timeText,
} from "./timestamps.ts";

export type Edge = "start" | "end";

export interface Times {
  /** For each row, its time on the local clock, or NaN if the row is left out. */
  readonly readings: Float64Array;
  /** For each row, that clock's offset from UTC, or NaN. */
  readonly offsets: Float64Array;
  /** Which end of its step a time marks, if the file shows it. */
  readonly edge: Edge | undefined;
  /** Whether the file leaves no room for another `edge`, as ranges and numbered steps do. */
  readonly certain: boolean;
  /** The rows that the file shows to be in the second pass of a repeated hour. */
  readonly repeats: ReadonlySet<number>;
}

const EXCEL_END_OF_DAY = /^1899-12-31 00:00$/;
const UTC_HEADER = /(?<![a-z])(utc|gmt)(?![a-z]| ?[+-])/i;
const TIGHT_RANGE = /(?<![\d:])(\d\d?):(\d\d)-(\d\d?):(\d\d)$/;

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

/** `00:00-01:00` is a range if its second half moves with its first, and otherwise a time with an offset. */
function withRangesSpaced(texts: readonly string[]): readonly string[] {
  const [ends, lengths] = [new Set<number>(), new Set<number>()];
  for (const text of texts) {
    const [, hour, minute, endHour, endMinute] = TIGHT_RANGE.exec(text)?.map(Number) ?? [];
    if (!Number.isFinite(hour)) continue;
    const end = endHour * HOUR + endMinute * MINUTE;
    ends.add(end);
    lengths.add((end - hour * HOUR - minute * MINUTE + DAY) % DAY);
  }
  return lengths.size < ends.size ? texts.map((text) => text.replace(TIGHT_RANGE, "$1:$2 - $3:$4")) : texts;
}

/** A mark on rows whose times all come without it too is one of the repeated hour, and not of the whole summer. */
function markedRepeats(readings: Float64Array, marked: (row: number) => boolean): number[] {
  const rows = [...readings.keys()].filter(marked);
  if (rows.length === 0) return rows;
  const plain = new Set(readings.filter((_, n) => !marked(n)));
  return rows.every((n) => plain.has(readings[n])) ? rows : [];
}

/** Some files close each day with `23:59`, or with `00:00` under the same date, where they mean `24:00`. */
function withDayEnds(stamps: readonly Timestamp[]): readonly Timestamp[] {
  const almost = ({ clock }: Timestamp): boolean => clock >= DAY - MINUTE;
  const wraps = ({ date, clock }: Timestamp, n: number): boolean =>
    clock === 0 && n > 0 && stamps[n - 1].date === date && stamps[n - 1].clock >= DAY - 3 * HOUR;
  const closes = stamps.some(almost) ? almost : wraps;
  const plain = ({ clock }: Timestamp): boolean => clock > 0 && clock % (5 * MINUTE) === 0;
  if (!stamps.some(plain) || !stamps.every((stamp, n) => plain(stamp) || closes(stamp, n))) return stamps;
  return stamps.map((stamp, n) => (closes(stamp, n) ? { ...stamp, clock: DAY } : stamp));
}

export function readTimes(table: Table, columns: TimeColumns): Times {
  const { date, clock, flag, serial } = columns;
  const { rows, header } = table;
  const clocks = clock === undefined ? [] : rows.map((row) => table.text(row, clock));
  const written = clocks.some((cell) => cell.includes(":")) ? clocks : spelledClocks(clocks);
  const texts = withRangesSpaced(
    rows.map((row, n) => {
      const cells = date.map((column) => table.text(row, column));
      const time = serial ? serialTime(cells[0]) : NaN;
      const parts = cells.length > 1 ? cells.map((cell) => cell.replace(/[.,]0+$/, "")) : cells;
      const day = Number.isNaN(time) ? parts.join("-") : timeText(time);
      return written ? `${day.replace(/[ T]00:00(:00)?$/, "")} ${written[n].replace(EXCEL_END_OF_DAY, "24:00")}` : day;
    }),
  );
  const dayFirst = /^\d{4}/.test(texts[0]) || isDayFirst(table, texts);
  const parsed = texts.map((text, n) => {
    const stamp = parseTimestamp(text, dayFirst);
    if (stamp) return stamp;
    throw table.error(rows[n], date[0], `"${text}" is not a date and time`, "Write it as 2025-03-01 14:00");
  });
  const stamps = withDayEnds(parsed);
  const dates = stamps.map((stamp) => stamp.date);
  const numbered = clock === undefined || written ? undefined : numberedStarts(table, columns, clock, dates);
  const readings = numbered?.starts ?? Float64Array.from(stamps, (stamp) => stamp.date + stamp.clock);

  const name = header.cells[clock ?? date[0]];
  // Some files name the zone only around a change of the clocks.
  const partly = stamps.some(({ offset }) => Number.isNaN(offset));
  const unstated = UTC_HEADER.test(name) ? 0 : NaN;
  const offsets = Float64Array.from(stamps, ({ offset, named }) =>
    Number.isNaN(offset) || (named && partly) ? unstated : offset,
  );
  const marked = (n: number): boolean =>
    stamps[n].marked ||
    (flag !== undefined && /^(y|yes|true|1)$/i.test(rows[n].cells[flag] ?? "")) ||
    (numbered !== undefined && clock !== undefined && REPEAT_MARK.test(rows[n].cells[clock]));
  const certain = numbered !== undefined || stamps.some(({ range }) => range);
  const ending =
    stamps.some((stamp) => stamp.clock === DAY) || (namesAnEnd(name) && stamps.some((stamp) => stamp.clock > 0));
  return {
    readings,
    offsets,
    edge: certain ? "start" : ending ? "end" : namesAStart(name) ? "start" : undefined,
    certain,
    repeats: new Set([...(numbered?.repeats ?? []), ...markedRepeats(readings, marked)]),
  };
}
