// Puts a model's first-stage columns and rows first.
import type { ColumnMatrix, LinearProgram } from "../../solver/program.ts";
import { positionsOf } from "./first-stage.ts";
import type { LinearProblem } from "./model.ts";

interface Order {
  /** The model's own number for each place, and the other way round. */
  readonly order: Int32Array;
  readonly placeOf: Int32Array;
  /** How many are first-stage. */
  readonly count: number;
}

interface Entry {
  readonly row: number;
  readonly column: number;
}

export interface Arranged {
  readonly base: LinearProgram;
  readonly byColumn: Order;
  readonly byRow: Order;
}

function firstStageFirst(flags: Uint8Array): Order {
  const first = positionsOf(flags, 1);
  const order = new Int32Array(flags.length);
  order.set(first);
  order.set(positionsOf(flags, 0), first.length);
  const placeOf = new Int32Array(order.length);
  order.forEach((original, place) => (placeOf[original] = place));
  return { order, placeOf, count: first.length };
}

/** The matrix in the new order, with rising rows in each column and a 0 for each of `needed` that it lacks. */
function matrixWithPlaces(matrix: ColumnMatrix, byColumn: Order, byRow: Order, needed: readonly Entry[]): ColumnMatrix {
  const neededIn = new Map<number, number[]>();
  for (const { row, column } of needed) {
    const list = neededIn.get(column) ?? [];
    list.push(row);
    neededIn.set(column, list);
  }
  const starts = new Int32Array(byColumn.order.length + 1);
  const rows = new Int32Array(matrix.rows.length + needed.length);
  const values = new Float64Array(rows.length);
  const lastColumnIn = new Int32Array(byRow.order.length).fill(-1);
  const valueIn = new Float64Array(byRow.order.length);
  let end = 0;
  let rising = true;
  const put = (place: number, row: number, value: number): void => {
    const i = byRow.placeOf[row];
    valueIn[i] = value;
    if (lastColumnIn[i] === place) return;
    lastColumnIn[i] = place;
    if (end > starts[place] && i < rows[end - 1]) rising = false;
    rows[end++] = i;
  };
  byColumn.order.forEach((j, place) => {
    rising = true;
    for (const row of neededIn.get(j) ?? []) put(place, row, 0);
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) put(place, matrix.rows[e], matrix.values[e]);
    if (!rising) rows.subarray(starts[place], end).sort();
    for (let e = starts[place]; e < end; e++) values[e] = valueIn[rows[e]];
    starts[place + 1] = end;
  });
  return { starts, rows: rows.slice(0, end), values: values.slice(0, end) };
}

function inOrder(array: Float64Array, { order }: Order): Float64Array {
  const ordered = new Float64Array(order.length);
  for (let k = 0; k < order.length; k++) ordered[k] = array[order[k]];
  return ordered;
}

/** The model with its first stage first, and with a place in the matrix for each of the `needed` entries. */
export function arranged(problem: LinearProblem, needed: readonly Entry[]): Arranged {
  const { sense, offset, columns, rows, matrix } = problem.model;
  const byColumn = firstStageFirst(problem.firstStageColumns);
  const byRow = firstStageFirst(problem.firstStageRows);
  const base: LinearProgram = {
    sense,
    offset,
    columns: {
      cost: inOrder(columns.cost, byColumn),
      lower: inOrder(columns.lower, byColumn),
      upper: inOrder(columns.upper, byColumn),
      integer: columns.integer.map((_, k) => columns.integer[byColumn.order[k]]),
    },
    rows: { lower: inOrder(rows.lower, byRow), upper: inOrder(rows.upper, byRow) },
    matrix: matrixWithPlaces(matrix, byColumn, byRow, needed),
  };
  return { base, byColumn, byRow };
}
