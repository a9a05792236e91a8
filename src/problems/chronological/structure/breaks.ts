// The steps at which the model changes, so that no segment should reach across them.
import type { Chronology, RowFamily } from "../../../model/chronology.ts";
import { append } from "./indexed.ts";
import type { Spans } from "./rows.ts";
import { timedEntries, type Timeline } from "./timeline.ts";

type Found = Pick<Chronology, "columns" | "rows" | "limits">;

const stepsOf = (members: Int32Array): number[] => [...members.keys()].filter((t) => members[t] >= 0);

/** The edges of a family's steps, if it has no gaps. */
function edges(members: Int32Array): number[] {
  const steps = stepsOf(members);
  const [first, last] = [steps[0], steps[steps.length - 1]];
  return last - first + 1 === steps.length ? [first, last + 1] : [];
}

/** Where a chain starts, ends or restarts. */
function chainBreaks(timeline: Timeline, { members: rows, state = 0 }: RowFamily): number[] {
  const { byRow, family, families, steps } = timeline;
  const levels = families[state].members;
  const columnsOf = (t: number): number[] =>
    rows[t] < 0 ? [] : timedEntries(timeline, rows[t]).map((e) => byRow.columns[e]);
  const breaks: number[] = [];
  for (const t of stepsOf(levels)) {
    if (t + 1 < steps && levels[t + 1] < 0) breaks.push(t + 1);
    const own = columnsOf(t);
    if (t > 0 && own.includes(levels[t - 1])) continue;
    breaks.push(t);
    // A first row may just set the level, and leave the flows of its step free.
    const flows =
      t + 1 < steps ? columnsOf(t + 1).filter((j) => family[j] !== state && timeline.step[j] === t + 1) : [];
    const bare = own.every((j) => family[j] === state);
    if (rows[t] < 0 || (bare && flows.some((j) => families[family[j]].members[t] >= 0))) breaks.push(t + 1);
  }
  return breaks;
}

/** Where a family's rows take up or drop a column with no step. A coefficient that varies, and may be 0, does neither. */
function tieBreaks({ byRow, step }: Timeline, { members }: RowFamily): number[] {
  const ties = new Map<number, { first: number; last: number; count: number; value: number; constant: boolean }>();
  const steps = stepsOf(members);
  for (const t of steps) {
    for (let e = byRow.starts[members[t]]; e < byRow.ends[members[t]]; e++) {
      const [j, value] = [byRow.columns[e], byRow.values[e]];
      if (step[j] >= 0) continue;
      const tie = ties.get(j) ?? { first: t, last: t, count: 0, value, constant: true };
      ties.set(j, tie);
      tie.last = t;
      tie.count++;
      tie.constant &&= value === tie.value;
    }
  }
  const all = [...ties.values()];
  const firstEnd = all.reduce((least, { last }) => Math.min(least, last), Infinity);
  const lastStart = all.reduce((most, { first }) => Math.max(most, first), -1);
  return all.flatMap(({ first, last, count, constant }) => {
    const steady = constant && count > 1 && count === last - first + 1;
    const starts = first > steps[0] && (steady || first > firstEnd);
    const stops = last < steps[steps.length - 1] && (steady || last < lastStart);
    return [...(starts ? [first] : []), ...(stops ? [last + 1] : [])];
  });
}

/** Around the flows of a row that stands alone, and after its levels. */
function pinBreaks(timeline: Timeline, { columns }: Found, i: number): number[] {
  return timedEntries(timeline, i).flatMap((e) => {
    const j = timeline.byRow.columns[e];
    const t = timeline.step[j];
    return columns[timeline.family[j]].kind === "state" ? [t + 1] : [t, t + 1];
  });
}

/** The edges of a sum, where its families go on beyond it. */
function windowBreaks(timeline: Timeline, { first, last }: Spans, extents: readonly number[][], i: number): number[] {
  const own = timedEntries(timeline, i).map((e) => extents[timeline.family[timeline.byRow.columns[e]]]);
  return [
    ...(own.some(([start]) => start < first[i]) ? [first[i]] : []),
    ...(own.some(([, end]) => end > last[i]) ? [last[i] + 1] : []),
  ];
}

export function findBreaks(timeline: Timeline, spans: Spans, found: Found, given: readonly number[]): Int32Array {
  const { steps } = timeline;
  const inside = (all: readonly number[]): number[] => [...new Set(all)].filter((t) => t > 0 && t < steps);
  // Enough for the weeks of an hourly year, but not its days: a break at each would leave too little to choose.
  const few = 2 * Math.sqrt(steps);
  const ifFew = (all: readonly number[]): number[] => (inside(all).length <= few ? inside(all) : []);
  const extents = found.columns.map(({ members }) => [
    members.findIndex((j) => j >= 0),
    members.findLastIndex((j) => j >= 0),
  ]);
  const sizes = found.columns.map(({ members }) => stepsOf(members).length);
  // A few rows on columns that are in many more steps, such as an end level.
  const pins = found.rows.filter(({ kind, members }) => {
    const own = stepsOf(members);
    if (kind === "state" || own.length > few / 2) return false;
    return timedEntries(timeline, members[own[0]]).every(
      (e) => sizes[timeline.family[timeline.byRow.columns[e]]] > 2 * own.length,
    );
  });
  const steady = found.rows.filter((family) => family.kind === "step" && !pins.includes(family));
  const lengths = new Map<number, number[]>();
  for (const i of found.limits) {
    // Windows of about the same length count together, so that daily sums do not hide monthly ones.
    const scale = Math.round(Math.log2(spans.last[i] - spans.first[i] + 1));
    for (const t of windowBreaks(timeline, spans, extents, i)) append(lengths, scale, t);
  }
  const breaks = [
    given,
    found.rows.flatMap((family) => (family.kind === "state" ? chainBreaks(timeline, family) : [])),
    ifFew([...found.columns, ...steady].flatMap(({ members }) => (stepsOf(members).length > 1 ? edges(members) : []))),
    ifFew(steady.flatMap((family) => tieBreaks(timeline, family))),
    ifFew(pins.flatMap(({ members }) => stepsOf(members).flatMap((t) => pinBreaks(timeline, found, members[t])))),
    ...[...lengths.values()].map(ifFew),
  ];
  return Int32Array.from([0, ...inside(breaks.flat())]).sort();
}
