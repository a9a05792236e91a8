// What a search does about big-M entries that tightening has left.
import { violatedRows } from "./check.ts";
import type { LinearProgram } from "../program.ts";
import { scaled, scalingOf } from "./scale.ts";
import { hasBigM } from "./tighten.ts";

/** A solver's bound cannot be trusted once an integer's entry is this many times the quantities in its row. */
const UNSAFE = 1e7;

/**
 * A relaxation that a solver can be trusted with: each side of a row that an unsafe entry switches on and off is left
 * out. Hardly anything is lost, since a tiny fraction of the integer would switch it off too.
 */
export function withoutBigM(program: LinearProgram): LinearProgram {
  if (!hasBigM(program)) return program;
  const { columns, rows, matrix } = scaled(program, scalingOf(program));
  const [lower, upper] = [program.rows.lower.slice(), program.rows.upper.slice()];
  const unsafe: { row: number; column: number; value: number }[] = [];
  for (let column = 0; column < columns.cost.length; column++) {
    if (!columns.integer[column] || columns.lower[column] === columns.upper[column]) continue;
    for (let e = matrix.starts[column]; e < matrix.starts[column + 1]; e++) {
      if (Math.abs(matrix.values[e]) >= UNSAFE) unsafe.push({ row: matrix.rows[e], column, value: matrix.values[e] });
    }
  }
  // The room that each side leaves for the other terms when all the unsafe integers are at their least helpful.
  const [above, below] = [rows.upper.slice(), rows.lower.slice()];
  for (const { row, column, value } of unsafe) {
    above[row] -= value * (value > 0 ? columns.upper : columns.lower)[column];
    below[row] -= value * (value > 0 ? columns.lower : columns.upper)[column];
  }
  const dropped = new Set<number>();
  for (const { row, value } of unsafe) {
    const isSwitch = (room: number): boolean => Math.abs(room) < Math.abs(value) / 1e4;
    if (isSwitch(above[row]) || isSwitch(below[row])) dropped.add(row);
  }
  if (dropped.size === 0) return program;
  for (const row of dropped) [lower[row], upper[row]] = [-Infinity, Infinity];
  const values = program.matrix.values.map((value, e) => (dropped.has(matrix.rows[e]) ? 0 : value));
  return { ...program, rows: { lower, upper }, matrix: { ...program.matrix, values } };
}

const whole = ({ columns: { integer } }: LinearProgram, values: Float64Array): Float64Array =>
  values.map((value, j) => (integer[j] ? Math.round(value) : value));

/** For each row that the rounded point violates: the integer with the largest entry that can take a step to mend it. */
function repairs(
  program: LinearProgram,
  point: Float64Array,
): Map<number, { column: number; step: number; size: number }> {
  const { columns, rows, matrix } = program;
  const violated = new Set(violatedRows(program, point));
  const activity = new Float64Array(rows.lower.length);
  const visit = (use: (row: number, column: number, value: number) => void): void =>
    point.forEach((_, j) => {
      for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) {
        if (violated.has(matrix.rows[e]) && matrix.values[e] !== 0) use(matrix.rows[e], j, matrix.values[e]);
      }
    });
  visit((row, column, value) => (activity[row] += value * point[column]));
  const found = new Map<number, { column: number; step: number; size: number }>();
  visit((row, column, value) => {
    const step = activity[row] > rows.upper[row] === value > 0 ? -1 : 1;
    const movable = point[column] + step >= columns.lower[column] && point[column] + step <= columns.upper[column];
    const size = Math.abs(value);
    if (columns.integer[column] && movable && size > (found.get(row)?.size ?? 0))
      found.set(row, { column, step, size });
  });
  return found;
}

/** The point, with each integer switched on that it uses without paying for it. */
export function raised(program: LinearProgram, values: Float64Array): Float64Array {
  const point = whole(program, values);
  const mended = point.slice();
  for (const { column, step } of repairs(program, point).values()) mended[column] = point[column] + step;
  return mended;
}

/**
 * The integer to branch on: the one that would mend the most violated rows, or else the one whose rounding moves a row or the
 * objective most. Without a point it is the one with the largest entry. It is -1 if all are fixed.
 */
export function offendingColumn(program: LinearProgram, values: Float64Array | undefined): number {
  const { columns, matrix } = program;
  const mends = new Float64Array(columns.cost.length);
  if (values) for (const { column } of repairs(program, whole(program, values)).values()) mends[column]++;
  const anyViolated = mends.some(Boolean);
  let [worst, highest] = [-1, -1];
  for (let j = 0; j < mends.length; j++) {
    if (!columns.integer[j] || columns.lower[j] === columns.upper[j]) continue;
    const entries = matrix.values.subarray(matrix.starts[j], matrix.starts[j + 1]);
    const size = entries.reduce((largest, value) => Math.max(largest, Math.abs(value)), Math.abs(columns.cost[j]));
    const fraction = values ? Math.abs(values[j] - Math.round(values[j])) : 0;
    const score = anyViolated ? mends[j] * (1 + Math.abs(columns.cost[j])) : size * (fraction + 1e-16);
    if (score > highest) [worst, highest] = [j, score];
  }
  return worst;
}
