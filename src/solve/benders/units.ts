// A solver's tolerances are absolute, so the master problem is solved in units that keep its numbers near 1,000.
import type { LinearProgram } from "../../solver/program.ts";
import { maxNorm, type PackedCuts } from "./cuts.ts";

/** What a good point is like. */
export interface Typical {
  /** It is infinite until a feasible point is known. */
  readonly objective: number;
  readonly largest: number;
}

/** Powers of two, so that they cost no precision. */
export interface Units {
  readonly objective: number;
  readonly columns: Float64Array;
}

export const unitFor = (size: number): number => 2 ** Math.max(0, Math.floor(Math.log2(size)) - 10);

/** Widths are powers of `step`, so that columns of like cost have the same, and at most `most` steps from 1. */
const WIDTHS = { step: 16, most: 3 };

/**
 * How far each column may move in a trust region of radius 1. A continuous column that is far cheaper than the others,
 * such as a store beside turbines, is counted in smaller units, and so must move further to matter.
 */
export function regionWidths({ columns: { cost, integer } }: LinearProgram): Float64Array {
  const sizes = cost.map((value, j) => (integer[j] ? 0 : Math.abs(value)));
  const priced = sizes.filter((size) => size > 0).sort();
  return sizes.map((size) => {
    const steps = size && Math.round(Math.log(priced[priced.length >> 1] / size) / Math.log(WIDTHS.step));
    return WIDTHS.step ** Math.max(-WIDTHS.most, Math.min(steps, WIDTHS.most));
  });
}

/** The radius of the smallest trust region around `centre` that holds `point`. */
export const radiusTo = (point: Float64Array, centre: Float64Array, widths: Float64Array): number =>
  maxNorm(point.map((at, j) => (at - centre[j]) / widths[j]));

function unitsOf({ columns }: LinearProgram, objective: number, largest: number, cuts: PackedCuts): Units {
  // However small the columns are now, they may go as far as it takes to change the objective by its whole size.
  const reach = Math.max(largest, objective / (maxNorm(columns.cost) || maxNorm(cuts.slopes) || Infinity));
  const wanted = columns.lower.map((lower, j) => unitFor(Math.min(reach, columns.upper[j] - lower)));
  // An integer keeps its unit, so a large one needs a finer objective for its cost to be seen.
  const widest = Math.max(1, maxNorm(wanted.filter((_, j) => columns.integer[j])));
  return {
    objective: unitFor(objective / widest),
    columns: wanted.map((unit, j) => (columns.integer[j] ? 1 : unit)),
  };
}

function converted(program: LinearProgram, units: Units): LinearProgram {
  const { columns, matrix } = program;
  const values = matrix.values.slice();
  units.columns.forEach((unit, j) => {
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) values[e] *= unit;
  });
  return {
    ...program,
    offset: program.offset / units.objective,
    columns: {
      cost: columns.cost.map((cost, j) => (cost * units.columns[j]) / units.objective),
      lower: columns.lower.map((bound, j) => bound / units.columns[j]),
      upper: columns.upper.map((bound, j) => bound / units.columns[j]),
      integer: columns.integer,
    },
    matrix: { ...matrix, values },
  };
}

/**
 * Hands `solve` the first stage in suitable units. A unit of the objective that is far too large would hide small costs
 * and so give a false bound: if the answer shows that it was, the solve is repeated.
 */
export function inUnits<T extends { readonly bound: number }>(
  first: LinearProgram,
  { typical, cuts }: { readonly typical: Typical; readonly cuts: PackedCuts },
  solve: (program: LinearProgram, units: Units) => T | "infeasible",
): T | "infeasible" {
  let size = Number.isFinite(typical.objective) ? Math.abs(typical.objective) : maxNorm(cuts.constants);
  for (;;) {
    const units = unitsOf(first, size, typical.largest, cuts);
    const found = solve(converted(first, units), units);
    if (found === "infeasible" || unitFor(Math.abs(found.bound)) > unitFor(size) / 16) return found;
    size = Math.abs(found.bound);
  }
}
