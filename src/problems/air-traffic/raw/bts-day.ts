// Finds one day's rows in on-time data from the US Bureau of Transportation Statistics.
import { UserError, type Place } from "../../../task/errors.ts";
import type { Row } from "../../../formats/tables/csv/records.ts";
import { InputTable } from "../../../formats/tables/table.ts";
import { readText } from "../../../formats/text.ts";
import type { SourceFile } from "../../../task/task.ts";
import { dateIn, type DateOrder, possibleDates } from "./dates.ts";
import { isoDate } from "./time.ts";

/** Headers match whatever their case and underscores, so `crs_dep_time` is also `CRSDepTime`. */
const LAYOUT = {
  required: { flight_date: ["fl_date", "date"], origin: [], dest: ["destination"], crs_dep_time: [] },
  optional: {
    crs_arr_time: [],
    crs_elapsed_time: ["crs_elapsed_min"],
    carrier: [
      "op_unique_carrier",
      "reporting_airline",
      "operating_airline",
      "op_carrier",
      "unique_carrier",
      "iata_code_reporting_airline",
      "mkt_unique_carrier",
      "airline_code",
    ],
    flight_number: [
      "op_carrier_fl_num",
      "flight_number_reporting_airline",
      "flight_number_operating_airline",
      "mkt_carrier_fl_num",
      "fl_num",
      "fl_number",
      "flight_num",
    ],
    tail_number: ["tail_num"],
    cancelled: ["canceled"],
  },
};

export type BtsTable = InputTable<keyof typeof LAYOUT.required, keyof typeof LAYOUT.optional>;

/** More than any one day with all of BTS's columns. A month is over 250 MB, and too large to hold as cells. */
const LARGE_TEXT = 20e6;
const DATE_LIKE = /\b(?:\d{4}-\d\d-\d\d|\d\d?\/\d\d?\/\d{4})/g;

/** Empties the lines that name only other dates, bar the first to name each. Line numbers stay as they are. */
function withoutOtherDates(text: string, date: number): string {
  const wanted = new Map<string, boolean>();
  const keeps = (written: string): boolean => {
    const known = wanted.get(written);
    if (known === undefined) wanted.set(written, possibleDates(written).dates.includes(date));
    return known ?? true;
  };
  return text
    .split("\n")
    .map((line) => ((line.match(DATE_LIKE)?.some(keeps) ?? true) ? line : ""))
    .join("\n");
}

function openTable(file: SourceFile, date: number | undefined): BtsTable {
  const text = readText(file);
  if (text.length < LARGE_TEXT) return new InputTable(file, LAYOUT);
  if (date !== undefined) return new InputTable({ ...file, bytes: Buffer.from(withoutOtherDates(text, date)) }, LAYOUT);
  const reason = "this file is too large to be a single day";
  throw new UserError({ place: { file: file.name }, reason, hint: 'Choose a day with "date"' });
}

/** One file's rows on the day that is wanted, or all of them if none is. */
export interface DayPart {
  readonly table: BtsTable;
  readonly rows: readonly Row[];
  /** Every day that the file holds. */
  readonly dates: readonly number[];
}

export function readDayPart(file: SourceFile, wanted: number | undefined, order: DateOrder | undefined): DayPart {
  const table = openTable(file, wanted);
  if (table.rows.length === 0) throw table.error(table.header, undefined, "there are no flights below this header");
  const column = table.column("flight_date");
  const dateOfText = new Map<string, number>();
  const dates = table.rows.map((row) => {
    const date = dateOfText.get(row.cells[column]) ?? dateIn(table, row, column, order).date;
    dateOfText.set(row.cells[column], date);
    return date;
  });
  const rows = table.rows.filter((_, r) => wanted === undefined || dates[r] === wanted);
  return { table, rows, dates: [...new Set(dates)] };
}

/** Where a mistake that concerns all the files is. */
export const placeOf = (parts: readonly DayPart[]): Place | undefined =>
  parts.length === 1 ? { file: parts[0].table.file } : undefined;

/** `wanted` may be left out if the files hold one day. */
export function dayOf(parts: readonly DayPart[], wanted: number | undefined): number {
  const dates = [...new Set(parts.flatMap((part) => part.dates))].sort((a, b) => a - b);
  if (wanted === undefined ? dates.length === 1 : dates.includes(wanted)) return wanted ?? dates[0];
  const days = dates.map(isoDate);
  const held = days.length === 1 ? `only ${days[0]}` : `${days.length} days, from ${days[0]} to ${days.at(-1)}`;
  const holder = parts.length === 1 ? "the file holds" : `the ${parts.length} files of "path" hold`;
  throw new UserError({
    place: placeOf(parts),
    reason: `${wanted === undefined ? "" : `there is no flight on ${isoDate(wanted)}: `}${holder} ${held}`,
    hint: 'Choose a day with "date"',
  });
}
