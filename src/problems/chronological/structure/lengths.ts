// What each step weighs. A file does not say, but costs and the entries in sums and in states' equations grow with it.
import type { Chronology } from "../../../model/chronology.ts";
import { groupBy } from "../../../math/groups.ts";
import { timedEntries, type Timeline } from "./timeline.ts";

type Found = Pick<Chronology, "columns" | "rows" | "limits" | "breaks" | "times">;

const HOUR = 3_600_000;
/** Files may round their numbers to six digits. */
const TOLERANCE = 1e-4;

/** Each has a number for each step, which is 0 where there is none. */
function sequencesOf(timeline: Timeline, { columns, rows, limits }: Found): Float64Array[] {
  const { model, byRow, family, step, steps } = timeline;
  const entriesOf = (some: Iterable<number>): Float64Array[] => {
    const byFamily = new Map<number, Float64Array>();
    for (const i of some) {
      for (const e of i < 0 ? [] : timedEntries(timeline, i)) {
        const j = byRow.columns[e];
        if (columns[family[j]].kind === "state") continue;
        const sequence = byFamily.get(family[j]) ?? new Float64Array(steps);
        byFamily.set(family[j], sequence);
        sequence[step[j]] = Math.abs(byRow.values[e]);
      }
    }
    return [...byFamily.values()];
  };
  return [
    ...columns.map(({ members }) => Float64Array.from(members, (j) => (j < 0 ? 0 : Math.abs(model.columns.cost[j])))),
    ...entriesOf(limits),
    ...rows.flatMap(({ kind, members }) => (kind === "state" ? entriesOf(members) : [])),
  ].filter((sequence) => sequence.some((value) => value > 0));
}

/** The hours until the next timestamp, and those since the one before. */
function gapsOf(times: Float64Array): Float64Array[] {
  const gap = (t: number): number => (times[t + 1] - times[t]) / HOUR;
  return [0, -1].map((side) => times.map((_, t) => [gap(t + side), gap(t - 1 - side)].find((hours) => hours > 0) ?? 1));
}

/** The candidate to which most sequences are in proportion between the breaks. The simplest wins a tie. */
export function findLengths(timeline: Timeline, found: Found): Float64Array {
  const sequences = sequencesOf(timeline, found);
  const breaks = new Set(found.breaks);
  const follows = (sequence: Float64Array, lengths: Float64Array): boolean => {
    let rate = 0;
    return sequence.every((value, t) => {
      if (breaks.has(t)) rate = 0;
      rate ||= value / lengths[t];
      return value === 0 || Math.abs(value / lengths[t] - rate) <= TOLERANCE * rate;
    });
  };
  const own = sequences
    .filter((sequence) => !sequence.includes(0))
    .map((sequence) => {
      const least = sequence.reduce((a, b) => Math.min(a, b));
      return sequence.map((value) => Number((value / least).toPrecision(14)));
    });
  const commonest = groupBy(own, (lengths) =>
    lengths.reduce((sum, value, t) => sum + value * Math.sqrt(t + 1), 0).toPrecision(4),
  )
    .sort((a, b) => b.length - a.length)
    .slice(0, 4)
    .map(([lengths]) => lengths);
  const plain = [new Float64Array(timeline.steps).fill(1), ...(found.times ? gapsOf(found.times) : [])];
  const candidates = [...plain, ...commonest];
  // A sequence is no evidence for itself.
  const scores = candidates.map(
    (lengths, n) => sequences.filter((one) => follows(one, lengths)).length - Number(n >= plain.length),
  );
  return candidates[scores.indexOf(Math.max(...scores))];
}
