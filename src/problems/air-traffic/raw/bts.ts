import { UserError } from "../../../task/errors.ts";
import { suggest } from "../../../task/suggest.ts";
import type { Row } from "../../../formats/tables/csv/records.ts";
import type { SourceFile } from "../../../task/task.ts";
import { dayOf, placeOf, type BtsTable, type DayPart } from "./bts-day.ts";
import { flightReader, type TimedFlight } from "./bts-flights.ts";
import { isoDate, Zone } from "./time.ts";
import { buildSchedule, type Limits, type Pair, type Timetable } from "./timetable.ts";
import { readZones } from "./zones.ts";

interface BtsRequest extends Limits {
  readonly airports: readonly string[];
  readonly date: number | undefined;
  readonly clock: string | undefined;
  readonly startHour: number;
  readonly keepCancelled: boolean;
}

interface BtsReading {
  readonly timetable: Timetable;
  readonly counts: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

function sharedZone(hubs: Timetable["hubs"]): string {
  const zones = [...new Set(hubs.map(({ zone }) => zone))];
  if (zones.length === 1) return zones[0];
  throw new UserError({
    reason: `The airports are in several time zones (${zones.join(", ")}), but periods need one clock`,
    hint: 'Choose its zone with "clock"',
  });
}

const airportsOf = (table: BtsTable, row: Row): string[] =>
  [table.column("origin"), table.column("dest")].map((end) => table.text(row, end).toUpperCase());

function withoutRepeats(flights: readonly TimedFlight[]): TimedFlight[] {
  const keyed = flights.map((flight) => [`${flight.name} ${flight.departure} ${flight.tail}`, flight] as const);
  return [...new Map(keyed).values()];
}

/** A sentence on how many of something there are, with the place of the first. */
function notice(what: string, places: readonly string[]): string[] {
  return places.length === 0 ? [] : [`${what}: ${places.length}, the first at ${places[0]}.`];
}

export function readBts(parts: readonly DayPart[], zoneFile: SourceFile, request: BtsRequest): BtsReading {
  const date = dayOf(parts, request.date);
  const zoneOf = readZones(zoneFile);
  const codes = new Set(request.airports.map((code) => code.toUpperCase()));
  const listed = parts.flatMap(({ table, rows }) =>
    rows.filter((row) => airportsOf(table, row).some((code) => codes.has(code))).map(flightReader(table, date, zoneOf)),
  );
  // Without flight numbers, rows that look alike may well be different flights.
  const numbered = parts.every(
    ({ table, rows }) => rows.length === 0 || table.optionalColumn("flight_number") !== undefined,
  );
  const distinct = numbered ? withoutRepeats(listed) : listed;
  const flights = distinct.filter(({ cancelled }) => request.keepCancelled || !cancelled);

  const hubs = [...codes].sort().map((code) => {
    const zone = flights.some(({ origin, destination }) => origin === code || destination === code) && zoneOf(code);
    if (zone) return { code, zone: zone.name };
    const served = [...new Set(parts.flatMap(({ table, rows }) => rows.flatMap((row) => airportsOf(table, row))))];
    const reason = `no flight uses ${code} on ${isoDate(date)}`;
    throw new UserError({ place: placeOf(parts), reason, hint: suggest(code, served) });
  });
  const clock = { zone: request.clock ?? sharedZone(hubs), startHour: request.startHour };
  const { schedule, pairs } = buildSchedule(
    flights,
    new Zone(clock.zone).instant(date + 60 * clock.startHour),
    request,
  );

  const placesOf = (wanted: Pair["verdict"]): string[] =>
    pairs
      .filter(({ verdict }) => verdict === wanted)
      .map(({ first, second }) => `${second.place}, after ${first.place}`);
  const inconsistent = flights.filter((flight) => flight.inconsistent).map(({ place }) => place);
  const withoutTail = flights.filter(({ tail }) => tail === undefined).length;
  return {
    timetable: { schedule, hubs, clock },
    counts: {
      flights: flights.length,
      connections: schedule.connections.from.length,
      apart: placesOf("apart").length,
      overlapping: placesOf("overlapping").length,
      "no-tail": withoutTail,
      cancelled: distinct.filter(({ cancelled }) => cancelled).length,
      repeated: listed.length - distinct.length,
    },
    warnings: [
      ...(withoutTail === flights.length ? ["No flight has a tail number, so there are no connections."] : []),
      ...notice("Flights left unconnected because they depart before their aircraft arrives", placesOf("overlapping")),
      ...notice("Flights whose arrival and elapsed times disagree, as when a time zone is wrong", inconsistent),
    ],
  };
}
