import type { ColumnMatrix } from "../program.ts";
import { RowMatrix } from "../rows.ts";

/** What is left of a cancelled entry. Keeping it would fill the inverse. */
const ZERO = 1e-12;

/**
 * The explicit inverse of a basis of [A, -I], and the products with it that the simplex method needs. It is stored
 * densely, but work is done only on what is not 0, which beats a factorisation up to some hundreds of rows.
 */
export class Inverse {
  /** The squared length of each row: the exact weights of dual steepest edge. */
  readonly norms: Float64Array;
  /** What `solveColumn` found. */
  readonly column: Float64Array;
  /** What `solveRow` found: a number for each variable, which is 0 unless it is among the first `count` of `support`. */
  readonly row: Float64Array;
  readonly support: Int32Array;
  count = 0;
  /** Flags the variables that `solveRow` leaves out. Only `skip` changes it. */
  readonly skipped: Uint8Array;
  /** Roughly the arithmetic done so far. Unlike a clock, it gives limits that repeat. */
  work = 0;

  readonly #matrix: ColumnMatrix;
  readonly #n: number;
  readonly #m: number;
  readonly #cells: Float64Array;
  readonly #used: Int32Array;
  readonly #byRow: RowMatrix;
  #stale = true;
  /** The sum of the columns that `add` was given since the last `subtractSum`. */
  readonly #sum: Float64Array;

  constructor(matrix: ColumnMatrix, m: number) {
    const n = matrix.starts.length - 1;
    this.#matrix = matrix;
    this.#n = n;
    this.#m = m;
    this.#cells = new Float64Array(m * m);
    this.#used = new Int32Array(m);
    this.#sum = new Float64Array(m);
    this.norms = new Float64Array(m);
    this.column = new Float64Array(m);
    this.row = new Float64Array(n + m);
    this.support = new Int32Array(n + m);
    this.skipped = new Uint8Array(n + m);
    this.#byRow = new RowMatrix(matrix, m);
  }

  /** Goes back to the basis -I, and reads the matrix's numbers anew. */
  reset(): void {
    const m = this.#m;
    this.#cells.fill(0);
    this.#sum.fill(0);
    this.norms.fill(1);
    for (let i = 0; i < m; i++) this.#cells[i * m + i] = -1;
    this.#stale = true;
    this.work += (m * m) / 8 + 2 * this.#matrix.rows.length;
  }

  skip(column: number, skipped: boolean): void {
    this.skipped[column] = skipped ? 1 : 0;
    this.#stale = true;
  }

  /** Adds a multiple of the inverse's row r to `target`. */
  addRow(r: number, factor: number, target: Float64Array): void {
    const cells = this.#cells;
    for (let i = 0, at = r * this.#m; i < target.length; i++) target[i] += factor * cells[at++];
    this.work += target.length;
  }

  #addColumn(i: number, factor: number): void {
    const { column } = this;
    const cells = this.#cells;
    const m = this.#m;
    for (let r = 0, at = i; r < m; r++, at += m) column[r] += factor * cells[at];
    this.work += m;
  }

  /** The inverse times variable k's column. */
  solveColumn(k: number): void {
    const { starts, rows, values } = this.#matrix;
    this.column.fill(0);
    if (k >= this.#n) this.#addColumn(k - this.#n, -1);
    else for (let e = starts[k]; e < starts[k + 1]; e++) this.#addColumn(rows[e], values[e]);
  }

  /** Row r of the inverse times every variable's column. */
  solveRow(r: number): void {
    const { row, support } = this;
    const cells = this.#cells;
    const { starts, ends, columns, values } = this.#byRow;
    if (this.#stale) this.#byRow.read(this.skipped);
    this.#stale = false;
    const m = this.#m;
    for (let s = 0; s < this.count; s++) row[support[s]] = 0;
    let count = 0;
    for (let i = 0; i < m; i++) {
      const factor = cells[r * m + i];
      if (factor === 0) continue;
      row[this.#n + i] = -factor;
      support[count++] = this.#n + i;
      for (let e = starts[i], end = ends[i]; e < end; e++) {
        const j = columns[e];
        if (row[j] === 0) support[count++] = j;
        // An entry that cancels must not look unvisited.
        row[j] = row[j] + factor * values[e] || 1e-100;
      }
      this.work += ends[i] - starts[i];
    }
    this.count = count;
    this.work += m + count;
  }

  /** Notes that the non-basic variable k has moved by `step`. */
  add(k: number, step: number): void {
    const { starts, rows, values } = this.#matrix;
    if (k >= this.#n) this.#sum[k - this.#n] -= step;
    else for (let e = starts[k]; e < starts[k + 1]; e++) this.#sum[rows[e]] += step * values[e];
  }

  /** Moves the basic variables to make up for all that `add` has noted. It overwrites `column`. */
  subtractSum(basic: Int32Array, values: Float64Array): void {
    const sum = this.#sum;
    const column = this.column.fill(0);
    for (let i = 0; i < sum.length; i++) {
      if (sum[i] !== 0) this.#addColumn(i, sum[i]);
      sum[i] = 0;
    }
    for (let r = 0; r < basic.length; r++) values[basic[r]] -= column[r];
  }

  /** Puts the variable of the last `solveColumn` into place r of the basis. */
  pivot(r: number): void {
    const { column, norms } = this;
    const cells = this.#cells;
    const used = this.#used;
    const m = this.#m;
    const from = r * m;
    let count = 0;
    let norm = 0;
    for (let i = 0; i < m; i++) {
      if (cells[from + i] === 0) continue;
      const value = (cells[from + i] /= column[r]);
      used[count++] = i;
      norm += value * value;
    }
    norms[r] = norm;
    for (let other = 0; other < m; other++) {
      const factor = column[other];
      if (other === r || Math.abs(factor) < ZERO) continue;
      let change = 0;
      for (let s = 0; s < count; s++) {
        const at = other * m + used[s];
        const old = cells[at];
        const value = old - factor * cells[from + used[s]];
        cells[at] = Math.abs(value) < ZERO ? 0 : value;
        change += value * value - old * old;
      }
      norms[other] = Math.max(norms[other] + change, ZERO);
      this.work += 2 * count;
    }
    this.work += 2 * m;
  }
}
