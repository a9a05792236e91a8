import type { ColumnMatrix, LinearProgram } from "./program.ts";

/** Some of a program's columns and rows as a program, and where they came from. */
export interface Part {
  readonly program: LinearProgram;
  readonly columns: readonly number[];
  readonly rows: readonly number[];
}

/** The numbers at these positions. */
export function pick(from: Float64Array, at: readonly number[]): Float64Array {
  const picked = new Float64Array(at.length);
  for (let k = 0; k < at.length; k++) picked[k] = from[at[k]];
  return picked;
}

/** Entries in rows that have no place are left out. */
function pickColumns(
  { starts, rows, values }: ColumnMatrix,
  columns: readonly number[],
  placeOf: Int32Array,
): ColumnMatrix {
  const most = columns.reduce((sum, j) => sum + starts[j + 1] - starts[j], 0);
  const ends = new Int32Array(columns.length + 1);
  const picked = { rows: new Int32Array(most), values: new Float64Array(most) };
  let count = 0;
  for (let k = 0; k < columns.length; k++) {
    for (let e = starts[columns[k]]; e < starts[columns[k] + 1]; e++) {
      if (placeOf[rows[e]] < 0) continue;
      picked.rows[count] = placeOf[rows[e]];
      picked.values[count++] = values[e];
    }
    ends[k + 1] = count;
  }
  return { starts: ends, rows: picked.rows.subarray(0, count), values: picked.values.subarray(0, count) };
}

/** `placeOf` is room for a number for each of the whole program's rows. Parts that share no row may share it. */
export function partOf(
  whole: LinearProgram,
  columns: readonly number[],
  rows: readonly number[],
  placeOf = new Int32Array(whole.rows.lower.length).fill(-1),
): Part {
  const { cost, lower, upper } = whole.columns;
  for (let k = 0; k < rows.length; k++) placeOf[rows[k]] = k;
  const integer = new Uint8Array(columns.length);
  for (let k = 0; k < columns.length; k++) integer[k] = whole.columns.integer[columns[k]];
  const program: LinearProgram = {
    sense: whole.sense,
    offset: whole.offset,
    columns: { cost: pick(cost, columns), lower: pick(lower, columns), upper: pick(upper, columns), integer },
    rows: { lower: pick(whole.rows.lower, rows), upper: pick(whole.rows.upper, rows) },
    matrix: pickColumns(whole.matrix, columns, placeOf),
  };
  return { program, columns, rows };
}

/** For each column and then each row, a number that it shares with all that the entries of `linking` columns join it to. */
export function blockOfEach(program: LinearProgram, linking: (column: number) => boolean = () => true): Int32Array {
  const { starts, rows: rowOf } = program.matrix;
  const n = starts.length - 1;
  const parent = new Int32Array(n + program.rows.lower.length).map((_, k) => k);
  const rootOf = (variable: number): number => {
    let k = variable;
    while (parent[k] !== k) k = parent[k] = parent[parent[k]];
    return k;
  };
  for (let j = 0; j < n; j++) {
    if (!linking(j)) continue;
    for (let e = starts[j]; e < starts[j + 1]; e++) parent[rootOf(n + rowOf[e])] = rootOf(j);
  }
  return parent.map((_, k) => rootOf(k));
}

/** The parts that share no row, without the offset. Searches of them add up, where one search of all multiplies. */
export function independentBlocks(program: LinearProgram): Part[] {
  const [n, m] = [program.columns.cost.length, program.rows.lower.length];
  const blockOf = blockOfEach(program);
  const blocks = new Map<number, { readonly columns: number[]; readonly rows: number[] }>();
  for (let k = 0; k < n + m; k++) {
    const block = blocks.get(blockOf[k]) ?? { columns: [], rows: [] };
    blocks.set(blockOf[k], block);
    if (k < n) block.columns.push(k);
    else block.rows.push(k - n);
  }
  const placeOf = new Int32Array(m);
  return Array.from(blocks.values(), ({ columns, rows }) => partOf({ ...program, offset: 0 }, columns, rows, placeOf));
}
