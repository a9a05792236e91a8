import type { ColumnMatrix } from "../../program.ts";
import { SparseVector } from "../sparse-vector.ts";
import { Lines } from "./lines.ts";
import type { Triangle } from "./triangle.ts";

const SMALLEST_PIVOT = 1e-9;
/** The least share of its column's largest open entry that a pivot may be. */
const THRESHOLD = 0.1;
const ZERO = 1e-13;

/**
 * Factorises bases of [A, -I] as LU. Most columns of a basis can be put in triangular order as they are. The others,
 * the spikes, are eliminated last, so only they fill in. See Hellerman and Rarick, "Reinversion with the preassigned
 * pivot procedure" (1971).
 */
export class Factoriser {
  readonly #matrix: ColumnMatrix;
  readonly #lower: Triangle;
  readonly #upper: Triangle;
  /** The variable whose pivot is in each row, or -1 while the row is open. */
  readonly #basic: Int32Array;
  /** The wanted columns' entries in the rows that no slack takes. */
  readonly #byRow: Lines;
  /** How many open rows each waiting column has entries in, and the other way round. Any other column has 0. */
  readonly #columnCounts: Int32Array;
  readonly #rowCounts: Int32Array;
  /** The columns, and later the rows, whose count has fallen to 1. */
  readonly #singletons: number[] = [];
  readonly #spikes: number[] = [];
  /** The pivot rows that have entries in L, in their order. */
  readonly #eliminated: number[] = [];
  readonly #column: SparseVector;
  #work = 0;

  constructor(matrix: ColumnMatrix, lower: Triangle, upper: Triangle, basic: Int32Array) {
    this.#matrix = matrix;
    this.#lower = lower;
    this.#upper = upper;
    this.#basic = basic;
    this.#byRow = new Lines(basic.length);
    this.#columnCounts = new Int32Array(matrix.starts.length - 1);
    this.#rowCounts = new Int32Array(basic.length);
    this.#column = new SparseVector(basic.length);
  }

  /**
   * Fills the triangles and the basis from the variables that `wanted` flags, with slacks in place of dependent ones.
   * It gives roughly the arithmetic that it did.
   */
  factorise(wanted: Uint8Array): number {
    this.#work = 0;
    const basic = this.#basic.fill(-1);
    const n = this.#columnCounts.length;
    this.#lower.clear();
    this.#upper.clear();
    this.#spikes.length = this.#eliminated.length = 0;
    for (let i = 0; i < basic.length; i++) if (wanted[n + i]) this.#pivot(i, n + i, -1);
    this.#count(wanted);
    this.#takeColumnSingletons();
    this.#takeRowSingletons();
    for (const j of this.#spikes) this.#takeSpike(j);
    for (let i = 0; i < basic.length; i++) if (basic[i] < 0) this.#pivot(i, n + i, -1);
    return this.#work + n + 30 * basic.length;
  }

  #pivot(i: number, variable: number, value: number): void {
    this.#basic[i] = variable;
    this.#lower.pivot(i, 1);
    this.#upper.pivot(i, value);
  }

  #count(wanted: Uint8Array): void {
    const { starts, rows, values } = this.#matrix;
    const basic = this.#basic;
    const counts = this.#columnCounts.fill(0);
    const byRow = this.#byRow;
    byRow.clear();
    for (let j = 0; j < counts.length; j++) {
      if (!wanted[j]) continue;
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        if (basic[rows[e]] >= 0 || values[e] === 0) continue;
        byRow.add(rows[e], j, values[e]);
        counts[j]++;
      }
      if (counts[j] === 1) this.#singletons.push(j);
      this.#work += 8 * (starts[j + 1] - starts[j]);
    }
  }

  /** Puts an entry of the column whose pivot is in row i into U if its row has a pivot, and otherwise into L. */
  #enter(row: number, i: number, value: number): void {
    if (row === i || Math.abs(value) < ZERO) return;
    if (this.#basic[row] >= 0) return this.#upper.add(row, i, value);
    if (this.#eliminated.at(-1) !== i) this.#eliminated.push(i);
    this.#lower.add(row, i, value / this.#upper.diagonal[i]);
  }

  #take(i: number, j: number, value: number): void {
    const { starts, rows, values } = this.#matrix;
    this.#pivot(i, j, value);
    for (let e = starts[j]; e < starts[j + 1]; e++) this.#enter(rows[e], i, values[e]);
  }

  #takeColumnSingletons(): void {
    const { starts, rows, values } = this.#matrix;
    const byRow = this.#byRow;
    const basic = this.#basic;
    const counts = this.#columnCounts;
    for (let j = this.#singletons.pop(); j !== undefined; j = this.#singletons.pop()) {
      if (counts[j] !== 1) continue;
      let e = starts[j];
      while (basic[rows[e]] >= 0 || values[e] === 0) e++;
      const i = rows[e];
      counts[j] = 0;
      if (Math.abs(values[e]) < SMALLEST_PIVOT) continue;
      this.#take(i, j, values[e]);
      for (let at = byRow.starts[i]; at < byRow.ends[i]; at++) {
        const other = byRow.indices[at];
        if (counts[other] > 0 && --counts[other] === 1) this.#singletons.push(other);
      }
    }
  }

  /** Where no row has a single waiting column, all columns but one of a shortest row become spikes. */
  #takeRowSingletons(): void {
    const { starts, ends, indices } = this.#byRow;
    const counts = this.#rowCounts.fill(0);
    let open: number[] = [];
    for (let i = 0; i < counts.length; i++) {
      if (this.#basic[i] >= 0) continue;
      for (let at = starts[i]; at < ends[i]; at++) if (this.#columnCounts[indices[at]] > 0) counts[i]++;
      if (counts[i] === 1) this.#singletons.push(i);
      else open.push(i);
    }
    this.#drain();
    for (let longest = 2; open.length > 0; longest++) {
      for (const i of open) {
        if (counts[i] > longest) continue;
        this.#singletons.push(i);
        this.#drain();
      }
      this.#work += open.length;
      open = open.filter((i) => counts[i] > 0);
    }
  }

  #drain(): void {
    const { starts, ends, indices, values } = this.#byRow;
    for (let i = this.#singletons.pop(); i !== undefined; i = this.#singletons.pop()) {
      if (this.#rowCounts[i] === 0) continue;
      let best = -1;
      for (let at = starts[i]; at < ends[i]; at++) {
        const j = indices[at];
        if (this.#columnCounts[j] === 0) continue;
        const stable = Math.abs(values[at]) >= Math.max(SMALLEST_PIVOT, THRESHOLD * this.#withdraw(j));
        if (stable && best < 0) best = at;
        else this.#spikes.push(j);
      }
      if (best >= 0) this.#take(i, indices[best], values[best]);
    }
  }

  /** Takes a column out of the counts, and gives the size of its largest open entry. */
  #withdraw(j: number): number {
    const { starts, rows, values } = this.#matrix;
    let largest = 0;
    this.#columnCounts[j] = 0;
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      if (this.#basic[rows[e]] >= 0 || values[e] === 0) continue;
      largest = Math.max(largest, Math.abs(values[e]));
      if (--this.#rowCounts[rows[e]] === 1) this.#singletons.push(rows[e]);
    }
    return largest;
  }

  #takeSpike(j: number): void {
    const { starts, rows, values } = this.#matrix;
    const column = this.#column;
    const { values: x, support } = column;
    const lower = this.#lower.columns;
    column.clear();
    for (let e = starts[j]; e < starts[j + 1]; e++) column.add(rows[e], values[e]);
    for (const i of this.#eliminated) {
      const factor = x[i];
      if (Math.abs(factor) < ZERO) continue;
      for (let e = lower.starts[i]; e < lower.ends[i]; e++) column.add(lower.indices[e], -factor * lower.values[e]);
      this.#work += lower.ends[i] - lower.starts[i];
    }
    this.#work += this.#eliminated.length + 8 * column.count;
    let best = -1;
    let largest = SMALLEST_PIVOT;
    for (let s = 0; s < column.count; s++) {
      if (this.#basic[support[s]] >= 0 || Math.abs(x[support[s]]) <= largest) continue;
      best = support[s];
      largest = Math.abs(x[best]);
    }
    if (best < 0) return;
    this.#pivot(best, j, x[best]);
    for (let s = 0; s < column.count; s++) this.#enter(support[s], best, x[support[s]]);
  }
}
