import { numberWith } from "../csv/cells.ts";
import type { Row } from "../csv/records.ts";
import type { InputTable } from "../table.ts";
import { summaryRows } from "./summary-rows.ts";

export type Table = InputTable<string, string>;

/** A variable's cell and value in each outcome. The value is NaN where the cell holds no number. */
export interface Series {
  readonly column: number;
  readonly rows: readonly Row[];
  readonly values: Float64Array;
}

/** A file of outcomes, wide or long, and what each of its columns is for. */
export interface OutcomeTable {
  readonly table: Table;
  /** For each outcome, a row with its id, its probability and any date, as text. */
  readonly rows: readonly Row[];
  readonly id: number | undefined;
  readonly probability: number | undefined;
  readonly variables: ReadonlyMap<string, Series>;
}

export function seriesOf(table: Table, rows: readonly Row[], column: number): Series {
  const values = new Float64Array(rows.length);
  for (let n = 0; n < rows.length; n++) values[n] = table.numberOrNaN(rows[n], column);
  return { column, rows, values };
}

/** Leaves out, with a warning, the rows that sum or average the others. `label` is the column that names the rows. */
export function withoutSummaries(part: OutcomeTable, label: number | undefined): OutcomeTable {
  const { table, rows, probability } = part;
  const series = [...part.variables.values()];
  const labelOf = (n: number): string => (label === undefined ? "" : (rows[n].cells[label] ?? ""));
  const summaries = summaryRows({
    columns: series.map(({ values }) => values),
    probabilities: probability === undefined ? undefined : seriesOf(table, rows, probability).values,
    label: labelOf,
    readings(n, c) {
      const cell = series[c].rows[n].cells[series[c].column] ?? "";
      const readings = [series[c].values[n], numberWith(".", cell) ?? NaN, numberWith(",", cell) ?? NaN];
      return [...new Set(readings.filter(Number.isFinite))];
    },
  });
  for (const { row, of, certain } of summaries) {
    const action = certain ? "and is left out" : "but is read as an outcome. If it is none, remove it";
    table.warn(`line ${rows[row].line}${labelOf(row) && ` ("${labelOf(row)}")`} is the ${of} of the others, ${action}`);
  }
  const gone = new Set(summaries.filter(({ certain }) => certain).map(({ row }) => row));
  if (gone.size === 0) return part;
  const stays = (_: unknown, n: number): boolean => !gone.has(n);
  const kept = rows.filter(stays);
  const shortened = (some: Series): Series => ({
    column: some.column,
    rows: some.rows === rows ? kept : some.rows.filter(stays),
    values: some.values.filter(stays),
  });
  return { ...part, rows: kept, variables: new Map([...part.variables].map(([name, all]) => [name, shortened(all)])) };
}
