import { writeCsv } from "../../formats/tables/write.ts";
import { shiftedFlights } from "./first-stage.ts";
import type { Instance } from "./instance.ts";
import { PERIOD_MINUTES } from "./raw/schedule.ts";
import { DAY_MINUTES } from "./raw/time.ts";

/** Minutes since midnight, or NaN if the text is not a time such as "06:00". */
export function minutesOf(clock: string): number {
  const match = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(clock);
  return match ? 60 * Number(match[1]) + Number(match[2]) : NaN;
}

function clockTime(minutes: number): string {
  const days = Math.floor(minutes / DAY_MINUTES);
  const within = minutes - days * DAY_MINUTES;
  const clock = [Math.floor(within / 60), within % 60].map((part) => String(part).padStart(2, "0")).join(":");
  return days === 0 ? clock : `${clock} (${days > 0 ? "+" : ""}${days}d)`;
}

/** Each flight's old and new times, as CSV. Period 0 begins `start` minutes after midnight. */
export function timetable({ airports, flights }: Instance, shifts: Float64Array, start: number): string {
  const moved = shiftedFlights(flights, shifts);
  const names = ["old_departure", "old_arrival", "new_departure", "new_arrival"];
  return writeCsv(
    ["flight", "origin", "destination", "shift", ...names, ...names.map((name) => `${name}_time`)],
    flights.names.map((name, f) => {
      const periods = [flights.departure[f], flights.arrival[f], moved.departure[f], moved.arrival[f]];
      const clock = periods.map((period) => clockTime(start + PERIOD_MINUTES * period));
      return [name, airports[flights.origin[f]], airports[flights.destination[f]], shifts[f], ...periods, ...clock];
    }),
  );
}
