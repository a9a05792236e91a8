// Follows one index of one shape through the rows, to the same index in the other shapes.
import type { Matrix } from "./indexed.ts";
import type { Shape } from "./names.ts";

/** One index of one shape. */
export interface Slot {
  readonly shape: Shape;
  readonly slot: number;
}

/** An index of the model: its position in each shape that has it. */
export type Axis = Map<Shape, number>;

export const labelsOf = ({ shape, slot }: Slot): number[] => [...new Set(shape.values[slot])].sort((a, b) => a - b);

/** Where each row lies along an axis: at one label or two, as the first shape to reach it says. */
class RowLabels {
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** 1 for a row with more labels, such as a sum over the horizon, which tells nothing. */
  readonly wide: Uint8Array;
  readonly #owner: Int32Array;
  readonly #matrix: Matrix["model"]["matrix"];
  #shapes = 0;

  constructor({ model }: Matrix) {
    const height = model.rows.names.length;
    this.low = new Float64Array(height);
    this.high = new Float64Array(height);
    this.wide = new Uint8Array(height);
    this.#owner = new Int32Array(height);
    this.#matrix = model.matrix;
  }

  add({ shape, slot }: Slot): void {
    const { low, high, wide } = this;
    const { starts, rows, values } = this.#matrix;
    const owner = ++this.#shapes;
    for (const [n, j] of shape.members.entries()) {
      const label = shape.values[slot][n];
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        const i = rows[e];
        if (values[e] === 0) continue;
        if (this.#owner[i] === 0) {
          this.#owner[i] = owner;
          low[i] = high[i] = label;
        } else if (this.#owner[i] === owner && label !== low[i] && label !== high[i]) {
          if (low[i] !== high[i]) wide[i] = 1;
          low[i] = Math.min(low[i], label);
          high[i] = Math.max(high[i], label);
        }
      }
    }
  }

  /** Whether the shape's columns bound sums over the axis, each its own. */
  boundsSums({ members }: Shape): boolean {
    const { starts, rows } = this.#matrix;
    const sums = members.flatMap((j) => [...rows.subarray(starts[j], starts[j + 1])].filter((i) => this.wide[i]));
    return sums.length > 0 && new Set(sums).size === sums.length;
  }

  /** Each entry of the shape in a row that tells something, as the member's position in the shape and the row. */
  entries(shape: Shape): { members: number[]; rows: number[] } {
    const { starts, rows, values } = this.#matrix;
    const found: { members: number[]; rows: number[] } = { members: [], rows: [] };
    for (const [n, j] of shape.members.entries()) {
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        if (this.#owner[rows[e]] === 0 || this.wide[rows[e]] || values[e] === 0) continue;
        found.members.push(n);
        found.rows.push(rows[e]);
      }
    }
    return found;
  }
}

function correlation(xs: readonly number[], ys: readonly number[]): number {
  const [meanX, meanY] = [xs, ys].map((all) => all.reduce((sum, value) => sum + value, 0) / all.length);
  let [xx, yy, xy] = [0, 0, 0];
  for (let n = 0; n < xs.length; n++) {
    xx += (xs[n] - meanX) ** 2;
    yy += (ys[n] - meanY) ** 2;
    xy += (xs[n] - meanX) * (ys[n] - meanY);
  }
  return xx > 0 && yy > 0 ? xy / Math.sqrt(xx * yy) : 0;
}

const shareIn = (values: ReadonlySet<number>, known: ReadonlySet<number>): number =>
  [...values].filter((value) => known.has(value)).length / values.size;

/** A vintage that serves all later steps has a correlation of a half with them, and is no step. */
const LEAST_CORRELATION = 0.7;

/**
 * Above 0 if an index follows the labels of its rows: exactly, or with a lag. An index such as a month follows them too,
 * but has far fewer labels than the rows that it meets.
 */
function agreement(own: readonly number[], rows: readonly number[], at: RowLabels, known: ReadonlySet<number>): number {
  const exact = own.filter((label, n) => label === at.low[rows[n]] || label === at.high[rows[n]]).length / own.length;
  if (exact >= 0.9) return 1 + exact;
  const theirs = rows.map((i) => at.high[i]);
  const labels = new Set(own);
  if (labels.size < 0.45 * new Set(theirs).size || shareIn(labels, known) < 0.5) return 0;
  const follows = correlation(own, theirs);
  return follows >= LEAST_CORRELATION ? follows : 0;
}

/** The axis that `seed` lies on. `taken` are axes whose positions it cannot have. */
export function axisThrough(matrix: Matrix, shapes: readonly Shape[], seed: Slot, taken: readonly Axis[] = []): Axis {
  const axis: Axis = new Map();
  const at = new RowLabels(matrix);
  const known = new Set<number>();
  const join = (found: Slot): void => {
    axis.set(found.shape, found.slot);
    at.add(found);
    for (const label of found.shape.values[found.slot]) known.add(label);
  };
  const slotsOf = (shape: Shape): number[] =>
    [...shape.values.keys()].filter(
      (slot) =>
        shape.isDate[slot] === seed.shape.isDate[seed.slot] && taken.every((other) => other.get(shape) !== slot),
    );
  /** A part of the model that shares no such row with the rest is on the axis if it has nearly the same labels. */
  const alike = (shape: Shape): Slot[] =>
    slotsOf(shape).flatMap((slot) => {
      const labels = new Set(shape.values[slot]);
      return labels.size >= (shape.isDate[slot] ? 0.3 : 0.8) * known.size && shareIn(labels, known) >= 0.8
        ? [{ shape, slot }]
        : [];
    });

  join(seed);
  const judged = new Map<Shape, number>();
  for (let size = 0; size < axis.size;) {
    size = axis.size;
    for (const shape of shapes) {
      const slots = axis.has(shape) ? [] : slotsOf(shape);
      if (slots.length === 0) continue;
      const { members, rows } = at.entries(shape);
      if (rows.length === (judged.get(shape) ?? 0)) continue;
      judged.set(shape, rows.length);
      const scores = slots.map((slot) =>
        agreement(
          members.map((n) => shape.values[slot][n]),
          rows,
          at,
          known,
        ),
      );
      const best = Math.max(...scores);
      if (best > 0) join({ shape, slot: slots[scores.indexOf(best)] });
    }
    if (size < axis.size) continue;
    for (const shape of shapes) {
      if (axis.has(shape) || at.entries(shape).rows.length > 0 || at.boundsSums(shape)) continue;
      const found = alike(shape);
      if (found.length === 1) join(found[0]);
    }
  }
  return axis;
}

/** For each column, its label on the axis, or NaN. */
export function columnLabels({ model }: Matrix, axis: Axis): Float64Array {
  const labels = new Float64Array(model.columns.names.length).fill(NaN);
  for (const [shape, slot] of axis) for (const [n, j] of shape.members.entries()) labels[j] = shape.values[slot][n];
  return labels;
}

/** Of the rows with several columns on the axis, the share in which those all have one label. */
export function bandedShare(matrix: Matrix, axis: Axis): number {
  const { starts, ends, columns } = matrix.byRow;
  const labels = columnLabels(matrix, axis);
  let [several, banded] = [0, 0];
  for (let i = 0; i < starts.length; i++) {
    let [count, low, high] = [0, Infinity, -Infinity];
    for (let e = starts[i]; e < ends[i]; e++) {
      const label = labels[columns[e]];
      if (Number.isNaN(label)) continue;
      count++;
      low = Math.min(low, label);
      high = Math.max(high, label);
    }
    if (count > 1) several++;
    if (count > 1 && low === high) banded++;
  }
  return several === 0 ? 1 : banded / several;
}
