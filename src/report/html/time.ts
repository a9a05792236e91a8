// What the outcomes are in time: days, weeks or years, and when each began.
import type { Outcomes, Periods } from "../../model/outcomes.ts";
import { count, rounded, whole } from "./words.ts";

export const DAY = 86_400_000;

export interface Time {
  /** What to call one outcome. */
  readonly noun: string;
  /** When each outcome begins, if every id is a date. */
  readonly starts?: readonly number[];
  /** The days in one outcome, and those that all of them stand for. */
  readonly length?: number;
  readonly days?: number;
}

function startOf(id: string): number {
  const [, date, clock = "00:00"] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::\d\d)?(?:Z|[+-][\d:]+)?)?$/.exec(id) ?? [];
  return date === undefined ? NaN : Date.parse(`${date}T${clock}Z`);
}

const NOUNS = new Map([
  [1, "day"],
  [7, "week"],
  [365, "year"],
  [366, "year"],
]);

/** The days in a period. Part of a history stands for all of it, so they are not simply its share of the days. */
function lengthOf({ days, times }: Periods, gap: number): number | undefined {
  if (days === undefined) return undefined;
  const stamps = times[0].split("\n");
  const [first, second] = stamps.slice(0, 2).map((stamp) => startOf(stamp.replace("\t", " ")));
  if (second > first) return (stamps.length * (second - first)) / DAY;
  return Number.isFinite(gap) && days / times.length > gap ? (gap === 1 ? 1 : undefined) : days / times.length;
}

export function timeOf({ ids, periods }: Outcomes, statedLength?: number): Time {
  const times = ids.map(startOf);
  const starts = times.every(Number.isFinite) ? times : undefined;
  const sorted = starts?.toSorted((a, b) => a - b) ?? [];
  const gap = sorted.slice(1).reduce((least, time, n) => Math.min(least, (time - sorted[n]) / DAY), Infinity);
  const spacing = NOUNS.has(gap) ? gap : undefined;
  const length = statedLength ?? (periods ? lengthOf(periods, gap) : spacing);
  return {
    noun: NOUNS.get(length ?? 0) ?? (periods ? "period" : "outcome"),
    starts,
    length,
    days: periods?.days ?? (length === undefined ? undefined : length * ids.length),
  };
}

export const inDays = (days: number): string =>
  days >= 99.5 ? `${whole(days)} days` : rounded(days) === "1" ? count(1, "day") : `${rounded(days)} days`;
