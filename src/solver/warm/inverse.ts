import type { ColumnMatrix } from "../program.ts";
import { RowMatrix } from "../rows.ts";
import { SparseVector } from "./sparse-vector.ts";

/** A row that takes more products than this for each column is treated as dense. */
const DENSE_ROW = 0.7;

/** A basis of [A, -I], and the products with its inverse that the simplex method needs. */
export abstract class Inverse {
  /** The variable in each place of the basis. */
  readonly basic: Int32Array;
  /** For each basic variable, the squared length of its row of the inverse: its weight in dual steepest edge. */
  readonly norms: Float64Array;
  /** What `solveColumn` or `solveSum` found. */
  readonly column: SparseVector;
  /** What `solveRow` found: a row of the inverse, and its product with every variable's column. */
  readonly inverseRow: SparseVector;
  readonly row: SparseVector;
  /** Flags the variables that `solveRow` leaves out. Only `skip` changes it. */
  readonly skipped: Uint8Array;
  /** Roughly the arithmetic done so far. Unlike a clock, it gives limits that repeat. */
  work = 0;

  readonly #matrix: ColumnMatrix;
  readonly #n: number;
  readonly #byRow: RowMatrix;
  #stale = true;
  /** The sum of the columns that `add` was given since the last `solveSum`. */
  readonly #sum: SparseVector;

  constructor(matrix: ColumnMatrix, m: number) {
    const n = matrix.starts.length - 1;
    this.#matrix = matrix;
    this.#n = n;
    this.#sum = new SparseVector(m);
    this.basic = new Int32Array(m);
    this.norms = new Float64Array(n + m).fill(1);
    this.column = new SparseVector(m);
    this.inverseRow = new SparseVector(m);
    this.row = new SparseVector(n + m);
    this.skipped = new Uint8Array(n + m);
    this.#byRow = new RowMatrix(matrix, m);
  }

  /** Whether it needs `invert` before another pivot. */
  abstract get isFull(): boolean;
  /** Starts afresh, as near as it can to the basis of the variables that `wanted` flags. They may change places. */
  abstract invert(wanted: Uint8Array): void;
  /** The duals of the basis under the columns' costs. */
  abstract findDuals(cost: Float64Array, duals: Float64Array): void;
  /** Puts a variable into place r of the basis. The last solves must be of its column and of row r. */
  abstract pivot(r: number, entering: number): void;
  /** Multiplies a vector by the inverse. */
  protected abstract solve(vector: SparseVector): void;
  /** Sets `inverseRow`. */
  protected abstract findRow(r: number): void;

  /** The matrix has new numbers. */
  reread(): void {
    this.#stale = true;
  }

  skip(column: number, skipped: boolean): void {
    this.skipped[column] = skipped ? 1 : 0;
    this.#stale = true;
  }

  /** Adds a multiple of `inverseRow` to `target`. */
  addRow(factor: number, target: Float64Array): void {
    const { values, support, count } = this.inverseRow;
    for (let s = 0; s < count; s++) target[support[s]] += factor * values[support[s]];
    this.work += count;
  }

  #addColumn(k: number, factor: number, to: SparseVector): void {
    const { starts, rows, values } = this.#matrix;
    if (k >= this.#n) to.add(k - this.#n, -factor);
    else for (let e = starts[k]; e < starts[k + 1]; e++) to.add(rows[e], factor * values[e]);
  }

  /** The inverse times variable k's column. */
  solveColumn(k: number): void {
    this.column.clear();
    this.#addColumn(k, 1, this.column);
    this.solve(this.column);
  }

  /** Row r of the inverse times every variable's column. */
  solveRow(r: number): void {
    if (this.#stale) {
      this.#byRow.read(this.skipped);
      this.work += 2 * this.#matrix.rows.length;
    }
    this.#stale = false;
    this.findRow(r);
    const { support, count } = this.inverseRow;
    const { starts, ends } = this.#byRow;
    let entries = 0;
    for (let s = 0; s < count; s++) entries += ends[support[s]] - starts[support[s]];
    if (entries > DENSE_ROW * this.#n) this.#multiplyDensely();
    else this.#multiplySparsely();
    const { row, inverseRow } = this;
    for (let s = 0; s < count; s++) {
      row.values[this.#n + support[s]] = -inverseRow.values[support[s]];
      row.support[row.count++] = this.#n + support[s];
    }
    this.work += entries + row.count;
  }

  #multiplySparsely(): void {
    const { row } = this;
    const { values: factors, support, count } = this.inverseRow;
    const { starts, ends, columns, values } = this.#byRow;
    row.clear();
    for (let s = 0; s < count; s++) {
      const i = support[s];
      const factor = factors[i];
      for (let e = starts[i], end = ends[i]; e < end; e++) row.add(columns[e], factor * values[e]);
    }
  }

  /** Adds up first, and looks for the entries that are not 0 afterwards. */
  #multiplyDensely(): void {
    const { values: row, support: found } = this.row;
    const { values: factors, support, count } = this.inverseRow;
    const { starts, ends, columns, values } = this.#byRow;
    row.fill(0);
    for (let s = 0; s < count; s++) {
      const i = support[s];
      const factor = factors[i];
      for (let e = starts[i], end = ends[i]; e < end; e++) row[columns[e]] += factor * values[e];
    }
    let length = 0;
    for (let j = 0, n = this.#n; j < n; j++) {
      // Counting without a branch, which the processor would guess wrongly half of the time.
      found[length] = j;
      length += +(Math.abs(row[j]) > 0);
    }
    this.row.count = length;
  }

  /** Notes that the non-basic variable k has moved by `step`. */
  add(k: number, step: number): void {
    this.#addColumn(k, step, this.#sum);
  }

  /** Forgets what `add` has noted. */
  dropSum(): void {
    this.#sum.clear();
  }

  /** The inverse times all that `add` has noted, if there is any. The basic variables must fall by that. */
  solveSum(): boolean {
    if (this.#sum.count === 0) return false;
    this.column.copy(this.#sum);
    this.#sum.clear();
    this.solve(this.column);
    return true;
  }
}
