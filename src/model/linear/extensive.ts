import { outcomeRow, type Outcomes } from "../outcomes.ts";
import type { ModelSize } from "../../solver/backend.ts";
import type { LinearProgram } from "../../solver/program.ts";
import type { Realisation } from "./realisation.ts";

/** One program with the first stage once, and a copy of the second stage for each outcome. */
export function extensiveForm(
  realisation: Realisation,
  outcomes: Outcomes,
  checkSize: (size: ModelSize) => void,
): LinearProgram {
  const { base, firstColumns, firstRows } = realisation;
  const { starts, rows: rowOf } = base.matrix;
  const count = outcomes.ids.length;
  const width = base.columns.cost.length - firstColumns;
  const height = base.rows.lower.length - firstRows;
  const ownEntries = Int32Array.from({ length: firstColumns }, (_, j) => {
    return rowOf.subarray(starts[j], starts[j + 1]).filter((row) => row < firstRows).length;
  });
  const once = ownEntries.reduce((sum, entries) => sum + entries, 0);
  const size = {
    columns: firstColumns + count * width,
    rows: firstRows + count * height,
    entries: once + count * (rowOf.length - once),
    integer: base.columns.integer.includes(1),
  };
  checkSize(size);

  const numbers = (length: number): Float64Array => new Float64Array(length);
  const columns = {
    cost: numbers(size.columns),
    lower: numbers(size.columns),
    upper: numbers(size.columns),
    integer: new Uint8Array(size.columns),
  };
  const rows = { lower: numbers(size.rows), upper: numbers(size.rows) };
  const matrix = {
    starts: new Int32Array(size.columns + 1),
    rows: new Int32Array(size.entries),
    values: numbers(size.entries),
  };
  for (let j = 0; j < size.columns; j++) {
    const original = j < firstColumns ? j : firstColumns + ((j - firstColumns) % width);
    const entries = starts[original + 1] - starts[original];
    const copied = j < firstColumns ? ownEntries[j] + count * (entries - ownEntries[j]) : entries;
    matrix.starts[j + 1] = matrix.starts[j] + copied;
  }

  const free = matrix.starts.slice();
  const addEntries = (from: LinearProgram, begin: number, end: number, column: number, shift: number): void => {
    for (let e = begin; e < end; e++) {
      matrix.rows[free[column]] = rowOf[e] + shift;
      matrix.values[free[column]++] = from.matrix.values[e];
    }
  };
  const addColumn = (from: LinearProgram, j: number, column: number, weight: number): void => {
    columns.cost[column] = weight * from.columns.cost[j];
    columns.lower[column] = from.columns.lower[j];
    columns.upper[column] = from.columns.upper[j];
    columns.integer[column] = from.columns.integer[j];
  };

  rows.lower.set(base.rows.lower.subarray(0, firstRows));
  rows.upper.set(base.rows.upper.subarray(0, firstRows));
  for (let j = 0; j < firstColumns; j++) {
    addColumn(base, j, j, 1);
    addEntries(base, starts[j], starts[j] + ownEntries[j], j, 0);
  }
  let { offset } = base;
  for (let s = 0; s < count; s++) {
    const model = realisation.under(outcomeRow(outcomes, s));
    const weight = outcomes.probabilities[s];
    offset += weight * (model.offset - base.offset);
    rows.lower.set(model.rows.lower.subarray(firstRows), firstRows + s * height);
    rows.upper.set(model.rows.upper.subarray(firstRows), firstRows + s * height);
    for (let j = 0; j < firstColumns; j++) {
      columns.cost[j] += weight * (model.columns.cost[j] - base.columns.cost[j]);
      addEntries(model, starts[j] + ownEntries[j], starts[j + 1], j, s * height);
    }
    for (let j = firstColumns; j < firstColumns + width; j++) {
      addColumn(model, j, j + s * width, weight);
      addEntries(model, starts[j], starts[j + 1], j + s * width, s * height);
    }
  }
  return { sense: base.sense, offset, columns, rows, matrix };
}
