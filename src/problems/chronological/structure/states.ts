// Finds the families that rows carry from one step to the next, and moves each level to the step that it ends.
import { append, isEquation, noMembers, senseOf } from "./indexed.ts";
import { timedEntries, type Timeline } from "./timeline.ts";

export interface State {
  readonly family: number;
  /** For each step, the row that gives the level at its end, or -1. */
  readonly rows: Int32Array;
  /** The other families in those rows. */
  readonly flows: ReadonlySet<number>;
}

/** A row that holds a family at `step` and the step before, with opposite signs, and at no other. */
interface Link {
  readonly row: number;
  readonly step: number;
}

function linksByFamily(timeline: Timeline): Map<number, Link[]> {
  const { byRow, family, step, families } = timeline;
  const links = new Map<number, Link[]>();
  const [seenIn, first, second, count] = [0, 1, 2, 3].map(() => noMembers(families.length));
  for (let row = 0; row < byRow.starts.length; row++) {
    const repeated: number[] = [];
    for (let e = byRow.starts[row]; e < byRow.ends[row]; e++) {
      const f = family[byRow.columns[e]];
      if (f < 0) continue;
      if (seenIn[f] !== row) {
        seenIn[f] = row;
        first[f] = e;
        count[f] = 1;
      } else if (++count[f] === 2) {
        second[f] = e;
        repeated.push(f);
      }
    }
    for (const f of repeated) {
      const [a, b] = [step[byRow.columns[first[f]]], step[byRow.columns[second[f]]]];
      if (count[f] > 2 || Math.abs(a - b) !== 1 || byRow.values[first[f]] * byRow.values[second[f]] > 0) continue;
      append(links, f, { row, step: Math.max(a, b) });
    }
  }
  return links;
}

function rowsOf({ model }: Timeline, j: number): number[] {
  const { starts, rows, values } = model.matrix;
  return Array.from(rows.subarray(starts[j], starts[j + 1])).filter((_, n) => values[starts[j] + n] !== 0);
}

/** The columns of a row that have a step and are not of family `f`. */
const othersIn = (timeline: Timeline, row: number, f: number): number[] =>
  timedEntries(timeline, row)
    .map((e) => timeline.byRow.columns[e])
    .filter((j) => timeline.family[j] !== f);

const LONGEST_STEP_ROW = 200;

/** Whether most of a family's members share a row that passes `test` with other families, besides its `links`. */
function mostlyShares(timeline: Timeline, f: number, links: readonly Link[], test: (row: number) => boolean): boolean {
  const { byRow, step, families } = timeline;
  const own = new Set(links.map(({ row }) => row));
  const shares = (row: number, t: number): boolean => {
    if (own.has(row) || byRow.ends[row] - byRow.starts[row] > LONGEST_STEP_ROW || !test(row)) return false;
    const others = othersIn(timeline, row, f);
    return others.length > 0 && others.every((j) => step[j] === t);
  };
  const sharing = links.filter(({ step: t }) => rowsOf(timeline, families[f].members[t]).some((row) => shares(row, t)));
  return 2 * sharing.length > links.length;
}

/**
 * The links that make a family a state. Output whose changes are priced or limited has links too. It differs in that it
 * also meets a demand, or in that its links have no flows or come in pairs.
 */
function chainOf(timeline: Timeline, f: number, links: readonly Link[]): readonly Link[] {
  const { model, families } = timeline;
  const members = families[f].members.filter((j) => j >= 0).length;
  const enough = (some: readonly Link[]): boolean => some.length > 0 && 2 * some.length >= members - 1;
  const demands = (row: number): boolean => isEquation(model, row) && model.rows.lower[row] !== 0;
  const equations = links.filter(({ row }) => isEquation(model, row));
  if (enough(equations)) {
    const meetsDemand = !equations.some(({ row }) => demands(row)) && mostlyShares(timeline, f, links, demands);
    return meetsDemand ? [] : equations;
  }
  const fed = links.filter(({ row }) => othersIn(timeline, row, f).length > 0);
  const single = new Set(links.map(({ step }) => step)).size === links.length;
  return enough(fed) && single && !mostlyShares(timeline, f, links, () => true) ? links : [];
}

/** Whether its rows read `level[t + 1] = level[t] + flows[t]`. */
function looksForward(timeline: Timeline, { family, rows }: State): boolean {
  const { families, step } = timeline;
  let [before, own] = [0, 0];
  for (const [t, row] of rows.entries()) {
    if (row < 0) continue;
    const others = othersIn(timeline, row, family);
    // A second level in the row, such as a backlog, is no flow.
    const flows = others.filter((j) => !others.includes(families[timeline.family[j]].members[2 * t - 1 - step[j]]));
    if (flows.some((j) => step[j] === t)) own++;
    else if (flows.some((j) => step[j] === t - 1)) before++;
  }
  return before > own;
}

/** The first and last step of each run of members that the state's rows tie together. */
function runsOf({ families }: Timeline, { family, rows }: State): [number, number][] {
  const runs: [number, number][] = [];
  for (const [t, j] of families[family].members.entries()) {
    if (j >= 0 && rows[t] < 0) runs.push([t, t]);
    else if (j >= 0) runs[runs.length - 1][1] = t;
  }
  return runs;
}

/** The row that gives the level `j` at the start of a run, from the flows of step `t`. */
function openingRow(timeline: Timeline, state: State, j: number, t: number, taken: ReadonlySet<number>): number {
  const { model, byRow, family, step } = timeline;
  const sense = senseOf(model, state.rows.find((row) => row >= 0) ?? 0);
  let [best, most] = [-1, -1];
  for (const row of rowsOf(timeline, j)) {
    if (taken.has(row) || senseOf(model, row) !== sense || byRow.ends[row] - byRow.starts[row] > LONGEST_STEP_ROW)
      continue;
    const others = othersIn(timeline, row, state.family);
    const flows = others.filter((other) => state.flows.has(family[other]));
    // Without flows, only an equation can be told from a bound.
    const fits = flows.length > 0 ? 2 * flows.length >= others.length : sense === 0 && others.length === 0;
    const score = flows.length + flows.filter((other) => step[other] === t).length;
    if (fits && score > most) [best, most] = [row, score];
  }
  return best;
}

function place({ families, family, step }: Timeline, f: number, j: number, t: number): void {
  family[j] = t < 0 ? -1 : f;
  step[j] = t;
  if (t >= 0) families[f].members[t] = j;
}

/** Moves each level one step back. The opening level goes to the end if the chain is a cycle, and otherwise has no step. */
function shift(timeline: Timeline, state: State, taken: Set<number>): void {
  const { family: f, rows } = state;
  const { members } = timeline.families[f];
  for (const [first, last] of runsOf(timeline, state)) {
    const opening = members[first];
    const row = openingRow(timeline, state, opening, last, taken);
    const closes = row >= 0 && othersIn(timeline, row, f).some((j) => timeline.step[j] === last);
    for (let t = first; t < last; t++) {
      place(timeline, f, members[t + 1], t);
      rows[t] = rows[t + 1];
    }
    members[last] = -1;
    rows[last] = closes ? row : -1;
    place(timeline, f, opening, closes ? last : -1);
    if (closes) taken.add(row);
  }
}

/** Changes the timeline, so that each member of a state is the level at the end of its step. */
export function findStates(timeline: Timeline): State[] {
  const { families, steps } = timeline;
  const taken = new Set<number>();
  const states: State[] = [];
  const carried = new Set<number>();
  for (const [f, links] of [...linksByFamily(timeline)].sort(([a], [b]) => a - b)) {
    const chain = chainOf(timeline, f, links);
    if (chain.length > 0) carried.add(f);
    const free = chain.filter(({ row }) => !taken.has(row));
    if (2 * free.length <= chain.length) continue;
    const rows = noMembers(steps);
    const flows = new Set<number>();
    for (const { row, step } of free) {
      if (rows[step] >= 0) continue;
      rows[step] = row;
      taken.add(row);
      for (const j of othersIn(timeline, row, f)) flows.add(timeline.family[j]);
    }
    states.push({ family: f, rows, flows });
  }

  const flows = families.filter((_, f) => !carried.has(f));
  const hasFlows = Array.from(
    { length: steps },
    (_, t) => flows.length === 0 || flows.some(({ members }) => members[t] >= 0),
  );
  const forward = new Set(states.filter((state) => looksForward(timeline, state)));
  // Beside levels that end their steps, the same rows are those of a lead time of one step.
  const lagged = forward.size < states.length;
  const shifted = new Set(
    [...forward].filter((state) => !lagged || runsOf(timeline, state).some(([, last]) => !hasFlows[last])),
  );
  for (const state of shifted) shift(timeline, state, taken);

  for (const state of states) {
    if (shifted.has(state)) continue;
    for (const [first] of runsOf(timeline, state)) {
      if (!hasFlows[first]) continue;
      state.rows[first] = openingRow(timeline, state, families[state.family].members[first], first, taken);
      taken.add(state.rows[first]);
    }
  }
  // What is left in a step with no flows and no state's row, such as a label 0 before the weeks 1 to 52, is an opening level.
  for (let t = 0; t < steps; t++) {
    if (hasFlows[t] || states.some(({ rows }) => rows[t] >= 0)) continue;
    for (const f of carried) {
      if (families[f].members[t] >= 0) place(timeline, f, families[f].members[t], -1);
      families[f].members[t] = -1;
    }
  }
  return states;
}
