import type { LinearProgram } from "./program.ts";

export interface ColumnSpec {
  readonly cost?: number;
  /** Defaults: 0 and infinity. */
  readonly lower?: number;
  readonly upper?: number;
  readonly integer?: boolean;
}

/** Builds a program one column and one row at a time. */
export class ProgramBuilder {
  readonly #columns: (ColumnSpec & { readonly rows: number[]; readonly values: number[] })[] = [];
  readonly #lower: number[] = [];
  readonly #upper: number[] = [];

  /** Returns the column's number. */
  column(spec: ColumnSpec): number {
    return this.#columns.push({ ...spec, rows: [], values: [] }) - 1;
  }

  /** Entries are pairs of a column's number and its coefficient, one for each column at most. Returns the row's number. */
  row(lower: number, upper: number, entries: Iterable<readonly [column: number, value: number]>): number {
    const row = this.#lower.push(lower) - 1;
    this.#upper.push(upper);
    for (const [column, value] of entries) {
      this.#columns[column].rows.push(row);
      this.#columns[column].values.push(value);
    }
    return row;
  }

  build(sense: LinearProgram["sense"] = "minimise", offset = 0): LinearProgram {
    const columns = this.#columns;
    const starts = new Int32Array(columns.length + 1);
    columns.forEach(({ rows }, j) => (starts[j + 1] = starts[j] + rows.length));
    const matrix = {
      starts,
      rows: new Int32Array(starts[columns.length]),
      values: new Float64Array(starts[columns.length]),
    };
    columns.forEach(({ rows, values }, j) => {
      matrix.rows.set(rows, starts[j]);
      matrix.values.set(values, starts[j]);
    });
    return {
      sense,
      offset,
      columns: {
        cost: Float64Array.from(columns, ({ cost = 0 }) => cost),
        lower: Float64Array.from(columns, ({ lower = 0 }) => lower),
        upper: Float64Array.from(columns, ({ upper = Infinity }) => upper),
        integer: Uint8Array.from(columns, ({ integer = false }) => Number(integer)),
      },
      rows: { lower: Float64Array.from(this.#lower), upper: Float64Array.from(this.#upper) },
      matrix,
    };
  }
}
