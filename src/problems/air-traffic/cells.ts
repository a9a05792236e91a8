import type { Row } from "../../formats/tables/csv/records.ts";
import type { InputTable } from "../../formats/tables/table.ts";

/** The furthest that a time may lie from period 0: over a hundred days. The solvers keep tables by period. */
export const LAST_PERIOD = 10_000;

/** Reads the whole number of periods in a named column. */
export function periodsIn<Name extends string>(
  table: InputTable<Name>,
  name: Name,
  least: number,
  most = LAST_PERIOD,
): (row: Row) => number {
  const column = table.column(name);
  return (row) => {
    const value = table.number(row, column);
    const refuse = (why: string) =>
      table.error(row, column, `${row.cells[column]} is ${why}`, "Times count 15-minute periods");
    if (!Number.isInteger(value)) throw refuse("not a whole number");
    if (value < least) throw refuse(`below ${least}`);
    if (value > most) throw refuse(`above the limit of ${most}`);
    return value;
  };
}

/** Numbers airports in the order in which they are first named. */
export class Airports {
  readonly #numbers = new Map<string, number>();

  number(name: string): number {
    const number = this.#numbers.get(name.normalize()) ?? this.#numbers.size;
    this.#numbers.set(name.normalize(), number);
    return number;
  }

  get names(): string[] {
    return [...this.#numbers.keys()];
  }
}
