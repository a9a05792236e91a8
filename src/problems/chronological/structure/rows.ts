// Sorts the rows into families and limits. A row's step is the latest of its columns'.
import type { RowFamily } from "../../../model/chronology.ts";
import { append, noMembers, senseOf, type Grouping } from "./indexed.ts";
import { withoutSerial } from "./names.ts";
import type { State } from "./states.ts";
import { requireAlike, type Timeline } from "./timeline.ts";

/** The first and last step of each row's columns, or -1. */
export interface Spans {
  readonly first: Int32Array;
  readonly last: Int32Array;
  /** 1 if it adds up a family over steps. */
  readonly sums: Uint8Array;
}

export function spansOf({ byRow, family, step, families }: Timeline): Spans {
  const height = byRow.starts.length;
  const [first, last, sums] = [noMembers(height), noMembers(height), new Uint8Array(height)];
  const [added, subtracted] = [noMembers(families.length), noMembers(families.length)];
  for (let i = 0; i < height; i++) {
    for (let e = byRow.starts[i]; e < byRow.ends[i]; e++) {
      const j = byRow.columns[e];
      if (step[j] < 0) continue;
      if (first[i] < 0 || step[j] < first[i]) first[i] = step[j];
      if (step[j] > last[i]) last[i] = step[j];
      const seenIn = byRow.values[e] > 0 ? added : subtracted;
      if (seenIn[family[j]] === i) sums[i] = 1;
      seenIn[family[j]] = i;
    }
  }
  return { first, last, sums };
}

/** Rows of one sense that are alike in their names or their columns. */
interface Group {
  readonly rows: number[];
  readonly sense: number;
  /** The name with `*` for the step, if the rows' names have it. */
  readonly name?: string;
}

/** What a row is made of, whatever its step: each family with its sign and its lag, and each column with no step. */
function termsOf({ byRow, family, step }: Timeline, { last, sums }: Spans, i: number): string[] {
  const terms = new Set<string>();
  for (let e = byRow.starts[i]; e < byRow.ends[i]; e++) {
    const j = byRow.columns[e];
    const sign = byRow.values[e] > 0 ? "+" : "-";
    terms.add(step[j] < 0 ? `#${j}` : `${sign}${family[j]} ${sums[i] ? 0 : last[i] - step[j]}`);
  }
  return [...terms].sort();
}

/** Splits a group so that no part has two rows in one step. */
function layers(group: Group, last: Int32Array): Group[] {
  const depths = new Map<number, number>();
  const found: Group[] = [];
  for (const i of group.rows) {
    const depth = depths.get(last[i]) ?? 0;
    depths.set(last[i], depth + 1);
    (found[depth] ??= { ...group, rows: [] }).rows.push(i);
  }
  return found;
}

/** A sum in most steps, such as a least time between starts, is a rolling window and no limit. */
function rolls({ rows }: Group, { first, last }: Spans): boolean {
  const ends = new Set(rows.map((i) => last[i]));
  const overlapping = [...ends].filter((t) => ends.has(t - 1));
  const start = rows.reduce((least, i) => Math.min(least, first[i]), Infinity);
  const end = rows.reduce((most, i) => Math.max(most, last[i]), 0);
  return overlapping.length > 1 && 2 * overlapping.length >= end - start;
}

interface Forming {
  readonly name: string;
  readonly sense: number;
  readonly members: Int32Array;
  readonly terms: ReadonlySet<string>;
}

/** A missing column or a coefficient of 0 changes a row's terms, so a group joins the likest family that lacks its steps. */
function joined(timeline: Timeline, spans: Spans, groups: readonly Group[]): Forming[] {
  const families: Forming[] = [];
  const byTerm = new Map<string, Forming[]>();
  const named = groups.filter(({ name }) => name !== undefined);
  const unnamed = groups.filter(({ name }) => name === undefined).sort((a, b) => b.rows.length - a.rows.length);
  for (const { rows, sense, name } of [...named, ...unnamed]) {
    const terms = termsOf(timeline, spans, rows[rows.length >> 1]);
    const timed = terms.filter((term) => !term.startsWith("#"));
    let best: Forming | undefined;
    let likest = 0;
    for (const other of new Set(name === undefined ? timed.flatMap((term) => byTerm.get(term) ?? []) : [])) {
      const shared = terms.filter((term) => other.terms.has(term)).length;
      const likeness = shared / (terms.length + other.terms.size - shared);
      if (other.sense !== sense || likeness <= likest || rows.some((i) => other.members[spans.last[i]] >= 0)) continue;
      [best, likest] = [other, likeness];
    }
    if (!best) {
      best = {
        name: name ?? unnamedFamily(timeline, rows),
        sense,
        members: noMembers(timeline.steps),
        terms: new Set(terms),
      };
      requireAlike(timeline, families.push(best), timeline.steps);
      for (const term of timed) append(byTerm, term, best);
    }
    for (const i of rows) best.members[spans.last[i]] = i;
  }
  return families;
}

/** Rows whose names have no step are called after the first of them. */
const unnamedFamily = ({ model }: Timeline, rows: readonly number[]): string =>
  withoutSerial(model.rows.names[rows[0]]) + (rows.length > 1 ? "…" : "");

export function sortRows(
  timeline: Timeline,
  spans: Spans,
  states: readonly State[],
  given: Grouping,
): { rows: RowFamily[]; limits: Int32Array } {
  const { model } = timeline;
  const { first, last, sums } = spans;
  const carrying = new Uint8Array(last.length);
  const stateRows = states.map(({ family, rows: members }): RowFamily => {
    const rows = Array.from(members).filter((i) => i >= 0);
    for (const i of rows) carrying[i] = 1;
    const name = given.names[given.family[rows[rows.length >> 1]]] ?? unnamedFamily(timeline, rows);
    return { name, members, kind: "state", state: family };
  });

  const groups = new Map<number | string, Group>();
  const summing = new Set<Group>();
  for (let i = 0; i < last.length; i++) {
    if (last[i] < 0 || carrying[i]) continue;
    const [sense, f] = [senseOf(model, i), given.family[i]];
    const key = f >= 0 ? 5 * f + sense : `${sense} ${termsOf(timeline, spans, i).join()}`;
    let group = groups.get(key);
    if (!group) groups.set(key, (group = { rows: [], sense, name: given.names[f] }));
    group.rows.push(i);
    if (sums[i]) summing.add(group);
  }

  const limits: number[] = [];
  const stepped = [...groups.values()].flatMap((group) => {
    if (!summing.has(group) || rolls(group, spans)) return layers(group, last);
    for (const i of group.rows) if (sums[i]) limits.push(i);
    return layers({ ...group, rows: group.rows.filter((i) => !sums[i]) }, last);
  });
  const others = joined(timeline, spans, stepped).map(({ name, members }): RowFamily => {
    const across = members.some((i) => i >= 0 && first[i] < last[i]);
    return { name, members, kind: across ? "across" : "step" };
  });
  return { rows: [...stateRows, ...others], limits: Int32Array.from(limits).sort() };
}
