import { defineKind } from "../../../task/ref.ts";
import type { TimedFlight } from "./bts-flights.ts";
import { type Leg, packSchedule, PERIOD_MINUTES, type Schedule, type Turn } from "./schedule.ts";

/** On every day, period 0 starts when the clocks of `zone` show `startHour`. */
interface Clock {
  readonly zone: string;
  readonly startHour: number;
}

/** A day's flights, with what it takes to give them weather and capacities. */
export interface Timetable {
  readonly schedule: Schedule;
  /** The airports that are to have weather and a capacity, sorted by code. */
  readonly hubs: readonly { readonly code: string; readonly zone: string }[];
  readonly clock: Clock;
}

export const timetableKind = defineKind<Timetable>("timetable");

/** In periods. */
export interface Limits {
  readonly minConnection: number;
  readonly maxDelay: number;
}

/** Two successive flights of one aircraft. */
export interface Pair {
  readonly first: TimedFlight;
  readonly second: TimedFlight;
  readonly verdict: "connected" | "apart" | "overlapping";
}

function verdictOn(first: TimedFlight, second: TimedFlight): Pair["verdict"] {
  if (first.destination !== second.origin) return "apart";
  return second.departure < first.arrival ? "overlapping" : "connected";
}

/** A flight whose name is taken gets `#2`, `#3`, … after it. */
function distinctNames(flights: readonly TimedFlight[]): string[] {
  const uses = new Map<string, number>();
  return flights.map(({ name }) => {
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return use === 1 ? name : `${name}#${use}`;
  });
}

/** `start` is the instant at which period 0 begins. */
export function buildSchedule(
  unordered: readonly TimedFlight[],
  start: number,
  { minConnection, maxDelay }: Limits,
): { schedule: Schedule; pairs: Pair[] } {
  const flights = unordered.toSorted(
    (a, b) => a.departure - b.departure || Number(a.name > b.name) - Number(a.name < b.name),
  );
  const codes = [...new Set(flights.flatMap(({ origin, destination }) => [origin, destination]))];
  const names = distinctNames(flights);
  const period = (instant: number): number => Math.floor((instant - start) / PERIOD_MINUTES);
  const legs = flights.map((flight, f): Leg => ({
    name: names[f],
    origin: codes.indexOf(flight.origin),
    destination: codes.indexOf(flight.destination),
    departure: period(flight.departure),
    arrival: period(flight.arrival),
    maxDepartureDelay: maxDelay,
    maxArrivalDelay: maxDelay,
  }));

  const latest = new Map<string, number>();
  const pairs: Pair[] = [];
  const turns: Turn[] = [];
  for (const [to, second] of flights.entries()) {
    if (second.tail === undefined) continue;
    const from = latest.get(second.tail);
    latest.set(second.tail, to);
    if (from === undefined) continue;
    const verdict = verdictOn(flights[from], second);
    pairs.push({ first: flights[from], second, verdict });
    // A turn that the airline scheduled is possible, however short.
    const minimum = Math.min(minConnection, legs[to].departure - legs[from].arrival);
    if (verdict === "connected") turns.push({ from, to, minimum });
  }
  return { schedule: packSchedule(codes, legs, turns), pairs };
}
