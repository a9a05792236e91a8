// The gate that every answer passes: checks of points and multipliers against a minimisation's own numbers.
import { ABSOLUTE_GAP, type CheckedPoint, type Solution } from "../answer.ts";
import { largestEntries, type LinearProgram } from "../program.ts";

/** A row may be missed by this much. If all its entries are below 1, the allowance shrinks with them. */
const ABSOLUTE = 1e-6;
/** It may also be missed by this share of its continuous terms. Integers are exact, so their terms get only rounding. */
const RELATIVE = 1e-9;
const ROUNDING = 1e-15;

/** The values, moved into their columns' bounds and with whole integers. */
function rounded({ columns: { lower, upper, integer } }: LinearProgram, values: Float64Array): Float64Array {
  const point = new Float64Array(lower.length);
  for (let j = 0; j < point.length; j++) {
    const raised = values[j] < lower[j] ? lower[j] : values[j] + 0;
    const inside = raised > upper[j] ? upper[j] : raised;
    point[j] = integer[j] ? Math.round(inside) + 0 : inside;
  }
  return point;
}

/** The rows that a point misses by more than is allowed. */
export function violatedRows({ columns: { integer }, rows, matrix }: LinearProgram, point: Float64Array): number[] {
  const { starts, rows: rowOf, values } = matrix;
  const height = rows.lower.length;
  const activity = new Float64Array(height);
  const allowed = new Float64Array(height);
  for (let j = 0; j < point.length; j++) {
    if (point[j] === 0) continue;
    const share = integer[j] ? ROUNDING : RELATIVE;
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      const term = values[e] * point[j];
      activity[rowOf[e]] += term;
      allowed[rowOf[e]] += share * Math.abs(term);
    }
  }
  const violated: number[] = [];
  let largest: Float64Array | undefined;
  for (let i = 0; i < height; i++) {
    if (activity[i] >= rows.lower[i] && activity[i] <= rows.upper[i] && allowed[i] < Infinity) continue;
    const miss = Math.max(rows.lower[i] - activity[i], activity[i] - rows.upper[i]) - allowed[i];
    if (miss <= 0) continue;
    largest ??= largestEntries(matrix, height);
    if (!(miss <= ABSOLUTE * Math.min(1, largest[i] || 1))) violated.push(i);
  }
  return violated;
}

/** Rounds a solver's values, and gives the point if it then meets every bound and row. */
export function checkPoint(program: LinearProgram, values: Float64Array): CheckedPoint | undefined {
  const { cost, lower, upper } = program.columns;
  const point = rounded(program, values);
  let objective = program.offset;
  for (let j = 0; j < point.length; j++) {
    if (!(point[j] >= lower[j] - ABSOLUTE && point[j] <= upper[j] + ABSOLUTE)) return undefined;
    objective += cost[j] * point[j];
  }
  const sound = Number.isFinite(objective) && violatedRows(program, point).length === 0;
  return sound ? { objective, values: point } : undefined;
}

/** The multipliers, with 0 for each that presses on an infinite side of its row. */
function usable({ rows }: LinearProgram, multipliers: Float64Array): Float64Array {
  const kept = new Float64Array(multipliers.length);
  for (let i = 0; i < kept.length; i++) {
    if (Number.isFinite(multipliers[i] > 0 ? rows.lower[i] : rows.upper[i])) kept[i] = multipliers[i];
  }
  return kept;
}

/**
 * The least of `weight` c'x + y'(s - Ax) over the bounds on x and s, and the size of its terms. A reduced cost that is
 * at most `noise` times its own terms is rounding error, and counts at `point` in place of a bound that may be infinite.
 */
function lagrangian(
  { columns, rows, matrix }: LinearProgram,
  y: Float64Array,
  { weight, noise, point }: { weight: 0 | 1; noise: number; point?: Float64Array },
): { value: number; size: number } {
  const { starts, rows: rowOf, values } = matrix;
  let [value, size, longest] = [0, 0, 0];
  for (let i = 0; i < y.length; i++) {
    if (y[i] === 0) continue;
    const term = y[i] * (y[i] > 0 ? rows.lower[i] : rows.upper[i]);
    value += term;
    size += Math.abs(term);
    longest = Math.max(longest, Math.abs(y[i]));
  }
  for (let j = 0; j < columns.cost.length; j++) {
    let reduced = weight * columns.cost[j];
    let terms = Math.abs(reduced);
    let least = Infinity;
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      reduced -= y[rowOf[e]] * values[e];
      terms += Math.abs(y[rowOf[e]] * values[e]);
      if (values[e] !== 0) least = Math.min(least, Math.abs(values[e]));
    }
    if (reduced === 0) continue;
    // Every multiplier carries an error in proportion to the longest.
    const negligible = Math.abs(reduced) <= noise * (terms + (least < Infinity ? 1e-6 * longest * least : 0));
    const [lower, upper] = [columns.lower[j], columns.upper[j]];
    const at = negligible ? (point?.[j] ?? Math.min(Math.max(0, lower), upper)) : reduced > 0 ? lower : upper;
    value += reduced * at;
    size += Math.abs(reduced * at);
  }
  return { value, size };
}

/** Judges what a solver calls the optimum of an LP. It is `optimal` only if the duals prove it. */
export function checkOptimum(
  program: LinearProgram,
  values: Float64Array,
  multipliers: Float64Array,
  noise = 1e-9,
): Solution | undefined {
  const point = checkPoint(program, values);
  if (!point) return undefined;
  const duals = usable(program, multipliers);
  const { value, size } = lagrangian(program, duals, { weight: 1, noise, point: point.values });
  const bound = program.offset + value;
  const allowed = noise * (1 + Math.abs(point.objective - program.offset)) + 1e-4 * noise * size;
  if (Number.isFinite(bound) && Math.abs(point.objective - bound) <= allowed) {
    return { status: "optimal", ...point, bound: point.objective, duals };
  }
  // A point that beats a true bound gains from what it misses its rows by.
  if (point.objective < bound) return undefined;
  return { status: "feasible", ...point, bound: Number.isNaN(bound) ? -Infinity : bound };
}

/** Whether the multipliers, or their negatives, prove that every point misses the rows by more than rounding explains. */
export function provesInfeasible(program: LinearProgram, ray: Float64Array): boolean {
  const largest = largestEntries(program.matrix, ray.length);
  return [1, -1].some((sign) => {
    const y = usable(
      program,
      ray.map((value) => sign * value),
    );
    const { value, size } = lagrangian(program, y, { weight: 0, noise: 1e-10 });
    const slack = y.reduce((sum, multiplier, i) => sum + Math.abs(multiplier) * Math.min(1, largest[i] || 1), 0);
    return value > (ABSOLUTE / 10) * slack + (RELATIVE / 10) * size;
  });
}

/** Whether a bound proves an objective to a relative gap. */
export function withinGap(objective: number, bound: number, gap: number): boolean {
  return Math.abs(objective - bound) <= ABSOLUTE_GAP + (gap + 1e-9) * Math.abs(objective);
}
