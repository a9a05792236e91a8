import { Random } from "../../math/random.ts";
import { Inverse } from "./inverse.ts";
import type { LinearProgram } from "../program.ts";
import { Proof } from "./proof.ts";
import { DOWN, DUAL, RatioTest, UP } from "./ratio-test.ts";

const PRIMAL = 1e-9;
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

  readonly #program: LinearProgram;
  readonly #inverse: Inverse;
  readonly #test: RatioTest;
  /** The reduced costs that steer the pivots. Ties among them stall the method, so they are shifted at random. */
  readonly #costs: Float64Array;
  /** The end of `#costs`, which belongs to the rows. */
  readonly #shiftedDuals: Float64Array;
  readonly #moves: Uint8Array;
  readonly #jitter: Float64Array;
  #shift = 0;
  #moved = false;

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
    this.basic = new Int32Array(m);
    this.isBasic = new Uint8Array(n + m);
    this.proof = new Proof(program);
    this.#program = program;
    this.#costs = new Float64Array(n + m);
    this.#shiftedDuals = this.#costs.subarray(n);
    this.#jitter = jitter(n + m);
    this.duals = new Float64Array(m);
    this.#moves = new Uint8Array(n + m);
    this.#inverse = new Inverse(matrix, m);
    const state = { lower: this.lower, upper: this.upper, values: this.values, costs: this.#costs, moves: this.#moves };
    this.#test = new RatioTest(state, this.#inverse);
  }

  get work(): number {
    return this.#inverse.work;
  }

  /** Computes everything afresh, as near as it can to the basis of the variables that `wanted` flags. */
  restart(wanted: Uint8Array, shift: number): void {
    const { basic, isBasic } = this;
    const inverse = this.#inverse;
    const { column } = inverse;
    const n = isBasic.length - basic.length;
    inverse.reset();
    for (let i = 0; i < basic.length; i++) basic[i] = n + i;
    for (let j = 0; j < n; j++) {
      if (!wanted[j]) continue;
      inverse.solveColumn(j);
      let best = -1;
      let largest = 1e-6;
      for (let i = 0; i < basic.length; i++) {
        if (Math.abs(column[i]) <= largest || wanted[basic[i]]) continue;
        best = i;
        largest = Math.abs(column[i]);
      }
      if (best < 0) continue;
      inverse.pivot(best);
      basic[best] = j;
    }
    isBasic.fill(0);
    for (let i = 0; i < basic.length; i++) isBasic[basic[i]] = 1;
    this.#moves.fill(0);
    this.values.fill(0);
    this.reprice(shift);
  }

  /** Reads the costs anew, and shifts each reduced cost away from 0 by up to `shift`. */
  reprice(shift: number): void {
    const { basic, isBasic } = this;
    const { cost } = this.#program.columns;
    const duals = this.duals.fill(0);
    for (let i = 0; i < basic.length; i++) {
      if (basic[i] < cost.length && cost[basic[i]] !== 0) this.#inverse.addRow(i, cost[basic[i]], duals);
    }
    this.#shift = shift;
    for (let k = 0; k < isBasic.length; k++) {
      this.#costs[k] = isBasic[k] ? 0 : this.#shifted(k, this.#reducedCost(k, duals));
      this.#place(k);
    }
    this.#inverse.work += 4 * isBasic.length;
  }

  #shifted(k: number, reduced: number): number {
    const free = this.lower[k] > -Infinity ? 1 : this.upper[k] < Infinity ? -1 : 0;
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
    this.#moved = true;
  }

  #catchUp(): void {
    if (this.#moved) this.#inverse.subtractSum(this.basic, this.values);
    this.#moved = false;
  }

  /** The place whose basic variable is furthest out of bounds by the steepest-edge norm, or -1 if none is. */
  #leaving(): number {
    const { values, lower, upper, basic } = this;
    const { norms } = this.#inverse;
    let r = -1;
    let worst = 0;
    for (let i = 0; i < basic.length; i++) {
      const k = basic[i];
      const miss = values[k] < lower[k] ? lower[k] - values[k] : values[k] - upper[k];
      if (!(miss > PRIMAL && miss * miss > worst * norms[i])) continue;
      r = i;
      worst = (miss * miss) / norms[i];
    }
    this.#inverse.work += basic.length;
    return r;
  }

  /** Swaps `entering` for the variable in place r, which goes up (1) or down (-1) to its bound. */
  #pivot(r: number, entering: number, direction: number): void {
    const { values, lower, upper, basic } = this;
    const inverse = this.#inverse;
    const { row, support, count, column } = inverse;
    const { flips, flipCount, ratio } = this.#test;
    const costs = this.#costs;
    const moves = this.#moves;
    const leaving = basic[r];

    for (let s = 0; s < flipCount; s++) {
      const k = flips[s];
      this.#move(k, moves[k] === UP ? upper[k] : lower[k]);
      moves[k] ^= UP | DOWN;
    }
    this.#catchUp();
    for (let s = 0; s < count; s++) costs[support[s]] += direction * ratio * row[support[s]];
    costs[entering] = 0;
    costs[leaving] = direction * ratio;
    inverse.addRow(r, this.#reducedCost(entering, this.duals) / row[entering], this.duals);

    inverse.solveColumn(entering);
    const target = direction > 0 ? lower[leaving] : upper[leaving];
    const step = (values[leaving] - target) / column[r];
    for (let i = 0; i < basic.length; i++) values[basic[i]] -= step * column[i];
    values[entering] += step;
    values[leaving] = target;
    inverse.pivot(r);
    inverse.work += count + basic.length;
    basic[r] = entering;
    this.isBasic[leaving] = moves[entering] = 0;
    this.isBasic[entering] = 1;
    moves[leaving] = lower[leaving] === upper[leaving] ? 0 : direction > 0 ? UP : DOWN;
  }

  /** Pivots to an optimum, or until the objective has risen by `room`. Only `infeasible` is a proof. */
  optimise(room: number, workLimit: number): "optimal" | "risen" | "infeasible" | "stuck" {
    const { values, lower, upper, basic } = this;
    this.#catchUp();
    for (let rise = 0; this.work < workLimit;) {
      if (rise > room) return "risen";
      const r = this.#leaving();
      if (r < 0) return "optimal";
      const k = basic[r];
      const direction = values[k] < lower[k] ? 1 : -1;
      const miss = direction > 0 ? lower[k] - values[k] : values[k] - upper[k];
      this.#inverse.solveRow(r);
      const entering = this.#test.choose(direction, miss);
      if (entering < 0) return this.#refutes(r, direction) ? "infeasible" : "stuck";
      rise += miss * this.#test.ratio;
      this.#pivot(r, entering, direction);
    }
    return "stuck";
  }

  /** Whether row r of the inverse proves that some row is missed by more than any solver would tolerate. */
  #refutes(r: number, direction: number): boolean {
    const ray = new Float64Array(this.basic.length);
    this.#inverse.addRow(r, -direction, ray);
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
