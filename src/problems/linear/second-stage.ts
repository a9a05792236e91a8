import type { LinearProgram } from "../../solver/program.ts";
import {
  ENTRIES,
  hasOrdinaryQuantities,
  isWellScaled,
  scaled,
  scalingOf,
  times,
  type Scaling,
} from "../../solver/checked/scale.ts";
import { BIG, hasBigM, tightened } from "../../solver/checked/tighten.ts";
import { labelsOf } from "../../formats/mps/labels.ts";
import type { UserError } from "../../task/errors.ts";
import { signOf } from "../../model/results.ts";
import { numericalTrouble } from "./failure.ts";
import type { Realisation } from "../../model/linear/realisation.ts";

/** What is left of a difference of two numbers when only their rounding errors differ. */
const CANCELLED = 1e-13;

const less = (bound: number, moved: number): number =>
  moved !== 0 && Math.abs(bound - moved) <= CANCELLED * Math.abs(moved) ? 0 : bound - moved;

/**
 * The second stage under a first-stage point, as a minimisation with the point moved into its rows' bounds. What an
 * outcome adds to the first-stage costs or to the objective's constant counts as recourse.
 *
 * Big-M entries are tightened and bad units are scaled while the first stage is still in the rows. So the recourse of
 * every decision is unchanged, and a cut from these duals holds for all of them.
 */
export class SecondStage {
  readonly #realisation: Realisation;
  readonly #point: Float64Array;
  readonly #pattern: Omit<LinearProgram["matrix"], "values">;
  readonly #cost: Float64Array;
  readonly #rows: LinearProgram["rows"];
  readonly #moved: Float64Array;
  /** Both stages under the last outcome, in the units of `#scaling` if there is one. */
  #both: LinearProgram;
  #scaling: Scaling | undefined;
  /** The last outcome needed neither, so only what an outcome sets has to be looked at. */
  #ordinary = false;

  constructor(realisation: Realisation, point: Float64Array) {
    const { current, firstColumns, firstRows } = realisation;
    const { starts, rows } = current.matrix;
    this.#realisation = realisation;
    this.#point = point;
    this.#pattern = {
      starts: starts.subarray(firstColumns).map((start) => start - starts[firstColumns]),
      rows: rows.subarray(starts[firstColumns]).map((row) => row - firstRows),
    };
    this.#cost = current.columns.cost.slice(firstColumns);
    this.#rows = { lower: current.rows.lower.slice(firstRows), upper: current.rows.upper.slice(firstRows) };
    this.#moved = new Float64Array(current.rows.lower.length);
    this.#both = current;
  }

  /** One scaling serves for as long as it fits, so that the solver stays warm. */
  #inGoodUnits(stated: LinearProgram): LinearProgram {
    const { firstColumns: given, randomEntries } = this.#realisation;
    const isOrdinary = (entry: number): boolean => {
      const size = Math.abs(stated.matrix.values[entry]);
      return size === 0 || (size >= ENTRIES.least && size <= BIG);
    };
    if (this.#ordinary && randomEntries.every(isOrdinary) && hasOrdinaryQuantities(stated.rows)) return stated;
    const program = tightened(stated, { given });
    const kept = this.#scaling ? scaled(program, this.#scaling) : program;
    const fits = isWellScaled(kept, given);
    this.#ordinary = fits && kept === stated && !hasBigM(stated);
    if (fits) return kept;
    this.#scaling = scalingOf(program);
    return scaled(program, this.#scaling);
  }

  #split(both: LinearProgram, units: Float64Array | undefined): LinearProgram {
    const { base, current, firstColumns, firstRows } = this.#realisation;
    const { starts, rows: rowOf, values } = both.matrix;
    const sign = signOf(base.sense);
    const cost = this.#cost;
    const rows = this.#rows;
    const moved = this.#moved.fill(0);
    const point = this.#point;
    let offset = current.offset - base.offset;
    for (let j = 0; j < firstColumns; j++) {
      offset += (current.columns.cost[j] - base.columns.cost[j]) * point[j];
      const at = units ? point[j] / units[j] : point[j];
      for (let e = starts[j]; at !== 0 && e < starts[j + 1]; e++) moved[rowOf[e]] += values[e] * at;
    }
    for (let i = firstRows; i < moved.length; i++) {
      rows.lower[i - firstRows] = less(both.rows.lower[i], moved[i]);
      rows.upper[i - firstRows] = less(both.rows.upper[i], moved[i]);
    }
    cost.set(both.columns.cost.subarray(firstColumns));
    for (let j = 0; sign < 0 && j < cost.length; j++) cost[j] = -cost[j];
    const columns = {
      cost,
      lower: both.columns.lower.subarray(firstColumns),
      upper: both.columns.upper.subarray(firstColumns),
      integer: both.columns.integer.subarray(firstColumns),
    };
    const matrix = { ...this.#pattern, values: values.subarray(starts[firstColumns]) };
    return { sense: "minimise", offset: sign * offset, columns, rows, matrix };
  }

  /** The program to solve for an outcome. Each call overwrites the last one's arrays. */
  under(outcome: Float64Array): LinearProgram {
    this.#both = this.#inGoodUnits(this.#realisation.under(outcome));
    return this.#split(this.#both, this.#scaling?.columns);
  }

  /** A point of the last program, in the model's own units. */
  stated(values: Float64Array): Float64Array {
    return this.#scaling ? times(values, this.#scaling.columns.subarray(this.#realisation.firstColumns)) : values;
  }

  /** Adds `weight` times the first-stage columns' reduced costs, given duals of the last program's rows. */
  addSlope(slope: Float64Array, weight: number, duals: Float64Array): void {
    const { firstRows } = this.#realisation;
    const { starts, rows, values } = this.#both.matrix;
    for (let j = 0; j < slope.length; j++) {
      let sum = 0;
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        if (rows[e] >= firstRows) sum += duals[rows[e] - firstRows] * values[e];
      }
      slope[j] -= (weight * sum) / (this.#scaling?.columns[j] ?? 1);
    }
  }

  /** The error for the last outcome, if it could not be solved. */
  failure(): UserError {
    const { problem, current, firstColumns, firstRows } = this.#realisation;
    const { columns, rows, fromAbove } = labelsOf(problem);
    const labels = {
      columns: columns.slice(firstColumns),
      rows: rows.slice(firstRows),
      fromAbove: fromAbove.slice(firstRows),
    };
    return numericalTrouble("the second stage", { program: this.#split(current, undefined), labels });
  }
}
