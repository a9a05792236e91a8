import type { Effort } from "./effort.ts";
import { SwapSearch } from "./swap.ts";
import type { MedianProblem } from "./table.ts";

/** Costs that differ by less than this share are equal but for rounding. */
const tolerance = 1e-10;
/** A search from the relaxation's medians is due once other work has read this many times what the last one did. */
const readsPerSearch = 6;

/** A number of which every set's cost is a multiple, or 0. With N equally likely binary outcomes it is 1/N. */
function grainOf({ table, weights }: MedianProblem): number {
  const least = weights.reduce((low, weight) => (weight > 0 ? Math.min(low, weight) : low), Infinity);
  const divides = (unit: number): boolean =>
    weights.every((weight) => Math.abs(weight - unit * Math.round(weight / unit)) <= 1e-12 * weight);
  const grain = [least, 1].find(divides) ?? 0;
  for (let median = 0; median < weights.length && grain > 0; median++) {
    const column = table.to(median);
    for (let point = 0; point < column.length; point++) if (!Number.isInteger(column[point])) return 0;
  }
  return grain;
}

/** The best set known, and the rule for dismissing others. */
export class Incumbent {
  medians: readonly number[];
  cost: number;
  readonly #problem: MedianProblem;
  readonly #effort: Effort;
  readonly #gap: number;
  readonly #grain: number;
  #leastDismissed = Infinity;
  #searchDue = 0;

  constructor(problem: MedianProblem, start: SwapSearch, gap: number, effort: Effort) {
    this.medians = start.medians;
    this.cost = start.cost;
    this.#problem = problem;
    this.#effort = effort;
    this.#gap = gap;
    this.#grain = grainOf(problem);
  }

  /** Whether sets that cost at least this are of no interest. If so, `boundWith` allows for them from now on. */
  dismisses(bound: number): boolean {
    const rounded = this.#roundUp(bound);
    if (!(rounded >= this.cost * (1 - this.#gap - tolerance))) return false;
    this.#leastDismissed = Math.min(this.#leastDismissed, rounded);
    return true;
  }

  /** The bound on all sets, given one on those that are neither tried nor dismissed. */
  boundWith(open: number): number {
    const bound = Math.min(this.#roundUp(open), this.#leastDismissed);
    return bound >= this.cost * (1 - tolerance) ? this.cost : bound;
  }

  /** Keeps this set if it is better. Now and then, it first improves the set by swaps with these candidates. */
  try(medians: readonly number[], candidates: readonly number[] = []): void {
    const effort = this.#effort;
    const search = new SwapSearch(this.#problem, medians, effort);
    if (candidates.length > 0 && (search.cost < this.cost || effort.reads >= this.#searchDue)) {
      const before = effort.reads;
      search.improve(candidates);
      this.#searchDue = effort.reads + readsPerSearch * (effort.reads - before);
    }
    if (search.cost < this.cost) [this.medians, this.cost] = [search.medians, search.cost];
  }

  #roundUp(bound: number): number {
    const grains = Math.ceil((bound / this.#grain) * (1 - tolerance));
    return Number.isFinite(grains) ? Math.max(bound, grains * this.#grain) : bound;
  }
}
