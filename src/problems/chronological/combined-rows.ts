// Sums the rows of each family over each segment. No multiplier is negative, so the result is always a relaxation.
import type { Chronology, ChronologicalProblem, RowFamily } from "../../model/chronology.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { entryAt } from "../../model/linear/targets.ts";

/** The steps from `first` up to `end`. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

export const spansOf = ({ labels }: Chronology, segments: Int32Array): Span[] =>
  Array.from(segments, (first, k) => ({ first, end: segments.at(k + 1) ?? labels.length }));

/** The steps of a span in which a family has a member. */
export function stepsIn(members: Int32Array, { first, end }: Span): number[] {
  const steps: number[] = [];
  for (let t = first; t < end; t++) if (members[t] >= 0) steps.push(t);
  return steps;
}

export function entryOf({ matrix }: LinearModel, row: number, column: number): number {
  const at = row >= 0 && column >= 0 ? entryAt(matrix, row, column) : -1;
  return at < 0 ? 0 : matrix.values[at];
}

/** For each row of the model, the combined rows that it is part of, and its multipliers. It has at most two. */
export class CombinedRows {
  readonly names: string[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  readonly targets: Int32Array;
  readonly multipliers: Float64Array;
  /** For the first equation of each state in a segment, the factor by which its standing losses there compound. */
  readonly decay = new Map<number, number>();
  /** For each row, the column family of the state that it is the equation of, or -1. */
  readonly stateOf: Int32Array;
  readonly #problem: ChronologicalProblem;
  readonly #discounted: boolean;

  /** If it is `discounted`, each flow into a state counts less by the standing losses that follow it in its segment. */
  constructor(problem: ChronologicalProblem, spans: readonly Span[], discounted: boolean) {
    const { chronology, linear } = problem;
    const height = linear.model.rows.lower.length;
    this.#problem = problem;
    this.#discounted = discounted;
    this.targets = new Int32Array(2 * height).fill(-1);
    this.multipliers = new Float64Array(2 * height);
    this.stateOf = new Int32Array(height).fill(-1);
    const inFamily = new Uint8Array(height);
    for (const { members } of chronology.rows) for (const i of members) if (i >= 0) inFamily[i] = 1;
    for (let i = 0; i < height; i++) if (!inFamily[i]) this.#add([i], [1]);
    const holdsLevel = rowsWithLevels(problem);
    for (const family of chronology.rows) {
      const { kind, members } = family;
      const limitsLevel = members.some((i) => i >= 0 && holdsLevel[i]);
      const isEquation = members.some((i) => i >= 0 && linear.model.rows.lower[i] === linear.model.rows.upper[i]);
      spans.forEach((span, k) => {
        if (kind === "state") this.#sum(family, span);
        else if (kind === "across" && !isEquation) this.#widen(members, span, spans[k - 1]);
        else this.#mean(members, limitsLevel && !isEquation ? { ...span, first: span.end - 1 } : span);
      });
    }
  }

  #add(rows: readonly number[], multipliers: readonly number[]): void {
    if (rows.length === 0) return;
    const { names, lower, upper } = this.#problem.linear.model.rows;
    const target = this.names.push(names[rows[0]]) - 1;
    const sum = (sides: Float64Array): number => rows.reduce((all, i, k) => all + multipliers[k] * sides[i], 0);
    this.lower.push(sum(lower));
    this.upper.push(sum(upper));
    rows.forEach((i, k) => {
      const slot = 2 * i + Number(this.targets[2 * i] >= 0);
      this.targets[slot] = target;
      this.multipliers[slot] = multipliers[k];
    });
  }

  #mean(members: Int32Array, span: Span): void {
    const { lengths } = this.#problem.chronology;
    const steps = stepsIn(members, span);
    const whole = steps.reduce((sum, t) => sum + lengths[t], 0);
    this.#add(
      steps.map((t) => members[t]),
      steps.map((t) => lengths[t] / whole),
    );
  }

  /** The levels inside the segment cancel. An equation that was written with other signs than the last is left out. */
  #sum({ members, state = 0 }: RowFamily, span: Span): void {
    const { chronology, linear } = this.#problem;
    const levels = chronology.columns[state].members;
    const steps = stepsIn(members, span);
    const own = steps.map((t) => entryOf(linear.model, members[t], levels[t]));
    const multipliers = steps.map(() => 1);
    let decay = 1;
    for (let k = steps.length - 2; k >= 0; k--) {
      const kept = -entryOf(linear.model, members[steps[k + 1]], levels[steps[k]]) / own[k + 1];
      decay *= kept;
      multipliers[k] = ((this.#discounted ? decay : 1) * own[own.length - 1]) / own[k];
    }
    const rows = steps.map((t) => members[t]);
    const { lower, upper } = linear.model.rows;
    const isUsable = (_: number, k: number): boolean =>
      Number.isFinite(multipliers[k]) &&
      (multipliers[k] > 0 || (multipliers[k] < 0 && lower[rows[k]] === upper[rows[k]]));
    for (const i of rows) this.stateOf[i] = state;
    if (rows.length > 0) this.decay.set(rows[0], decay);
    this.#add(rows.filter(isUsable), multipliers.filter(isUsable));
  }

  /**
   * A limit on the change from step to step becomes one on the change between two segments' means. Multipliers that rise
   * through the earlier segment and fall through the later add the changes up to exactly that.
   */
  #widen(members: Int32Array, span: Span, before: Span | undefined): void {
    if (members[span.first] < 0) return;
    const { lengths } = this.#problem.chronology;
    const [rows, multipliers]: number[][] = [[], []];
    const slope = ({ first, end }: Span, rising: boolean): void => {
      const whole = lengths.subarray(first, end).reduce((sum, length) => sum + length, 0);
      for (let t = first, passed = 0; t < end; passed += lengths[t++]) {
        if (members[t] < 0 || (rising && t === first)) continue;
        rows.push(members[t]);
        multipliers.push(rising ? passed / whole : 1 - passed / whole);
      }
    };
    slope(span, false);
    if (before) slope(before, true);
    this.#add(rows, multipliers);
  }
}

function rowsWithLevels({ chronology, linear }: ChronologicalProblem): Uint8Array {
  const { starts, rows } = linear.model.matrix;
  const flags = new Uint8Array(linear.model.rows.lower.length);
  for (const { kind, members } of chronology.columns) {
    if (kind !== "state") continue;
    for (const j of members) for (let e = starts[j]; j >= 0 && e < starts[j + 1]; e++) flags[rows[e]] = 1;
  }
  return flags;
}
