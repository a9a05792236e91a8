import type { ColumnMatrix } from "../program.ts";
import { Inverse } from "./inverse.ts";
import { CANCELLED, type SparseVector } from "./sparse-vector.ts";

/** What is left of a cancelled entry. Keeping it would fill the inverse. */
const ZERO = 1e-12;

/** The explicit inverse of a basis. Its rows cost nothing to find and its norms are exact, which suits small programs. */
export class DenseInverse extends Inverse {
  readonly #m: number;
  readonly #cells: Float64Array;
  /** The entries of a vector or a row that are not 0, side by side. */
  readonly #indices: Int32Array;
  readonly #packed: Float64Array;

  constructor(matrix: ColumnMatrix, m: number) {
    super(matrix, m);
    this.#m = m;
    this.#cells = new Float64Array(m * m);
    this.#indices = new Int32Array(m);
    this.#packed = new Float64Array(m);
  }

  override get isFull(): boolean {
    return false;
  }

  override invert(wanted: Uint8Array): void {
    const { basic, column } = this;
    const m = this.#m;
    const n = wanted.length - m;
    this.#cells.fill(0);
    for (let i = 0; i < m; i++) {
      this.#cells[i * m + i] = -1;
      basic[i] = n + i;
      this.norms[n + i] = 1;
    }
    this.work += (m * m) / 8;
    for (let j = 0; j < n; j++) {
      if (!wanted[j]) continue;
      this.solveColumn(j);
      let best = -1;
      let largest = 1e-6;
      for (let s = 0; s < column.count; s++) {
        const i = column.support[s];
        if (Math.abs(column.values[i]) <= largest || wanted[basic[i]]) continue;
        best = i;
        largest = Math.abs(column.values[i]);
      }
      if (best < 0) continue;
      this.findRow(best);
      this.pivot(best, j);
    }
  }

  override findDuals(cost: Float64Array, duals: Float64Array): void {
    const { basic } = this;
    const cells = this.#cells;
    const m = this.#m;
    duals.fill(0);
    for (let r = 0; r < m; r++) {
      const factor = basic[r] < cost.length ? cost[basic[r]] : 0;
      if (factor === 0) continue;
      for (let i = 0; i < m; i++) duals[i] += factor * cells[r * m + i];
      this.work += m;
    }
  }

  protected override solve(vector: SparseVector): void {
    const { values, support } = vector;
    const cells = this.#cells;
    const indices = this.#indices;
    const packed = this.#packed;
    const m = this.#m;
    let used = 0;
    for (let s = 0; s < vector.count; s++) {
      indices[used] = support[s];
      used += +((packed[used] = values[support[s]]) !== CANCELLED);
    }
    for (let s = 0; s < vector.count; s++) values[support[s]] = 0;
    for (let s = 0; s < used; s++) {
      const factor = packed[s];
      for (let r = 0, at = indices[s]; r < m; r++, at += m) values[r] += factor * cells[at];
    }
    let count = 0;
    for (let r = 0; r < m; r++) {
      support[count] = r;
      count += +(Math.abs(values[r]) > 0);
    }
    this.work += m * used;
    vector.count = count;
  }

  protected override findRow(r: number): void {
    const { values, support } = this.inverseRow;
    const cells = this.#cells;
    const m = this.#m;
    let count = 0;
    for (let i = 0; i < m; i++) {
      support[count] = i;
      count += +(Math.abs((values[i] = cells[r * m + i])) > 0);
    }
    this.inverseRow.count = count;
    this.work += m;
  }

  override pivot(r: number, entering: number): void {
    const { column, norms, basic } = this;
    const { support: used, count } = this.inverseRow;
    const cells = this.#cells;
    const m = this.#m;
    const packed = this.#packed;
    const from = r * m;
    let norm = 0;
    for (let s = 0; s < count; s++) {
      const value = (packed[s] = cells[from + used[s]] /= column.values[r]);
      norm += value * value;
    }
    basic[r] = entering;
    norms[entering] = norm;
    for (let t = 0; t < column.count; t++) {
      const other = column.support[t];
      const factor = column.values[other];
      if (other === r || Math.abs(factor) < ZERO) continue;
      let change = 0;
      for (let s = 0; s < count; s++) {
        const at = other * m + used[s];
        const old = cells[at];
        const value = old - factor * packed[s];
        cells[at] = Math.abs(value) < ZERO ? 0 : value;
        change += value * value - old * old;
      }
      norms[basic[other]] = Math.max(norms[basic[other]] + change, ZERO);
      this.work += 2 * count;
    }
    this.work += 3 * m;
  }
}
