// The LPs whose optima prove that another is infeasible or unbounded.
import type { LinearProgram } from "../program.ts";

/** The least sum by which these rows must be broken. The program's own columns come first, and then two for each row. */
export function elastic(
  { columns, rows, matrix }: LinearProgram,
  broken: Int32Array = Int32Array.from(rows.lower.keys()),
): LinearProgram {
  const [width, entries, slacks] = [columns.cost.length, matrix.values.length, 2 * broken.length];
  const padded = (array: Float64Array, value: number): Float64Array => {
    const longer = new Float64Array(array.length + slacks).fill(value);
    longer.set(array);
    return longer;
  };
  const values = padded(matrix.values, 1);
  const rowOf = new Int32Array(entries + slacks);
  const starts = new Int32Array(width + slacks + 1);
  rowOf.set(matrix.rows);
  starts.set(matrix.starts);
  for (let k = 0; k < slacks; k++) {
    rowOf[entries + k] = broken[k >> 1];
    starts[width + k + 1] = entries + k + 1;
    if (k % 2) values[entries + k] = -1;
  }
  return {
    sense: "minimise",
    offset: 0,
    columns: {
      cost: padded(new Float64Array(width), 1),
      lower: padded(columns.lower, 0),
      upper: padded(columns.upper, Infinity),
      integer: new Uint8Array(width + slacks),
    },
    rows,
    matrix: { starts, rows: rowOf, values },
  };
}

/** The directions in which a point can move for ever, with the objective's slope along each. */
export function recessionCone({ columns, rows, matrix }: LinearProgram): LinearProgram {
  const directions = ({ lower, upper }: LinearProgram["rows"]): LinearProgram["rows"] => ({
    lower: lower.map((bound) => (bound > -Infinity ? 0 : bound)),
    upper: upper.map((bound) => (bound < Infinity ? 0 : bound)),
  });
  const free = directions(columns);
  const cost = columns.cost.map((value, j) => (free.lower[j] < free.upper[j] ? value : 0));
  const integer = new Uint8Array(cost.length);
  return {
    sense: "minimise",
    offset: 0,
    columns: { cost, ...free, integer },
    rows: directions(rows),
    matrix,
  };
}

/** The program with every column kept between -1 and 1. */
export function inUnitBox(program: LinearProgram): LinearProgram {
  const { columns } = program;
  const [lower, upper] = [columns.lower.map((at) => Math.max(at, -1)), columns.upper.map((at) => Math.min(at, 1))];
  return { ...program, columns: { ...columns, lower, upper } };
}
