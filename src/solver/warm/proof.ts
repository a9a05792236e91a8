// What can be known of a minimisation from its own numbers, whatever found the point or the multipliers.
import type { LinearProgram } from "../program.ts";

/** The reduced cost that counts as 0. HiGHS allows a hundred times as much. */
const NOISE = 1e-9;
/** Beyond this, HiGHS has its own view of what a number means. */
const HUGE = 1e14;

/** Checks points and multipliers against a program, whose numbers may change between calls. */
export class Proof {
  /** Of the columns and then the rows, behind the last finite bound. */
  readonly reducedCosts: Float64Array;
  readonly #program: LinearProgram;
  readonly #activity: Float64Array;

  constructor(program: LinearProgram) {
    this.#program = program;
    this.#activity = new Float64Array(program.rows.lower.length);
    this.reducedCosts = new Float64Array(program.columns.cost.length + this.#activity.length);
  }

  /** The objective at a point, or Infinity if it misses a bound by more than `tolerance`. */
  objectiveAt(point: Float64Array, tolerance: number): number {
    const { columns, rows, offset } = this.#program;
    const { cost, lower, upper } = columns;
    const { starts, rows: rowOf, values } = this.#program.matrix;
    const activity = this.#activity.fill(0);
    let objective = 0;
    for (let j = 0; j < cost.length; j++) {
      const value = point[j];
      if (!(value >= lower[j] - tolerance && value <= upper[j] + tolerance)) return Infinity;
      if (value === 0) continue;
      if (Math.abs(value) > HUGE) return Infinity;
      objective += cost[j] * value;
      for (let e = starts[j]; e < starts[j + 1]; e++) activity[rowOf[e]] += values[e] * value;
    }
    for (let i = 0; i < activity.length; i++) {
      const allowed = tolerance + 1e-14 * Math.abs(activity[i]);
      if (!(activity[i] >= rows.lower[i] - allowed && activity[i] <= rows.upper[i] + allowed)) return Infinity;
    }
    return Math.abs(objective) < HUGE ? objective + offset : Infinity;
  }

  /**
   * The least of `weight` c'x + y'(s - Ax) within the bounds on x and s, which list the columns and then the rows. With
   * a weight of 1 it bounds c'x for any y. With 0, a positive result proves that no point is feasible. See Neumaier and
   * Shcherbina, "Safe bounds in linear and mixed-integer linear programming" (2004).
   */
  lagrangian(y: Float64Array, weight: number, lower: Float64Array, upper: Float64Array): number {
    const { starts, rows, values } = this.#program.matrix;
    const { cost } = this.#program.columns;
    const { reducedCosts } = this;
    const n = cost.length;
    let sum = 0;
    for (let i = 0; i < y.length; i++) {
      const bound = y[i] > 0 ? lower[n + i] : upper[n + i];
      const usable = Math.abs(bound) < Infinity;
      reducedCosts[n + i] = usable ? y[i] : 0;
      if (usable) sum += y[i] * bound;
    }
    for (let j = 0, e = starts[0]; j < n; j++) {
      let reduced = weight * cost[j];
      for (const end = starts[j + 1]; e < end; e++) reduced -= reducedCosts[n + rows[e]] * values[e];
      reducedCosts[j] = reduced;
      const bound = reduced > 0 ? lower[j] : upper[j];
      if (Math.abs(bound) < Infinity) sum += reduced * bound;
      else if (Math.abs(reduced) > weight * NOISE && !this.#cancels(j, weight)) return -Infinity;
      else sum += reduced * Math.min(Math.max(0, lower[j]), upper[j]);
    }
    return sum;
  }

  /** Whether column j's reduced cost is only what rounding leaves of its terms, which no infinite bound may blow up. */
  #cancels(j: number, weight: number): boolean {
    const { starts, rows, values } = this.#program.matrix;
    const { cost } = this.#program.columns;
    let size = weight * Math.abs(cost[j]);
    for (let e = starts[j]; e < starts[j + 1]; e++)
      size += Math.abs(this.reducedCosts[cost.length + rows[e]] * values[e]);
    return Math.abs(this.reducedCosts[j]) <= 1e-11 * size;
  }
}
