import { ProgramBuilder, type ColumnSpec } from "../../solver/builder.ts";
import type { LinearProblem } from "./model.ts";

/** A constant plus a weighted sum of columns. A column may appear more than once. */
export interface Expression {
  readonly constant: number;
  readonly terms: readonly (readonly [column: number, weight: number])[];
}

export const constant = (value: number): Expression => ({ constant: value, terms: [] });

export function times(factor: number, of: Expression): Expression {
  return { constant: factor * of.constant, terms: of.terms.map(([column, weight]) => [column, factor * weight]) };
}

export function sum(parts: readonly Expression[]): Expression {
  return {
    constant: parts.reduce((total, part) => total + part.constant, 0),
    terms: parts.flatMap(({ terms }) => terms),
  };
}

export const minus = (left: Expression, right: Expression): Expression => sum([left, times(-1, right)]);

export const BINARY: ColumnSpec = { upper: 1, integer: true };

/** Writes a minimisation row by row: first the whole of the first stage, then the second. */
export class ModelBuilder {
  readonly #program = new ProgramBuilder();
  readonly #columns: string[] = [];
  readonly #rows: string[] = [];
  #first = { columns: 0, rows: 0 };

  column(name: string, column: ColumnSpec = {}): Expression {
    this.#columns.push(name);
    return { constant: 0, terms: [[this.#program.column(column), 1]] };
  }

  /** lower ≤ expression ≤ upper. */
  row(name: string, lower: number, expression: Expression, upper: number): void {
    const weights = new Map<number, number>();
    for (const [column, weight] of expression.terms) weights.set(column, (weights.get(column) ?? 0) + weight);
    const entries = [...weights].filter(([, weight]) => weight !== 0);
    this.#program.row(lower - expression.constant, upper - expression.constant, entries);
    this.#rows.push(name);
  }

  endFirstStage(): void {
    this.#first = { columns: this.#columns.length, rows: this.#rows.length };
  }

  build(): LinearProblem {
    const { columns, rows, ...rest } = this.#program.build();
    const rhs = rows.upper.map((upper, i) => (Number.isFinite(upper) ? upper : rows.lower[i]));
    return {
      type: "linear",
      model: { ...rest, columns: { ...columns, names: this.#columns }, rows: { ...rows, names: this.#rows, rhs } },
      firstStageColumns: new Uint8Array(this.#columns.length).fill(1, 0, this.#first.columns),
      firstStageRows: new Uint8Array(this.#rows.length).fill(1, 0, this.#first.rows),
    };
  }
}
