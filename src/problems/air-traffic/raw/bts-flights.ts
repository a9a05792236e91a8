// Turns rows of BTS data, in each airport's local time, into flights on one time line.
import type { Row } from "../../../formats/tables/csv/records.ts";
import type { BtsTable } from "./bts-day.ts";
import { isMissing, timeOfDay } from "./dates.ts";
import { DAY_MINUTES, floorTo, type Zone } from "./time.ts";

/** `departure` and `arrival` are instants. */
export interface TimedFlight {
  readonly name: string;
  /** Its file and line. */
  readonly place: string;
  readonly origin: string;
  readonly destination: string;
  readonly departure: number;
  readonly arrival: number;
  readonly tail: string | undefined;
  readonly cancelled: boolean;
  /** The arrival time is not the departure time plus the elapsed time, as when a time zone is wrong. */
  readonly inconsistent: boolean;
}

const UNKNOWN_TAIL = /^(UNKNOWN?|0+)$/;

/** The first instant after `departure` at which the zone's clocks show this time. */
function nextTime(zone: Zone, minutes: number, departure: number): number {
  let wall = floorTo(DAY_MINUTES, departure + zone.offset(departure)) + (minutes % DAY_MINUTES);
  while (zone.instant(wall) <= departure) wall += DAY_MINUTES;
  return zone.instant(wall);
}

export function flightReader(
  table: BtsTable,
  date: number,
  zoneOf: (airport: string) => Zone | undefined,
): (row: Row) => TimedFlight {
  const [originColumn, destinationColumn] = [table.column("origin"), table.column("dest")];
  const departureColumn = table.column("crs_dep_time");
  const [arrivalColumn, elapsedColumn, carrierColumn, numberColumn, tailColumn, cancelledColumn] = (
    ["crs_arr_time", "crs_elapsed_time", "carrier", "flight_number", "tail_number", "cancelled"] as const
  ).map((name) => table.optionalColumn(name));

  return (row) => {
    const has = (column: number | undefined): column is number => column !== undefined && !isMissing(row.cells[column]);
    const text = (column: number | undefined): string =>
      has(column) ? row.cells[column].normalize("NFKC").toUpperCase() : "";
    const airport = (column: number): [string, Zone] => {
      const code = table.text(row, column).toUpperCase();
      const zone = zoneOf(code);
      if (!zone) throw table.error(row, column, `${code} has no time zone`, 'Add it to the "time-zones" file');
      return [code, zone];
    };
    const time = (column: number): number => {
      const minutes = timeOfDay(table.text(row, column));
      if (minutes !== undefined) return minutes;
      throw table.error(row, column, `"${row.cells[column]}" is not a time of day`, "Write it as in 0635 or 06:35");
    };

    const [[origin, originZone], [destination, destinationZone]] = [airport(originColumn), airport(destinationColumn)];
    const departure = originZone.instant(date + time(departureColumn));
    const byClock = has(arrivalColumn) ? nextTime(destinationZone, time(arrivalColumn), departure) : undefined;
    // BTS has the odd elapsed time that is negative.
    const elapsed = has(elapsedColumn) ? Math.round(table.number(row, elapsedColumn)) : 0;
    if (elapsed > DAY_MINUTES)
      throw table.error(row, elapsedColumn, `a flight of ${elapsed} minutes is over a day long`);
    const arrival = elapsed > 0 ? departure + elapsed : byClock;
    if (arrival === undefined) {
      throw table.error(row, arrivalColumn, "this flight has neither a CRS_ARR_TIME nor a CRS_ELAPSED_TIME");
    }
    const tail = text(tailColumn);
    const number = text(carrierColumn) + text(numberColumn).replace(/[.,]0+$/, "");
    return {
      name: [number, origin, destination].filter(Boolean).join("-"),
      place: `${table.file}:${row.line}`,
      origin,
      destination,
      departure,
      arrival,
      tail: tail === "" || UNKNOWN_TAIL.test(tail) ? undefined : tail,
      cancelled: has(cancelledColumn) && table.number(row, cancelledColumn) !== 0,
      inconsistent: byClock !== undefined && byClock !== arrival,
    };
  };
}
