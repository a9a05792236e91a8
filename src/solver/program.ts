/** A sparse matrix by column: column j's entries are at `starts[j]` up to `starts[j + 1]`. */
export interface ColumnMatrix {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

/** A mixed-integer linear program. Infinite bounds are `Infinity`. */
export interface LinearProgram {
  readonly sense: "minimise" | "maximise";
  /** The constant term of the objective. */
  readonly offset: number;
  readonly columns: {
    readonly cost: Float64Array;
    readonly lower: Float64Array;
    readonly upper: Float64Array;
    /** 1 where the column is an integer. */
    readonly integer: Uint8Array;
  };
  readonly rows: { readonly lower: Float64Array; readonly upper: Float64Array };
  readonly matrix: ColumnMatrix;
}

/** The same program without integrality. It shares its other arrays with `program`. */
export function relaxation(program: LinearProgram): LinearProgram {
  return { ...program, columns: { ...program.columns, integer: new Uint8Array(program.columns.cost.length) } };
}

/** The columns' bounds, rounded inwards for integers: HiGHS's presolve can miss the optimum when they are not. */
export function wholeBounds({ columns }: LinearProgram): { lower: Float64Array; upper: Float64Array } {
  const [lower, upper] = [columns.lower.slice(), columns.upper.slice()];
  for (let j = 0; j < lower.length; j++) {
    if (!columns.integer[j]) continue;
    lower[j] = Math.ceil(lower[j] - 1e-6);
    upper[j] = Math.floor(upper[j] + 1e-6);
  }
  return { lower, upper };
}

/**
 * The power of two by which to multiply the objective. A solver takes a reduced cost under 1e-7 for 0, and so calls a
 * poor point optimal when costs are small: in millions, say, or weighted by a small probability.
 */
export function costScale({ columns: { cost } }: LinearProgram): number {
  let least = Infinity;
  let most = 0;
  for (let j = 0; j < cost.length; j++) {
    const size = Math.abs(cost[j]);
    if (size < least && size > 0) least = size;
    if (size > most) most = size;
  }
  return least < 1e-3 ? 2 ** Math.max(0, Math.floor(Math.log2(Math.min(0.1 / least, 1e6 / most)))) : 1;
}

/** The program with its objective multiplied by `scale`. Its costs go `into` an array, if one is given for reuse. */
export function rescaled(program: LinearProgram, scale: number, into?: Float64Array): LinearProgram {
  if (scale === 1) return program;
  const stated = program.columns.cost;
  const cost = into ?? new Float64Array(stated.length);
  for (let j = 0; j < cost.length; j++) cost[j] = scale * stated[j];
  return { ...program, offset: scale * program.offset, columns: { ...program.columns, cost } };
}

/** The same problem as a minimisation. */
export function minimising(program: LinearProgram): LinearProgram {
  return program.sense === "minimise" ? program : { ...rescaled(program, -1), sense: "minimise" };
}

/** The program with other bounds on its columns. */
export function withBounds(program: LinearProgram, lower: Float64Array, upper: Float64Array): LinearProgram {
  return { ...program, columns: { ...program.columns, lower, upper } };
}

/** The size of each row's largest entry. */
export function largestEntries({ rows, values }: ColumnMatrix, height: number): Float64Array {
  const largest = new Float64Array(height);
  for (let e = 0; e < values.length; e++) largest[rows[e]] = Math.max(largest[rows[e]], Math.abs(values[e]));
  return largest;
}
