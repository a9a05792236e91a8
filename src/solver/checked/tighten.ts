// Shrinks big-M coefficients to what the rest of a program leaves room for. See Savelsbergh, "Preprocessing and
// probing techniques for mixed integer programming problems" (1994).
import { minimising, wholeBounds, type LinearProgram } from "../program.ts";
import { RowMatrix } from "../rows.ts";

/** An integer's entry above this may be a big M. A solver takes 1e-6 for a whole 0, so it would then leak 1e-3. */
export const BIG = 1e3;
const PASSES = 12;

export interface Tightening {
  /** Of a minimisation's points, only those with an objective up to this need to be kept. */
  readonly cutoff?: number;
  /** The first so many columns are not ours to choose: the best point is kept for each value that they can take. */
  readonly given?: number;
}

export function hasBigM(
  { columns: { integer, lower, upper }, matrix: { starts, values } }: LinearProgram,
  big = BIG,
): boolean {
  for (let j = integer.indexOf(1); j >= 0 && j < integer.length; j++) {
    if (!integer[j] || lower[j] === upper[j]) continue;
    for (let e = starts[j]; e < starts[j + 1]; e++) if (Math.abs(values[e]) > big) return true;
  }
  return false;
}

/** One side of a row, as `sign` times its terms being at most `limit`. */
interface Inequality {
  readonly row: number;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly sign: 1 | -1;
  readonly limit: number;
}

function inequalitiesOf({ rows, matrix }: LinearProgram): Inequality[] {
  const byRow = new RowMatrix(matrix, rows.lower.length);
  byRow.read();
  const sides: Inequality[] = [];
  for (let row = 0; row < rows.lower.length; row++) {
    const [from, to] = [byRow.starts[row], byRow.ends[row]];
    const terms = { row, columns: byRow.columns.subarray(from, to), values: byRow.values.subarray(from, to) };
    if (rows.upper[row] < Infinity) sides.push({ ...terms, sign: 1, limit: rows.upper[row] });
    if (rows.lower[row] > -Infinity) sides.push({ ...terms, sign: -1, limit: -rows.lower[row] });
  }
  return sides;
}

interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * For term k of an inequality, the least (`end` -1) or the most (1) that the other terms sum to within the box. The
 * result errs outwards by more than rounding can have lost.
 */
function others({ columns, values, sign }: Inequality, box: Box, end: 1 | -1): (k: number) => number {
  const terms = values.map((value, k) => {
    const entry = end * sign * value;
    return entry && entry * (entry > 0 ? box.upper : box.lower)[columns[k]];
  });
  // The largest term is kept apart, so that it cannot swamp the sum of the others.
  let top = 0;
  for (let k = 1; k < terms.length; k++) if (Math.abs(terms[k]) > Math.abs(terms[top])) top = k;
  let [sum, size] = [0, 0];
  for (let k = 0; k < terms.length; k++) {
    if (k === top) continue;
    sum += terms[k];
    size += Math.abs(terms[k]);
  }
  return (k) => {
    if (k === top) return end * (sum + 1e-13 * size);
    const whole = size + Math.abs(terms[top]);
    return end * (whole < Infinity ? sum - terms[k] + terms[top] + 1e-13 * whole : Infinity);
  };
}

/** Bounds that hold some optimum: those that the inequalities imply, and those beyond which a column only costs. */
function impliedBounds(program: LinearProgram, sides: readonly Inequality[], given: number): Box {
  const { cost, integer } = program.columns;
  const box = wholeBounds(program);
  const { lower, upper } = box;
  let moved = true;
  const cap = (j: number, value: number): void => {
    if (!(value < upper[j])) return;
    moved ||= upper[j] - value > 0.1 * Math.abs(value);
    upper[j] = Math.max(value, lower[j]);
  };
  const lift = (j: number, value: number): void => {
    if (!(value > lower[j])) return;
    moved ||= value - lower[j] > 0.1 * Math.abs(value);
    lower[j] = Math.min(value, upper[j]);
  };

  for (let pass = 0; pass < PASSES && moved; pass++) {
    moved = false;
    // Above `enough` a column meets every inequality that raising it helps, and likewise below `spare`.
    const [enough, spare] = [cost.map(() => -Infinity), cost.map(() => Infinity)];
    for (const side of sides) {
      const [least, most] = [others(side, box, -1), others(side, box, 1)];
      side.columns.forEach((j, k) => {
        const entry = side.sign * side.values[k];
        if (entry === 0) return;
        const [furthest, safe] = [(side.limit - least(k)) / entry, (side.limit - most(k)) / entry];
        if (entry > 0) {
          cap(j, integer[j] ? Math.floor(furthest + 1e-6) : furthest);
          spare[j] = Math.min(spare[j], integer[j] ? Math.floor(safe) : safe);
        } else {
          lift(j, integer[j] ? Math.ceil(furthest - 1e-6) : furthest);
          enough[j] = Math.max(enough[j], integer[j] ? Math.ceil(safe) : safe);
        }
      });
    }
    for (let j = given; j < cost.length; j++) {
      if (cost[j] >= 0 && Math.max(enough[j], lower[j]) > -Infinity) cap(j, enough[j]);
      if (cost[j] <= 0 && Math.min(spare[j], upper[j]) < Infinity) lift(j, spare[j]);
    }
  }
  return box;
}

/** A round number a little above `value`, so that a tightened row is slack wherever the original was. */
function padded(value: number): number {
  if (value <= 0) return 0;
  // A tiny entry would mislead a solver as much as a huge one.
  if (value < 1) return 1;
  const step = 2 ** (Math.floor(Math.log2(value)) - 4);
  return (Math.floor(value / step) + 2) * step;
}

/**
 * The program with smaller big-M entries. With whole integers each new row implies the old one, and an optimum is kept
 * if there is one up to the cutoff. It is the program itself if no entry shrinks.
 */
export function tightened(program: LinearProgram, { cutoff = Infinity, given = 0 }: Tightening = {}): LinearProgram {
  if (!hasBigM(program)) return program;
  const {
    columns: { cost, integer },
    offset,
  } = minimising(program);
  const sides = inequalitiesOf(program);
  const limit = cutoff - offset + 1e-9 * Math.abs(cutoff);
  const objective: Inequality = { row: -1, columns: Int32Array.from(cost.keys()), values: cost, sign: 1, limit };
  const box = impliedBounds(minimising(program), cutoff < Infinity ? [...sides, objective] : sides, given);
  const stated = wholeBounds(program);
  const rows = { lower: program.rows.lower.slice(), upper: program.rows.upper.slice() };
  const matrix = { ...program.matrix, values: program.matrix.values.slice() };
  let changed = false;

  for (const side of sides) {
    const { row, columns, values, sign } = side;
    if (rows.lower[row] > -Infinity && rows.upper[row] < Infinity) continue;
    const limits = sign > 0 ? rows.upper : rows.lower;
    let most: ((k: number) => number) | undefined;
    columns.forEach((j, k) => {
      const entry = sign * values[k];
      // The row is tightest with the integer at this bound. One step away it need only be slack.
      const tightest = entry > 0 ? stated.upper[j] : stated.lower[j];
      if (!integer[j] || Math.abs(entry) <= BIG || !Number.isFinite(tightest)) return;
      const room = sign * limits[row] - entry * tightest;
      const needed = padded((most ??= others(side, box, 1))(k) - room);
      if (!(needed < Math.abs(entry) / 2)) return;
      values[k] = Math.sign(values[k]) * needed;
      matrix.values[matrix.rows.indexOf(row, matrix.starts[j])] = values[k];
      limits[row] = sign * room + values[k] * tightest;
      [changed, most] = [true, undefined];
    });
  }
  return changed ? { ...program, rows, matrix } : program;
}
