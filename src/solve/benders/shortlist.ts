// The runners-up of a master problem. Ranking them again after each round takes far less than another master problem.
import { dot } from "../../math/statistics.ts";
import { FEASIBILITY, valueAt } from "./cuts.ts";
import type { Decomposition, Valued } from "./decomposition.ts";

/** How many decisions a master problem is asked for, with its best. */
export const SHORTLIST = 256;

export interface Listed extends Valued {
  /** Each group's highest cut at the point. */
  readonly recourse: Float64Array;
}

interface Entry extends Listed {
  /** The model's value under the first `seen` cuts. Later cuts can only raise it. */
  value: number;
  seen: number;
}

export class Shortlist {
  readonly #search: Decomposition;
  #entries: Entry[];
  /** Above this a decision is not worth a test, or is much worse than some that are not on the list. */
  readonly #ceiling: number;

  /** Only a decision below `cutoff` is worth a test. */
  constructor(search: Decomposition, decisions: readonly Listed[], cutoff: number) {
    this.#search = search;
    this.#entries = decisions.map((decision) => ({
      ...decision,
      seen: search.pool.size,
      recourse: decision.recourse.slice(),
    }));
    const last = decisions.at(-1)?.value ?? -Infinity;
    this.#ceiling = decisions.length + 1 < SHORTLIST ? cutoff : last + (cutoff - last) / 2;
  }

  #update(entry: Entry): void {
    const { pool, layout } = this.#search;
    const { offset, columns } = layout.shape.first;
    const { point, recourse } = entry;
    let value = offset + dot(columns.cost, point);
    for (const cut of pool.since(entry.seen)) {
      const height = valueAt(cut, point);
      if (cut.group !== FEASIBILITY) recourse[cut.group] = Math.max(recourse[cut.group], height);
      else if (height > 1e-8) value = Infinity;
    }
    entry.value = recourse.reduce((sum, height) => sum + height, value);
    entry.seen = pool.size;
  }

  /** Up to `count` of the decisions that are still worth a test, from the lowest value up. */
  lowest(count: number): Float64Array[] {
    const { pool } = this.#search;
    for (;;) {
      const open = this.#entries.filter(({ value }) => value < this.#ceiling);
      const front = open.sort((a, b) => a.value - b.value).slice(0, count);
      const stale = front.filter(({ seen }) => seen < pool.size);
      if (stale.length === 0) return front.map(({ point }) => point);
      for (const entry of stale) this.#update(entry);
    }
  }

  remove(point: Float64Array): void {
    this.#entries = this.#entries.filter((entry) => entry.point !== point);
  }
}
