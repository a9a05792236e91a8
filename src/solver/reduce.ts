import { partOf, type Part } from "./parts.ts";
import { wholeBounds, type LinearProgram } from "./program.ts";

/** A smaller program with the same optimum. */
export interface Reduced extends Part {
  /** A point of the original program, in which the columns that were removed have their values. */
  readonly rest: Float64Array;
}

const wholeOrInfinite = (value: number): boolean => Math.floor(value) === value;

/**
 * Flags the integers, and the slack columns that some optimum has whole as well: those with whole bounds and one entry
 * of ±1, in a row of whole numbers whose other columns are integers or such slacks.
 */
export function impliedIntegers({ columns, rows, matrix }: LinearProgram): Uint8Array {
  const { starts, values } = matrix;
  const isSlack = (j: number): boolean =>
    starts[j + 1] - starts[j] === 1 &&
    Math.abs(values[starts[j]]) === 1 &&
    wholeOrInfinite(columns.lower[j]) &&
    wholeOrInfinite(columns.upper[j]);
  const wholeRow = new Uint8Array(rows.lower.length);
  for (let i = 0; i < wholeRow.length; i++) {
    wholeRow[i] = wholeOrInfinite(rows.lower[i]) && wholeOrInfinite(rows.upper[i]) ? 1 : 0;
  }
  const integer = columns.integer.slice();
  for (let j = 0; j < integer.length; j++) {
    const whole = integer[j] === 1 || isSlack(j);
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      if (!whole || !Number.isInteger(values[e])) wholeRow[matrix.rows[e]] = 0;
    }
  }
  for (let j = 0; j < integer.length; j++) {
    if (!integer[j] && isSlack(j)) integer[j] = wholeRow[matrix.rows[starts[j]]];
  }
  return integer;
}

/** The step in which the objective moves between whole points, or 0 if it has none. */
export function objectiveStep({ columns: { cost, integer } }: LinearProgram): number {
  return cost.every((value, j) => value === 0 || integer[j]) ? commonStep(cost) : 0;
}

/** The greatest number that divides all of these, if they are whole millionths; or else 0. */
export function commonStep(numbers: Iterable<number>): number {
  const millionths = 1e6;
  let step = 0;
  for (const number of numbers) {
    let units = Math.abs(Math.round(number * millionths));
    if (!Number.isSafeInteger(units) || units / millionths !== Math.abs(number)) return 0;
    while (units > 0) {
      const rest = step % units;
      step = units;
      units = rest;
    }
  }
  return step / millionths;
}

/** The least and the most that each row's sum can be, within these bounds on the columns. */
function activities(
  { rows, matrix }: LinearProgram,
  lower: Float64Array,
  upper: Float64Array,
): { least: Float64Array; most: Float64Array } {
  const { starts, values } = matrix;
  const least = new Float64Array(rows.lower.length);
  const most = new Float64Array(rows.lower.length);
  for (let j = 0; j < lower.length; j++) {
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      if (values[e] === 0) continue;
      least[matrix.rows[e]] += values[e] * (values[e] > 0 ? lower[j] : upper[j]);
      most[matrix.rows[e]] += values[e] * (values[e] > 0 ? upper[j] : lower[j]);
    }
  }
  return { least, most };
}

/** Fixes each integer column that some row leaves no room to move by 1. */
function fixForced(program: LinearProgram, lower: Float64Array, upper: Float64Array): void {
  const { columns, rows, matrix } = program;
  const { starts, values } = matrix;
  const { least, most } = activities(program, lower, upper);
  for (let j = 0; j < lower.length; j++) {
    for (let e = starts[j]; columns.integer[j] && lower[j] < upper[j] && e < starts[j + 1]; e++) {
      const needed = Math.abs(values[e]) - 1e-6;
      const i = matrix.rows[e];
      const tightAbove = rows.upper[i] - least[i] < needed;
      if (values[e] === 0 || !(tightAbove || most[i] - rows.lower[i] < needed)) continue;
      if (tightAbove === values[e] > 0) upper[j] = lower[j];
      else lower[j] = upper[j];
    }
  }
}

/** Fixes each integer column whose reduced cost says that one step from its bound costs more than `room`. */
export function withoutCostlyMoves(program: LinearProgram, reducedCosts: Float64Array, room: number): LinearProgram {
  const { lower, upper } = wholeBounds(program);
  const integer = impliedIntegers(program);
  for (let j = 0; j < lower.length; j++) {
    if (!integer[j] || Math.abs(reducedCosts[j]) <= room || lower[j] > upper[j]) continue;
    const bound = reducedCosts[j] > 0 ? lower[j] : upper[j];
    if (Number.isFinite(bound)) lower[j] = upper[j] = bound;
  }
  return { ...program, columns: { ...program.columns, lower, upper } };
}

/** Removes fixed columns and the rows that no point can break, and marks implied integers as integers. */
export function reduce(original: LinearProgram): Reduced {
  const { lower, upper } = wholeBounds(original);
  fixForced(original, lower, upper);
  const { cost } = original.columns;
  const { starts, rows: rowOf, values } = original.matrix;
  const [rowLower, rowUpper] = [original.rows.lower.slice(), original.rows.upper.slice()];
  const columns: number[] = [];
  let { offset } = original;
  for (let j = 0; j < cost.length; j++) {
    if (lower[j] !== upper[j]) columns.push(j);
    else if (lower[j] !== 0) {
      offset += cost[j] * lower[j];
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        rowLower[rowOf[e]] -= values[e] * lower[j];
        rowUpper[rowOf[e]] -= values[e] * lower[j];
      }
    }
  }

  const rows: number[] = [];
  const { least, most } = activities(original, lower, upper);
  for (let i = 0; i < least.length; i++) {
    if (!(least[i] >= original.rows.lower[i] - 1e-9 && most[i] <= original.rows.upper[i] + 1e-9)) rows.push(i);
  }
  const bounded = { columns: { ...original.columns, lower, upper }, rows: { lower: rowLower, upper: rowUpper } };
  const { program } = partOf({ ...original, ...bounded, offset }, columns, rows);
  program.columns.integer.set(impliedIntegers(program));
  return { program, columns, rows, rest: lower };
}

/** The same program, in which each fixed integer's entries have moved into the rows' bounds and are 0. */
export function withFixedAsConstants(program: LinearProgram): LinearProgram {
  const { integer, lower, upper } = program.columns;
  const isFixed = (j: number): boolean => integer[j] === 1 && lower[j] === upper[j];
  if (!integer.some((_, j) => isFixed(j))) return program;
  const { starts, rows: rowOf } = program.matrix;
  const values = program.matrix.values.slice();
  const moved = new Float64Array(program.rows.lower.length);
  for (let j = 0; j < integer.length; j++) {
    for (let e = starts[j]; isFixed(j) && e < starts[j + 1]; e++) {
      moved[rowOf[e]] += values[e] * lower[j];
      values[e] = 0;
    }
  }
  const less = (bounds: Float64Array): Float64Array => bounds.map((bound, i) => bound - moved[i]);
  const rows = { lower: less(program.rows.lower), upper: less(program.rows.upper) };
  return { ...program, rows, matrix: { starts, rows: rowOf, values } };
}
