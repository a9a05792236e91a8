import { defineKind, type Ref } from "../task/ref.ts";

/** How outcomes were cut from a time series. Their variables are the steps of the first column, then of the next. */
export interface Periods {
  readonly timeColumns: readonly string[];
  readonly columns: readonly string[];
  /** For a long table: its column of names, those names, and its columns of values. */
  readonly long?: { readonly key: string; readonly names: readonly string[]; readonly values: readonly string[] };
  /** For each outcome, a line for each step, which holds the cells of the time columns with tabs between them. */
  readonly times: readonly string[];
  /** How many days all the outcomes stand for, if the series has timestamps. */
  readonly days?: number;
}

/** A discrete distribution: the data, or a scenario set chosen from it. */
export interface Outcomes {
  readonly variables: readonly string[];
  readonly ids: readonly string[];
  readonly probabilities: Float64Array;
  /** Row-major, one row an outcome. */
  readonly values: Float64Array;
  /** For a scenario set: the outcomes that it stands for, and each scenario's row there (-1 if never observed). */
  readonly source?: { readonly outcomes: Ref<Outcomes>; readonly rows: Int32Array };
  /** For data that was read with `period`. A scenario set finds it through `source`. */
  readonly periods?: Periods;
}

export const outcomesKind = defineKind<Outcomes>("outcomes");

export function outcomeRow({ variables, values }: Outcomes, row: number): Float64Array {
  return values.subarray(row * variables.length, (row + 1) * variables.length);
}

/** The scenario set made of the given rows of `outcomes`, which `ref` names. */
export function pickOutcomes(
  outcomes: Outcomes,
  ref: Ref<Outcomes>,
  rows: ArrayLike<number>,
  probabilities: ArrayLike<number>,
): Outcomes {
  const width = outcomes.variables.length;
  const values = new Float64Array(rows.length * width);
  for (let s = 0; s < rows.length; s++) values.set(outcomeRow(outcomes, rows[s]), s * width);
  return {
    variables: outcomes.variables,
    ids: Array.from(rows, (row) => outcomes.ids[row]),
    probabilities: Float64Array.from(probabilities),
    values,
    source: { outcomes: ref, rows: Int32Array.from(rows) },
  };
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** Mixes after each half of a number, because small whole numbers differ only in their highest bits. */
function hashOf(row: Float64Array): number {
  let hash = 0;
  for (let v = 0; v < row.length; v++) {
    // Adding 0 turns -0 into 0.
    double[0] = row[v] + 0;
    hash = Math.imul(hash ^ (hash >>> 15) ^ halves[1], 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 16) ^ halves[0], 0xc2b2ae35) + 1;
  }
  return hash ^ (hash >>> 16);
}

/** For each outcome, the first row that has the same values. A row that can happen goes before one that cannot. */
export function firstEqualRows(outcomes: Outcomes): Int32Array {
  // Outcomes that are known only by their costs have no values, and that does not make them equal.
  if (outcomes.variables.length === 0) return Int32Array.from(outcomes.ids.keys());
  // An open-addressed table of rows, at most half full.
  const slots = new Int32Array(2 * outcomes.ids.length + 1).fill(-1);
  const firstOf = (row: number): number => {
    const values = outcomeRow(outcomes, row);
    let slot = (hashOf(values) >>> 0) % slots.length;
    for (; slots[slot] >= 0; slot = (slot + 1) % slots.length) {
      if (outcomeRow(outcomes, slots[slot]).every((value, v) => value === values[v])) return slots[slot];
    }
    slots[slot] = row;
    return row;
  };
  const { probabilities } = outcomes;
  return Int32Array.from(outcomes.ids, (_, row) => (probabilities[row] > 0 ? firstOf(row) : -1)).map((first, row) =>
    first < 0 ? firstOf(row) : first,
  );
}

/** The outcomes at these rows, with these weights. */
export function subset(outcomes: Outcomes, weights: ReadonlyMap<number, number>): Outcomes {
  const { variables } = outcomes;
  const rows = [...weights.keys()];
  const values = new Float64Array(rows.length * variables.length);
  rows.forEach((row, k) => values.set(outcomeRow(outcomes, row), k * variables.length));
  const ids = rows.map((row) => outcomes.ids[row]);
  return { variables, ids, probabilities: Float64Array.from(weights.values()), values };
}

/** The first row of each distinct outcome that can happen, with the weight of all its copies. */
export function distinctWeights(outcomes: Outcomes): Map<number, number> {
  const weights = new Map<number, number>();
  firstEqualRows(outcomes).forEach((first, row) => {
    const weight = outcomes.probabilities[row];
    if (weight !== 0) weights.set(first, (weights.get(first) ?? 0) + weight);
  });
  return weights;
}
