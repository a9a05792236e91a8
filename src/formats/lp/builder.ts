// Collects the columns and rows of an LP file as they are read, and builds the model.
import { UserError } from "../../task/errors.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { NameTable } from "../../model/linear/name-table.ts";
import type { Limits } from "./expressions.ts";

export interface Column {
  readonly index: number;
  cost: number;
  lower: number | undefined;
  upper: number | undefined;
  integer: boolean;
  binary: boolean;
  /** Whether the objective or a row has it. */
  used: boolean;
  /** Where it was last limited. */
  line: number;
  /** The position of its last entry. */
  entry: number;
}

export class LpBuilder {
  readonly columns: Column[] = [];
  readonly names: string[] = [];
  offset = 0;
  readonly #labels: (string | undefined)[] = [];
  readonly #columnTable = new NameTable(this.names);
  readonly #rowTable = new NameTable(this.#labels);
  readonly #lower: number[] = [];
  readonly #upper: number[] = [];
  readonly #rhs: number[] = [];
  readonly #entryRows: number[] = [];
  readonly #entryColumns: number[] = [];
  readonly #entryValues: number[] = [];

  hasColumn(name: string): boolean {
    return this.#columnTable.position(name) !== undefined;
  }

  /** Gives a label to the row that `endRow` will end, and says whether it is new. */
  claim(label: string): boolean {
    return this.#rowTable.add(label, this.#labels.length) === this.#labels.length;
  }

  column(name: string): Column {
    const index = this.#columnTable.add(name, this.names.length);
    if (index < this.names.length) return this.columns[index];
    const column: Column = {
      index,
      cost: 0,
      lower: undefined,
      upper: undefined,
      integer: false,
      binary: false,
      used: false,
      line: 0,
      entry: -1,
    };
    this.names.push(name);
    this.columns.push(column);
    return column;
  }

  readonly addCost = (name: string, value: number): void => {
    const column = this.column(name);
    column.used = true;
    column.cost += value;
  };

  /** Adds a term to the row that `endRow` will end. A column that is written twice is added up. */
  readonly addTerm = (name: string, value: number): void => {
    const column = this.column(name);
    const row = this.#labels.length;
    column.used = true;
    if (column.entry >= 0 && this.#entryRows[column.entry] === row) {
      this.#entryValues[column.entry] += value;
      return;
    }
    column.entry = this.#entryRows.push(row) - 1;
    this.#entryColumns.push(column.index);
    this.#entryValues.push(value);
  };

  endRow(label: string | undefined, { lower = -Infinity, upper }: Limits, constant: number): void {
    this.#labels.push(label);
    this.#lower.push(lower - constant);
    this.#upper.push((upper ?? Infinity) - constant);
    const rhs = upper === undefined || (upper === Infinity && lower > -Infinity) ? lower : upper;
    this.#rhs.push(rhs - constant);
  }

  build(file: string, sense: LinearModel["sense"]): LinearModel {
    const names = this.#labels.map((label, i) => {
      if (label !== undefined) return label;
      let name = `R${i + 1}`;
      while (this.#rowTable.position(name) !== undefined) name += "_";
      return name;
    });
    const [lower, upper, rhs] = [this.#lower, this.#upper, this.#rhs].map((values) => new Float64Array(values));
    const [columns, matrix] = [this.#buildColumns(file), this.#buildMatrix()];
    return { sense, offset: this.offset, columns, rows: { names, lower, upper, rhs }, matrix };
  }

  #buildColumns(file: string): LinearModel["columns"] {
    const size = this.columns.length;
    const [cost, lower, upper] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
    const integer = new Uint8Array(size);
    for (const column of this.columns) {
      const { index: j, binary } = column;
      cost[j] = column.cost;
      lower[j] = Math.max(column.lower ?? 0, binary ? 0 : -Infinity);
      upper[j] = Math.min(column.upper ?? Infinity, binary ? 1 : Infinity);
      integer[j] = Number(binary || column.integer);
      if (lower[j] <= upper[j]) continue;
      const name = this.names[j];
      throw new UserError({
        place: { file, line: column.line },
        reason: `"${name}" must be at least ${lower[j]} and at most ${upper[j]}`,
        hint: column.lower === undefined ? `To lift the lower bound, write -inf <= ${name} <= ${upper[j]}` : undefined,
      });
    }
    return { names: this.names, cost, lower, upper, integer };
  }

  /** A counting sort of the nonzero entries by column, which keeps their rows in rising order. */
  #buildMatrix(): LinearModel["matrix"] {
    const size = this.columns.length;
    const starts = new Int32Array(size + 1);
    this.#entryColumns.forEach((j, e) => (starts[j + 1] += Number(this.#entryValues[e] !== 0)));
    for (let j = 0; j < size; j++) starts[j + 1] += starts[j];
    const [rows, values, next] = [new Int32Array(starts[size]), new Float64Array(starts[size]), starts.slice()];
    this.#entryColumns.forEach((j, e) => {
      if (this.#entryValues[e] === 0) return;
      rows[next[j]] = this.#entryRows[e];
      values[next[j]++] = this.#entryValues[e];
    });
    return { starts, rows, values };
  }
}
