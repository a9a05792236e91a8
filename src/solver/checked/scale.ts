// Solvers' tolerances are absolute, so a program is solved in units in which its numbers are near 1. Every factor is a
// power of two, so that scaling costs no precision.
import { blockOfEach } from "../parts.ts";
import { largestEntries, type LinearProgram } from "../program.ts";

/** Row i is multiplied by `rows[i]`, and column j is counted in units of `columns[j]`. An integer's unit is 1. */
export interface Scaling {
  readonly rows: Float64Array;
  readonly columns: Float64Array;
}

/** Entries in this range need no scaling. */
export const ENTRIES = { least: 1e-5, most: 1e5 };
/** Neither do right-hand sides, unless all are below this range or all are above it. */
const QUANTITIES = { least: 2 ** -7, most: 2 ** 24 };
const PASSES = 10;

const isQuantity = (bound: number): boolean => bound !== 0 && Math.abs(bound) < Infinity;

/**
 * Whether a program can be solved as it stands. Its first `given` columns are constants to the solver, so their small
 * entries do no harm beside larger ones, and neither do their integers' large ones.
 */
export function isWellScaled({ columns, rows, matrix }: LinearProgram, given = 0): boolean {
  const { starts, values } = matrix;
  let small = false;
  for (let j = 0; j < given; j++) {
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      const size = Math.abs(values[e]);
      if (size > ENTRIES.most && !columns.integer[j]) return false;
      small ||= size < ENTRIES.least && size > 0;
    }
  }
  for (let e = starts[given]; e < values.length; e++) {
    const size = Math.abs(values[e]);
    if (size > ENTRIES.most || (size < ENTRIES.least && size > 0)) return false;
  }
  if (small && largestEntries(matrix, rows.lower.length).some((size) => size > 0 && size < ENTRIES.least)) return false;
  return hasOrdinaryQuantities(rows);
}

export function hasOrdinaryQuantities(rows: LinearProgram["rows"]): boolean {
  let least = Infinity;
  let most = 0;
  for (let i = 0; i < rows.lower.length; i++) {
    const side = Math.abs(rows.lower[i] > -Infinity ? rows.lower[i] : rows.upper[i]);
    if (!isQuantity(side)) continue;
    least = Math.min(least, side);
    most = Math.max(most, side);
    if (most >= QUANTITIES.least && least <= QUANTITIES.most) return true;
  }
  return most === 0;
}

/**
 * The logarithms of factors that bring the geometric mean of each row's and each column's continuous entries to 1
 * (Curtis and Reid, 1972), and then each row's largest. Integers' entries are left out, since a big M is no unit.
 */
function equilibrate({ columns: { integer }, rows: { lower }, matrix }: LinearProgram): Scaling {
  const { starts, rows: rowOf, values } = matrix;
  const logs = values.map((value) => Math.log2(Math.abs(value)));
  const [rows, columns] = [new Float64Array(lower.length), new Float64Array(integer.length)];
  const visit = (whole: number, use: (i: number, j: number, log: number) => void): void => {
    for (let j = 0; j < integer.length; j++) {
      if (integer[j] !== whole) continue;
      for (let e = starts[j]; e < starts[j + 1]; e++) if (values[e] !== 0) use(rowOf[e], j, logs[e]);
    }
  };
  const [inRow, inColumn] = [rows.slice(), columns.slice()];
  visit(0, (i, j) => {
    inRow[i]++;
    inColumn[j]++;
  });
  for (let pass = 0; pass < PASSES; pass++) {
    rows.fill(0);
    visit(0, (i, j, log) => (rows[i] -= (log + columns[j]) / inRow[i]));
    columns.fill(0);
    visit(0, (i, j, log) => (columns[j] -= (log + rows[i]) / inColumn[j]));
  }
  rows.fill(Infinity);
  visit(0, (i, j, log) => (rows[i] = Math.min(rows[i], -log - columns[j])));
  // A row of integers alone is only ever scaled up, so that a miss by one step stays above every tolerance.
  visit(1, (i, _, log) => inRow[i] === 0 && (rows[i] = Math.min(rows[i], Math.max(-log, 0))));
  return { rows: rows.map((log) => (log < Infinity ? log : 0)), columns };
}

/** The logarithm of the unit for quantities whose logarithms these are. It is 1 unless all are small or all are large. */
function unitOf(logs: readonly number[]): number {
  if (logs.length === 0) return 0;
  const [least, most] = [logs.reduce((a, b) => Math.min(a, b)), logs.reduce((a, b) => Math.max(a, b))];
  return most < 0 ? most - 4 : least > 14 ? least - 10 : 0;
}

/** Factors that bring a program's entries near 1, and its right-hand sides into a range that tolerances suit. */
export function scalingOf(program: LinearProgram): Scaling {
  const { rows, columns } = equilibrate(program);
  const { integer, lower, upper } = program.columns;
  // Each set of rows that continuous columns link has one more degree of freedom: the unit of its quantities.
  const blockOf = blockOfEach(program, (j) => !integer[j]);
  const blocks = new Map<number, { readonly sides: number[]; readonly bounds: number[] }>();
  const logsOf = (sides: number[], shift: number): number[] =>
    sides.filter(isQuantity).map((side) => Math.log2(Math.abs(side)) + shift);
  for (let j = 0; j < columns.length; j++) {
    if (integer[j]) continue;
    const block = blocks.get(blockOf[j]) ?? { sides: [], bounds: [] };
    blocks.set(blockOf[j], block);
    block.bounds.push(...logsOf([lower[j], upper[j]], -columns[j]));
  }
  rows.forEach((log, i) =>
    blocks.get(blockOf[columns.length + i])?.sides.push(...logsOf([program.rows.lower[i], program.rows.upper[i]], log)),
  );
  const units = new Map(
    Array.from(blocks, ([root, { sides, bounds }]) => [root, unitOf(sides.length > 0 ? sides : bounds)]),
  );
  return {
    rows: rows.map((log, i) => 2 ** Math.round(log - (units.get(blockOf[columns.length + i]) ?? 0))),
    columns: columns.map((log, j) => 2 ** Math.round(log + (units.get(blockOf[j]) ?? 0))),
  };
}

/** The program in other units. Its objective stays the same, and its point times `scaling.columns` is the original's. */
export function scaled(program: LinearProgram, scaling: Scaling): LinearProgram {
  const { columns, rows, matrix } = withoutHugeBounds(program, INFINITE_BOUND);
  const values = matrix.values.slice();
  scaling.columns.forEach((unit, j) => {
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) values[e] *= unit * scaling.rows[matrix.rows[e]];
  });
  return {
    ...program,
    columns: {
      cost: times(columns.cost, scaling.columns),
      lower: columns.lower.map((bound, j) => bound / scaling.columns[j]),
      upper: columns.upper.map((bound, j) => bound / scaling.columns[j]),
      integer: columns.integer,
    },
    rows: { lower: times(rows.lower, scaling.rows), upper: times(rows.upper, scaling.rows) },
    matrix: { ...matrix, values },
  };
}

/** The scaling in a larger unit of quantity, in which no bound is huge. It suits an optimum that lies at such a bound. */
export function shrunk(program: LinearProgram, scaling: Scaling): Scaling {
  const { columns, rows } = scaled(program, scaling);
  const largest = [columns.lower, columns.upper, rows.lower, rows.upper]
    .map((bounds) => bounds.reduce((most, bound) => (isQuantity(bound) ? Math.max(most, Math.abs(bound)) : most), 1))
    .reduce((a, b) => Math.max(a, b));
  const unit = 2 ** Math.max(0, Math.ceil(Math.log2(largest)) - 20);
  const { starts, rows: rowOf } = program.matrix;
  const [ofRows, ofColumns] = [scaling.rows.slice(), scaling.columns.slice()];
  columns.integer.forEach((integer, j) => {
    if (integer) return;
    ofColumns[j] *= unit;
    for (const i of rowOf.subarray(starts[j], starts[j + 1])) ofRows[i] = scaling.rows[i] / unit;
  });
  return { rows: ofRows, columns: ofColumns };
}

export const times = (values: Float64Array, factors: Float64Array): Float64Array =>
  values.map((value, k) => value * factors[k]);

/** A bound this large is more likely to stand for "no bound" than to bind. */
const HUGE_BOUND = 1e8;
/** A bound this large is infinite, as it is to every solver. */
export const INFINITE_BOUND = 1e20;

/**
 * A relaxation without the huge bounds, at which a solver may start and then lose every digit that matters. It is the
 * program itself if there are none.
 */
export function withoutHugeBounds(program: LinearProgram, huge = HUGE_BOUND): LinearProgram {
  const { columns, rows } = program;
  const isHuge = (bound: number): boolean => bound >= huge && bound < Infinity;
  const hasHuge = ({ lower, upper }: LinearProgram["rows"]): boolean =>
    upper.some((bound, k) => bound !== lower[k] && (isHuge(bound) || isHuge(-lower[k])));
  if (!hasHuge(columns) && !hasHuge(rows)) return program;
  const opened = ({ lower, upper }: LinearProgram["rows"]): LinearProgram["rows"] => ({
    lower: lower.map((bound, k) => (isHuge(-bound) && bound !== upper[k] ? -Infinity : bound)),
    upper: upper.map((bound, k) => (isHuge(bound) && bound !== lower[k] ? Infinity : bound)),
  });
  return { ...program, columns: { ...columns, ...opened(columns) }, rows: opened(rows) };
}

/** The entry that is furthest from 1 even after scaling, if it is outside the range that a solver holds. */
export function unscalableEntry(program: LinearProgram): { row: number; column: number; value: number } | undefined {
  const { starts, rows, values } = scaled(program, scalingOf(program)).matrix;
  let [worst, furthest]: [ReturnType<typeof unscalableEntry>, number] = [undefined, 1e12];
  for (let column = 0; column < starts.length - 1; column++) {
    for (let e = starts[column]; e < starts[column + 1]; e++) {
      const distance = values[e] && Math.max(Math.abs(values[e]), 1 / Math.abs(values[e]));
      if (distance > furthest)
        [worst, furthest] = [{ row: rows[e], column, value: program.matrix.values[e] }, distance];
    }
  }
  return worst;
}
