// When a row of weather was observed, from whichever columns say so.
import type { Row } from "../../../formats/tables/csv/records.ts";
import type { InputTable } from "../../../formats/tables/table.ts";
import { dateIn, type DateOrder, timeOfDay } from "./dates.ts";
import { floorTo, midnight, type Zone } from "./time.ts";

export const TIME_COLUMNS = {
  year: [],
  month: [],
  day: [],
  date: ["timestamp", "datetime", "valid"],
  time: [],
  hour: [],
  hour_ending: [],
  utc_offset: [],
};

export type Hours = "utc" | "local" | "local-standard";

/** The year given to a typical one. It has no leap day. */
export const TYPICAL_YEAR = 2001;

type Table = InputTable<string, string>;

/** A wall time, and the minutes that its clock is ahead of UTC if the row says so. */
interface Stamp {
  readonly wall: number;
  readonly offset?: number;
}

function whole(table: Table, row: Row, column: number, least: number, most: number): number {
  const value = table.number(row, column);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw table.error(row, column, `${row.cells[column]} is not a whole number from ${least} to ${most}`);
}

function timeAfter(date: number, text: string, table: Table, row: Row, column: number): Stamp {
  const [, clock = "", utc, sign, hours, minutes = "0"] =
    /^(.*?) ?(?:(Z|UTC)|([+-])(\d\d):?(\d\d)?)?$/.exec(text) ?? [];
  const time = clock.length > 2 ? timeOfDay(clock) : undefined;
  if (time === undefined) {
    const reason = `"${row.cells[column]}" has no time of day`;
    throw table.error(row, column, reason, 'Write it as in 2024-09-06 14:00, or add a column "hour"');
  }
  const offset = sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) : undefined;
  return { wall: date + time, offset: utc ? 0 : offset };
}

function stampReader(table: Table, order: DateOrder | undefined): { read: (row: Row) => Stamp; typical: boolean } {
  const [year, month, day, date, time, hour, ending] = "year month day date time hour hour_ending"
    .split(" ")
    .map((name) => table.optionalColumn(name));
  const dated = date ?? (month === undefined || day === undefined ? time : undefined);
  const timed = ending ?? hour ?? (time === dated ? undefined : time);

  const dayOf = (row: Row): { date: number; rest: string } => {
    if (dated !== undefined) return dateIn(table, row, dated, order);
    if (month === undefined || day === undefined || timed === undefined) {
      const hint = 'Give it a column "timestamp", or "date" and "hour", or "year", "month", "day" and "hour"';
      throw table.error(table.header, undefined, "no columns say when each row was observed", hint);
    }
    const y = year === undefined ? TYPICAL_YEAR : whole(table, row, year, 1900, 2200);
    const start = midnight(y, whole(table, row, month, 1, 12), whole(table, row, day, 1, 31));
    if (start !== undefined) return { date: start, rest: "" };
    throw table.error(
      row,
      day,
      `month ${row.cells[month]} of ${year === undefined ? "a typical year" : y} has no such day`,
    );
  };

  const read = (row: Row): Stamp => {
    const { date: start, rest } = dayOf(row);
    if (ending !== undefined) return { wall: start + 60 * (whole(table, row, ending, 1, 24) - 1) };
    if (hour !== undefined) return { wall: start + 60 * whole(table, row, hour, 0, 23) };
    return timeAfter(start, timed === undefined ? rest : table.text(row, timed), table, row, timed ?? dated ?? 0);
  };
  return { read, typical: dated === undefined && year === undefined };
}

/** Reads the instant at which a row's hour starts. An offset in the row itself counts before `hours`. */
export function hourReader(
  table: Table,
  hours: Hours | undefined,
  order: DateOrder | undefined,
): { hourOf: (row: Row, zone: Zone) => number; typical: boolean } {
  const { read, typical } = stampReader(table, order);
  const offsetColumn = table.optionalColumn("utc_offset");
  const statedOffset = (row: Row): number | undefined => {
    if (offsetColumn === undefined) return undefined;
    const offset = table.number(row, offsetColumn);
    if (Math.abs(offset) <= 14 && Number.isInteger(4 * offset)) return 60 * offset;
    throw table.error(row, offsetColumn, `${row.cells[offsetColumn]} is not an offset from UTC in hours`);
  };
  const hourOf = (row: Row, zone: Zone): number => {
    const { wall, offset = statedOffset(row) } = read(row);
    const start = floorTo(60, wall);
    if (offset !== undefined) return start - offset;
    if (hours === "utc") return start;
    if (hours === "local") return zone.instant(start);
    if (hours === "local-standard") return start - zone.standardOffset(start);
    const hint = 'Set "hours" to utc, local or local-standard';
    throw table.error(row, undefined, "nothing says which time zone this row's time is in", hint);
  };
  return { hourOf, typical };
}
