import { Random } from "../../math/random.ts";
import { DenseInverse } from "./dense-inverse.ts";
import type { Inverse } from "./inverse.ts";
import { FactoredInverse } from "./lu/factored-inverse.ts";
import { Pricing } from "./pricing.ts";
import type { LinearProgram } from "../program.ts";
import { Proof } from "./proof.ts";
import { DOWN, DUAL, RatioTest, UP } from "./ratio-test.ts";
import { decodeBasis, encodeBasis, missingFrom, type SavedBasis } from "./saved-basis.ts";

/** Up to so many rows, an explicit inverse takes a fifth to a half less time than factors, on `sites` and `staffing`. */
const DENSE_ROWS = 100;
/** About how many pivots take as long as a start from new factors. */
const FACTORISATION_PIVOTS = 4;
/** By how much reduced costs are shifted to break ties. */
export const SHIFT = 1e-7;

let jitters = new Float64Array();

/** At least so many random numbers from 0.1 to 1, always the same ones. */
function jitter(count: number): Float64Array {
  if (jitters.length < count) {
    const random = new Random(1);
    jitters = new Float64Array(2 * count).map(() => random.between(0.1, 1));
  }
  return jitters;
}

/**
 * The dual simplex method for min c'x, Ax = s, with bounds on x and s. Variables are the columns and then the rows. On a
 * small program a pivot costs a hundredth of a call into HiGHS. It is never trusted: its points and multipliers count
 * only once `proof` has checked them.
 */
export class Simplex {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  /** The variable in each place of the basis. */
  readonly basic: Int32Array;
  readonly isBasic: Uint8Array;
  /** The duals of the basis under the true costs. */
  readonly duals: Float64Array;
  readonly proof: Proof;
  /** Stands in for an infinite bound that a reduced cost pushes a variable towards. */
  far = 1e4;
  pivots = 0;

  readonly #program: LinearProgram;
  readonly #inverse: Inverse;
  readonly #test: RatioTest;
  readonly #pricing: Pricing;
  /** The reduced costs that steer the pivots. Ties among them stall the method, so they are shifted at random. */
  readonly #costs: Float64Array;
  /** The end of `#costs`, which belongs to the rows. */
  readonly #shiftedDuals: Float64Array;
  readonly #moves: Uint8Array;
  readonly #jitter: Float64Array;
  #shift = 0;

  /** It needs a `restart` before anything else. It reads the program's costs and matrix in place. */
  constructor(program: LinearProgram) {
    const { columns, rows, matrix } = program;
    const [n, m] = [columns.cost.length, rows.lower.length];
    this.lower = new Float64Array(n + m);
    this.upper = new Float64Array(n + m);
    this.lower.set(columns.lower);
    this.lower.set(rows.lower, n);
    this.upper.set(columns.upper);
    this.upper.set(rows.upper, n);
    this.values = new Float64Array(n + m);
    this.isBasic = new Uint8Array(n + m);
    this.proof = new Proof(program);
    this.#program = program;
    this.#costs = new Float64Array(n + m);
    this.#shiftedDuals = this.#costs.subarray(n);
    this.#jitter = jitter(n + m);
    this.duals = new Float64Array(m);
    this.#moves = new Uint8Array(n + m);
    this.#inverse = m <= DENSE_ROWS ? new DenseInverse(matrix, m) : new FactoredInverse(matrix, m);
    this.basic = this.#inverse.basic;
    const state = { lower: this.lower, upper: this.upper, values: this.values, costs: this.#costs, moves: this.#moves };
    this.#test = new RatioTest(state, this.#inverse);
    this.#pricing = new Pricing(state, this.#inverse);
  }

  get work(): number {
    return this.#inverse.work;
  }

  /** Computes everything afresh, as near as it can to the basis of the variables that `wanted` flags. */
  restart(wanted: Uint8Array, shift: number): void {
    this.#inverse.reread();
    this.#inverse.invert(wanted);
    this.#recompute(shift);
  }

  #recompute(shift: number): void {
    const { basic, isBasic, values } = this;
    isBasic.fill(0);
    for (let i = 0; i < basic.length; i++) isBasic[basic[i]] = 1;
    const { norms } = this.#inverse;
    this.#inverse.dropSum();
    for (let k = 0; k < values.length; k++) {
      if (!(norms[k] < Infinity)) norms[k] = 1;
      if (isBasic[k]) values[k] = this.#moves[k] = 0;
      else if (!Number.isFinite(values[k])) values[k] = 0;
      else if (values[k] !== 0) this.#inverse.add(k, values[k]);
    }
    this.reprice(shift);
  }

  /** The basis, to go back to under other numbers. An explicit inverse takes too long to rebuild for that to pay. */
  save(): SavedBasis | undefined {
    return this.basic.length > DENSE_ROWS ? encodeBasis(this.isBasic, this.#moves, this.#inverse.norms) : undefined;
  }

  /** Goes back to a basis, unless the present one is so like it that pivots cost less than new factors. */
  restore(saved: SavedBasis, shift: number): void {
    const { isBasic, basic } = this;
    if (missingFrom(saved, basic) <= FACTORISATION_PIVOTS) return;
    decodeBasis(saved, isBasic, this.#moves, this.#inverse.norms);
    this.#inverse.invert(isBasic);
    this.#recompute(shift);
  }

  /** Factorises the same basis again. Only if it has turned singular does anything else change. */
  #refactorise(): void {
    const { basic, isBasic } = this;
    this.#inverse.invert(isBasic);
    if (basic.some((k) => !isBasic[k])) this.#recompute(this.#shift);
    this.#catchUp();
    this.#pricing.updateAll();
  }

  /** Reads the costs anew, and shifts each reduced cost away from 0 by up to `shift`. */
  reprice(shift: number): void {
    const { isBasic, duals } = this;
    this.#inverse.findDuals(this.#program.columns.cost, duals);
    this.#shift = shift;
    for (let k = 0; k < isBasic.length; k++) {
      this.#costs[k] = isBasic[k] ? 0 : this.#shifted(k, this.#reducedCost(k, duals));
      this.#place(k);
    }
    this.#inverse.work += 4 * isBasic.length;
  }

  /** A tie is broken so that the variable stays at the bound where it is. */
  #shifted(k: number, reduced: number): number {
    const high = this.upper[k] < Infinity && (this.#moves[k] === DOWN || this.lower[k] === -Infinity);
    const free = high ? -1 : this.lower[k] > -Infinity ? 1 : 0;
    return reduced + (Math.abs(reduced) > DUAL ? Math.sign(reduced) : free) * this.#shift * this.#jitter[k];
  }

  #reducedCost(k: number, duals: Float64Array): number {
    const { cost } = this.#program.columns;
    if (k >= cost.length) return duals[k - cost.length];
    const { starts, rows, values } = this.#program.matrix;
    let reduced = cost[k];
    for (let e = starts[k]; e < starts[k + 1]; e++) reduced -= duals[rows[e]] * values[e];
    return reduced;
  }

  /** Fixes a column until its next `setBounds`. Pivots spend no time on it, as they do on one with equal bounds. */
  pin(column: number, value: number): void {
    this.lower[column] = this.upper[column] = value;
    this.#inverse.skip(column, true);
    this.#place(column);
  }

  setBounds(k: number, lower: number, upper: number): void {
    this.lower[k] = lower;
    this.upper[k] = upper;
    if (this.#inverse.skipped[k]) {
      this.#inverse.skip(k, false);
      this.#costs[k] = this.isBasic[k] ? 0 : this.#shifted(k, this.#reducedCost(k, this.#shiftedDuals));
    }
    this.#place(k);
  }

  /** Keeps the basis dual feasible, by putting a non-basic variable at the bound that its reduced cost favours. */
  #place(k: number): void {
    if (this.isBasic[k]) return;
    const lower = this.lower[k];
    const upper = this.upper[k];
    const cost = this.#costs[k];
    const value = this.values[k];
    const tied = Math.abs(cost) <= DUAL;
    const high = tied ? upper - value < value - lower : cost < 0;
    const bound = high ? upper : lower;
    this.#moves[k] = lower === upper ? 0 : high ? DOWN : UP;
    if (Math.abs(bound) < Infinity) return this.#move(k, bound);
    if (tied) this.#moves[k] = UP | DOWN;
    this.#move(k, tied ? 0 : high ? Math.max(lower, 0) + this.far : Math.min(upper, 0) - this.far);
  }

  #move(k: number, to: number): void {
    if (to === this.values[k]) return;
    this.#inverse.add(k, to - this.values[k]);
    this.values[k] = to;
  }

  /** Lowers the basic variables by a multiple of the inverse's last column. */
  #subtractColumn(step: number): void {
    const { values, basic } = this;
    const { values: column, support, count } = this.#inverse.column;
    for (let s = 0; s < count; s++) values[basic[support[s]]] -= step * column[support[s]];
  }

  #rescoreColumn(): void {
    const { support, count } = this.#inverse.column;
    for (let s = 0; s < count; s++) this.#pricing.update(support[s]);
    this.#inverse.work += 2 * count;
  }

  /** Moves the basic variables to make up for the moves of the others, and says whether there were any. */
  #catchUp(): boolean {
    const moved = this.#inverse.solveSum();
    if (moved) this.#subtractColumn(1);
    return moved;
  }

  /** Swaps `entering` for the variable in place r, which goes up (1) or down (-1) to its bound. */
  #pivot(r: number, entering: number, direction: number): void {
    const { values, lower, upper, basic } = this;
    const inverse = this.#inverse;
    const { values: row, support, count } = inverse.row;
    const { flips, flipCount, ratio } = this.#test;
    const costs = this.#costs;
    const moves = this.#moves;
    const leaving = basic[r];

    for (let s = 0; s < flipCount; s++) {
      const k = flips[s];
      this.#move(k, moves[k] === UP ? upper[k] : lower[k]);
      moves[k] ^= UP | DOWN;
    }
    if (this.#catchUp()) this.#rescoreColumn();
    for (let s = 0; ratio !== 0 && s < count; s++) costs[support[s]] += direction * ratio * row[support[s]];
    costs[entering] = 0;
    costs[leaving] = direction * ratio;
    inverse.addRow(this.#reducedCost(entering, this.duals) / row[entering], this.duals);

    inverse.solveColumn(entering);
    const target = direction > 0 ? lower[leaving] : upper[leaving];
    const step = (values[leaving] - target) / inverse.column.values[r];
    this.#subtractColumn(step);
    values[entering] += step;
    values[leaving] = target;
    inverse.pivot(r, entering);
    inverse.work += count;
    this.#rescoreColumn();
    this.isBasic[leaving] = moves[entering] = 0;
    this.isBasic[entering] = 1;
    moves[leaving] = lower[leaving] === upper[leaving] ? 0 : direction > 0 ? UP : DOWN;
  }

  /** Pivots to an optimum, or until the objective has risen by `room`. Only `infeasible` is a proof. */
  optimise(room: number, workLimit: number): "optimal" | "risen" | "infeasible" | "stuck" {
    const { values, lower, upper, basic } = this;
    this.#catchUp();
    this.#pricing.updateAll();
    for (let rise = 0; this.work < workLimit;) {
      if (rise > room) return "risen";
      if (this.#inverse.isFull) this.#refactorise();
      const r = this.#pricing.leaving();
      if (r < 0) return "optimal";
      const k = basic[r];
      const direction = values[k] < lower[k] ? 1 : -1;
      const miss = direction > 0 ? lower[k] - values[k] : values[k] - upper[k];
      this.#inverse.solveRow(r);
      const entering = this.#test.choose(direction, miss);
      if (entering < 0) return this.#refutes(direction) ? "infeasible" : "stuck";
      rise += miss * this.#test.ratio;
      this.#pivot(r, entering, direction);
      this.pivots++;
    }
    return "stuck";
  }

  /** Whether the inverse's last row proves that some row is missed by more than any solver would tolerate. */
  #refutes(direction: number): boolean {
    const ray = new Float64Array(this.basic.length);
    this.#inverse.addRow(-direction, ray);
    const length = ray.reduce((sum, value) => sum + Math.abs(value), 0);
    for (let i = 0; i < ray.length; i++) ray[i] /= length;
    return this.#lagrangian(ray, 0) > 1e-6;
  }

  #lagrangian(multipliers: Float64Array, weight: number): number {
    this.#inverse.work += this.values.length + this.#program.matrix.values.length;
    return this.proof.lagrangian(multipliers, weight, this.lower, this.upper);
  }

  /** A lower bound on the objective within the present bounds. It holds whatever state the method is in. */
  bound(): number {
    return this.#program.offset + this.#lagrangian(this.duals, 1);
  }

  /** Roughly what the objective rises by if the variable in place r must go `down` by so much, or `up` by so much. */
  penalties(r: number, down: number, up: number): { down: number; up: number } {
    const test = this.#test;
    this.#inverse.solveRow(r);
    return {
      down: test.choose(-1, 0) < 0 ? Infinity : down * (test.ratio + 1e-6),
      up: test.choose(1, 0) < 0 ? Infinity : up * (test.ratio + 1e-6),
    };
  }
}
