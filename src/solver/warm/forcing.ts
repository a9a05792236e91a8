import type { LinearProgram } from "../program.ts";
import { RowMatrix } from "../rows.ts";

/**
 * Finds the rows that can be met only with all their columns at a bound, such as a demand or a capacity of 0, and gives
 * them duals afterwards. See Andersen and Andersen, "Presolving in linear programming" (1995). Such rows often hold most
 * of a second stage, and left in they cost a pivot for each tie. Nothing here needs to be right: answers are proved on
 * the whole program.
 */
export class Forcing {
  /** For each column, 1 if it is forced to its lower bound, 2 if to its upper, or else 0. */
  readonly sides: Uint8Array;
  /** How many rows are forcing. */
  count = 0;

  readonly #program: LinearProgram;
  readonly #byRow: RowMatrix;
  /** The least and the most that each row's activity can be. */
  readonly #least: Float64Array;
  readonly #most: Float64Array;
  /** Flags the columns that are presumed to stay at their lower bounds. */
  readonly #presumed: Uint8Array;
  /** The forcing rows, and for each 1 if it is held at its least activity, or -1 if at its most. */
  readonly #rows: Int32Array;
  readonly #signs: Int8Array;
  readonly #reducedCosts: Float64Array;
  /** Whether to presume that a costly column which only buys slack in one row stays at its lower bound. */
  #presumes = true;

  /** It reads the program's numbers in place, and needs `readMatrix` and `readColumns` whenever they change. */
  constructor(program: LinearProgram) {
    const [n, m] = [program.columns.cost.length, program.rows.lower.length];
    this.#program = program;
    this.#byRow = new RowMatrix(program.matrix, m);
    this.sides = new Uint8Array(n);
    this.#presumed = new Uint8Array(n);
    this.#reducedCosts = new Float64Array(n);
    this.#least = new Float64Array(m);
    this.#most = new Float64Array(m);
    this.#rows = new Int32Array(m);
    this.#signs = new Int8Array(m);
  }

  readMatrix(): void {
    this.#byRow.read();
  }

  readColumns(): void {
    const { cost, lower, upper } = this.#program.columns;
    const { starts, rows, values } = this.#program.matrix;
    const least = this.#least.fill(0);
    const most = this.#most.fill(0);
    for (let j = 0; j < cost.length; j++) {
      const slack = this.#presumes && starts[j + 1] - starts[j] === 1 && upper[j] === Infinity && cost[j] > 0;
      const low = lower[j];
      const high = slack ? low : upper[j];
      this.#presumed[j] = slack ? 1 : 0;
      for (let e = starts[j], end = starts[j + 1]; e < end; e++) {
        const value = values[e];
        if (value === 0) continue;
        least[rows[e]] += value * (value > 0 ? low : high);
        most[rows[e]] += value * (value > 0 ? high : low);
      }
    }
  }

  stopPresuming(): void {
    this.#presumes = false;
    this.readColumns();
  }

  /** Finds the forcing rows under the present bounds. Equalities come first, so that inequalities get small duals. */
  find(): void {
    const { lower, upper } = this.#program.rows;
    this.clear();
    for (let pass = 0; pass < 2; pass++) {
      for (let i = 0; i < lower.length; i++) {
        if ((lower[i] === upper[i]) !== (pass === 0)) continue;
        if (Math.abs(this.#least[i] - upper[i]) < 1e-12) this.#force(i, 1);
        else if (Math.abs(this.#most[i] - lower[i]) < 1e-12) this.#force(i, -1);
      }
    }
  }

  clear(): void {
    this.sides.fill(0);
    this.count = 0;
  }

  #force(i: number, sign: number): void {
    const { starts, ends, columns, values } = this.#byRow;
    const { sides } = this;
    const presumed = this.#presumed;
    this.#rows[this.count] = i;
    this.#signs[this.count++] = sign;
    for (let e = starts[i], end = ends[i]; e < end; e++) {
      sides[columns[e]] = presumed[columns[e]] || (sign * values[e] > 0 ? 1 : 2);
    }
  }

  /** Moves each forcing row's dual just so far that none of its columns would rather leave its bound. */
  completeDuals(duals: Float64Array): void {
    const { cost, lower, upper } = this.#program.columns;
    const { starts, ends, columns, values } = this.#byRow;
    const reducedCosts = this.#reducedCosts;
    reducedCosts.set(cost);
    for (let i = 0; i < duals.length; i++) this.#charge(i, duals[i]);
    for (let f = 0; f < this.count; f++) {
      const i = this.#rows[f];
      const sign = this.#signs[f];
      let step = 0;
      for (let e = starts[i], end = ends[i]; e < end; e++) {
        const j = columns[e];
        const entry = sign * values[e];
        const needed = -reducedCosts[j] / entry;
        if (needed > step && lower[j] < upper[j] && (entry > 0 || !this.#presumed[j])) step = needed;
      }
      duals[i] -= sign * step;
      this.#charge(i, -sign * step);
    }
  }

  #charge(i: number, dual: number): void {
    if (dual === 0) return;
    const { starts, ends, columns, values } = this.#byRow;
    const reducedCosts = this.#reducedCosts;
    for (let e = starts[i], end = ends[i]; e < end; e++) reducedCosts[columns[e]] -= dual * values[e];
  }
}
