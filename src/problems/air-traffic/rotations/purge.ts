import { BASIC, type SolverModel } from "../../../solver/backend.ts";
import type { Pattern, Placed } from "./columns.ts";

/** One purge of the master. It takes only nonbasic columns and basic rows, so that the basis stays optimal. */
export class Purge {
  readonly stale = new Set<Placed>();
  readonly #basis: ReturnType<SolverModel["basis"]>;
  readonly #patience: number;

  constructor(basis: ReturnType<SolverModel["basis"]>, patience: number) {
    this.#basis = basis;
    this.#patience = patience;
  }

  unused({ index, value }: Placed & { readonly value: number }): boolean {
    return value < 1e-9 && this.#basis.columns[index] !== BASIC;
  }

  slack({ index }: Placed): boolean {
    return this.#basis.rows[index] === BASIC;
  }

  /** Counts the purges in a row at which an item was idle. Returns whether it has been idle long enough to delete. */
  age(item: Placed, idle: boolean): boolean {
    item.idle = idle ? item.idle + 1 : 0;
    if (item.idle >= this.#patience) this.stale.add(item);
    return item.idle >= this.#patience;
  }

  /** Takes stale path columns out of a rotation's patterns, then the rows and patterns that are no longer needed. */
  rotation(patterns: Pattern[]): void {
    for (let p = patterns.length - 1; p >= 0; p--) {
      const { rows, pathColumns } = patterns[p];
      for (let day = 0; day < rows.length; day++) {
        if (pathColumns[day].length > 0)
          pathColumns[day] = pathColumns[day].filter((column) => !this.stale.has(column));
        const [row, count] = [rows[day], pathColumns[day].length];
        // The first pattern's row on the last day is also what keeps the other patterns from summing to more than 1.
        const needed = p > 0 ? count > 0 : count + patterns.length > 2 && (count > 0 || day === rows.length - 1);
        if (row === undefined || needed || !this.slack(row)) continue;
        this.stale.add(row);
        rows[day] = undefined;
      }
      if (p > 0 && this.age(patterns[p], this.unused(patterns[p]) && rows.every((row) => !row))) patterns.splice(p, 1);
    }
  }

  /** The items that are not stale, numbered anew, after `remove` has taken the others out of the LP. */
  without<T extends Placed>(items: readonly T[], remove: (positions: number[]) => void): T[] {
    const positions = items.filter((item) => this.stale.has(item)).map(({ index }) => index);
    if (positions.length > 0) remove(positions);
    const rest = items.filter((item) => !this.stale.has(item));
    rest.forEach((item, index) => (item.index = index));
    return rest;
  }
}
