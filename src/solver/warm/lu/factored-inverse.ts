import type { ColumnMatrix } from "../../program.ts";
import { Inverse } from "../inverse.ts";
import { SparseVector } from "../sparse-vector.ts";
import { Factoriser } from "./factorise.ts";
import { Lines } from "./lines.ts";
import { Triangle } from "./triangle.ts";

/** Keeps rounding errors in the update of a norm from making a row look best. */
const LEAST_NORM = 1e-4;

/**
 * The inverse of a basis as sparse factors L and U. A pivot replaces a column of U, and adds a row operation between the
 * two. See Forrest and Tomlin, "Updated triangular factors of the basis to maintain sparsity in the product form simplex
 * method" (1972). The norms follow Forrest and Goldfarb, "Steepest-edge simplex algorithms" (1992).
 */
export class FactoredInverse extends Inverse {
  readonly #lower: Triangle;
  readonly #upper: Triangle;
  readonly #factoriser: Factoriser;
  /** Operation t adds the multiples of other rows in its line to row `#targets[t]`. Pivots that need none have none. */
  readonly #operations: Lines;
  readonly #targets: Int32Array;
  #operationCount = 0;
  #pivots = 0;
  /** The last column before its solve with U, and the last row after it. */
  readonly #spike: SparseVector;
  readonly #upperRow: SparseVector;
  readonly #spare: SparseVector;

  constructor(matrix: ColumnMatrix, m: number) {
    super(matrix, m);
    // A factorisation costs about m, and each solve about the pivots since, so the best interval grows as the root of m.
    const interval = Math.ceil(20 + 4 * Math.sqrt(m));
    this.#lower = new Triangle(m, "lower");
    this.#upper = new Triangle(m, "upper", interval);
    this.#factoriser = new Factoriser(matrix, this.#lower, this.#upper, this.basic);
    this.#operations = new Lines(interval);
    this.#targets = new Int32Array(interval);
    this.#spike = new SparseVector(m);
    this.#upperRow = new SparseVector(m);
    this.#spare = new SparseVector(m);
  }

  override get isFull(): boolean {
    return this.#pivots === this.#targets.length;
  }

  override invert(wanted: Uint8Array): void {
    this.#factoriser.factorise(wanted);
    this.#operations.clear();
    this.#pivots = this.#operationCount = 0;
    this.work += this.#factoriser.work;
    this.#factoriser.work = 0;
  }

  #countWork(): void {
    this.work += 2 * (this.#lower.work + this.#upper.work) + this.#operationCount;
    this.#lower.work = this.#upper.work = 0;
  }

  #solveLower(vector: SparseVector): void {
    const { starts, ends, indices, values } = this.#operations;
    const x = vector.values;
    this.#lower.solve(vector);
    for (let t = 0; t < this.#operationCount; t++) {
      let sum = 0;
      for (let e = starts[t], end = ends[t]; e < end; e++) sum += values[e] * x[indices[e]];
      if (sum !== 0) vector.add(this.#targets[t], sum);
    }
    this.#countWork();
  }

  #solveLowerTransposed(vector: SparseVector): void {
    const { starts, ends, indices, values } = this.#operations;
    for (let t = this.#operationCount - 1; t >= 0; t--) {
      const factor = vector.values[this.#targets[t]];
      if (factor === 0) continue;
      for (let e = starts[t], end = ends[t]; e < end; e++) vector.add(indices[e], factor * values[e]);
    }
    this.#lower.solveTransposed(vector);
    this.#countWork();
  }

  protected override solve(vector: SparseVector): void {
    this.#solveLower(vector);
    this.#spike.copy(vector);
    this.#upper.solve(vector);
  }

  protected override findRow(r: number): void {
    const row = this.inverseRow;
    row.clear();
    row.add(r, 1);
    this.#upper.solveTransposed(row);
    this.#upperRow.copy(row);
    this.#solveLowerTransposed(row);
  }

  override findDuals(cost: Float64Array, duals: Float64Array): void {
    const { basic } = this;
    const vector = this.#spare;
    vector.clear();
    for (let i = 0; i < basic.length; i++) {
      if (basic[i] < cost.length && cost[basic[i]] !== 0) vector.add(i, cost[basic[i]]);
    }
    this.#upper.solveTransposed(vector);
    this.#solveLowerTransposed(vector);
    duals.set(vector.values);
  }

  #updateNorms(r: number, entering: number): void {
    const { basic, norms, inverseRow } = this;
    const { values: column, support, count } = this.column;
    const products = this.#spare;
    let norm = 0;
    for (let s = 0; s < inverseRow.count; s++) norm += inverseRow.values[inverseRow.support[s]] ** 2;
    norms[entering] = norm / (column[r] * column[r]);
    if (count === 1) return;
    products.copy(inverseRow);
    this.#solveLower(products);
    this.#upper.solve(products);
    for (let s = 0; s < count; s++) {
      const i = support[s];
      const factor = column[i] / column[r];
      norms[basic[i]] = Math.max(LEAST_NORM, norms[basic[i]] + factor * (factor * norm - 2 * products.values[i]));
    }
  }

  override pivot(r: number, entering: number): void {
    const upper = this.#upper;
    const row = this.#upperRow;
    const spike = this.#spike;
    const old = upper.diagonal[r];
    this.#updateNorms(r, entering);
    if (row.count > 1) {
      for (let s = 0; s < row.count; s++) {
        const i = row.support[s];
        if (i !== r) this.#operations.add(this.#operationCount, i, old * row.values[i]);
      }
      this.#targets[this.#operationCount++] = r;
    }
    upper.remove(r);
    for (let s = 0; s < spike.count; s++) {
      const i = spike.support[s];
      if (i !== r && Math.abs(spike.values[i]) > 1e-13) upper.add(i, r, spike.values[i]);
    }
    upper.pivot(r, old * this.column.values[r]);
    this.basic[r] = entering;
    this.#pivots++;
    this.work += 4 * (row.count + spike.count);
  }
}
