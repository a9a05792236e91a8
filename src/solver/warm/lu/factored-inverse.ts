import type { ColumnMatrix } from "../../program.ts";
import { Inverse } from "../inverse.ts";
import { SparseVector } from "../sparse-vector.ts";
import { Factoriser } from "./factorise.ts";
import { RowOperations } from "./row-operations.ts";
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
  readonly #operations: RowOperations;
  #pivots = 0;
  readonly #mostPivots: number;
  /** The work of the last factorisation, and that of the row operations which `work` already holds. */
  #factorWork = 0;
  #operationWork = 0;
  /** The last column before its solve with U, and the last row after it. */
  readonly #spike: SparseVector;
  readonly #upperRow: SparseVector;
  readonly #spare: SparseVector;

  constructor(matrix: ColumnMatrix, m: number) {
    super(matrix, m);
    this.#mostPivots = 60 + (m >> 2);
    this.#lower = new Triangle(m, "lower");
    this.#upper = new Triangle(m, "upper", this.#mostPivots);
    this.#factoriser = new Factoriser(matrix, this.#lower, this.#upper, this.basic);
    this.#operations = new RowOperations(m, this.#mostPivots);
    this.#spike = new SparseVector(m);
    this.#upperRow = new SparseVector(m);
    this.#spare = new SparseVector(m);
  }

  /** New factors pay once the updates have cost as much as they would. */
  override get isFull(): boolean {
    return this.#pivots === this.#mostPivots || (this.#pivots > 0 && this.#operations.work > this.#factorWork);
  }

  override invert(wanted: Uint8Array): void {
    this.#factorWork = this.#factoriser.factorise(wanted);
    this.#operations.clear();
    this.#pivots = this.#operationWork = 0;
    this.work += this.#factorWork;
  }

  #countWork(): void {
    this.work += 2 * (this.#lower.work + this.#upper.work) + this.#operations.work - this.#operationWork;
    this.#operationWork = this.#operations.work;
    this.#lower.work = this.#upper.work = 0;
  }

  #solveLower(vector: SparseVector): void {
    this.#lower.solve(vector);
    this.#operations.apply(vector);
    this.#countWork();
  }

  #solveLowerTransposed(vector: SparseVector): void {
    this.#operations.applyTransposed(vector);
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
    if (row.count > 1) this.#operations.add(r, old, row);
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
