import type { Effort } from "./effort.ts";
import type { Incumbent } from "./incumbent.ts";
import type { Savings } from "./savings.ts";
import type { MedianProblem } from "./table.ts";

/** The sets that hold every one of `fixed`, and take the rest from `free`. */
export interface Branch {
  readonly fixed: readonly number[];
  readonly free: readonly number[];
  /** None of them costs less. */
  readonly bound: number;
  /** Where the relaxation starts from. */
  readonly radii: Float64Array;
}

/** What the relaxations of all branches share. */
export interface Proof {
  readonly problem: MedianProblem;
  readonly incumbent: Incumbent;
  readonly savings: Savings;
  readonly effort: Effort;
}

/** The step starts at `first`, and is halved after `patience` steps that gain little, until it is below `last`. */
export interface Pace {
  readonly first: number;
  readonly last: number;
  readonly patience: number;
}

/** How much of the last direction is kept, which damps the zigzag of plain subgradient steps. */
const momentum = 0.7;
/** What a step costs for each point besides its distances, in reads. */
const overhead = 40;

/** The `count` candidates that save most, from the most down. */
function leaders(candidates: readonly number[], savings: Float64Array, count: number): number[] {
  const top: number[] = [];
  for (const candidate of candidates) {
    let place = top.length;
    for (; place > 0 && savings[top[place - 1]] < savings[candidate]; place--) {
      if (place < count) top[place] = top[place - 1];
    }
    if (place < count) top[place] = candidate;
  }
  return top;
}

/**
 * The Lagrangian relaxation of "each point has one median" (Beasley 1993), on one branch. For any radii u, no set costs
 * less than Σ w_i u_i minus the savings s_j = Σ w_i max(0, u_i - d_ij) of its medians, so the largest give a bound.
 */
export class Relaxation implements Branch {
  fixed: readonly number[] = [];
  free: readonly number[];
  bound: number;
  /** Those that gave the highest value. */
  readonly radii: Float64Array;
  readonly #proof: Proof;
  readonly #pace: Pace;
  readonly #trial: Float64Array;
  /** Each point's distance to the nearest fixed median. A wider radius gains nothing. */
  readonly #widest: Float64Array;
  readonly #direction: Float64Array;
  /** How often each candidate was chosen lately, which estimates its value in the linear relaxation. */
  readonly #shares: Float64Array;
  #highest = -Infinity;
  #milestone = -Infinity;
  #stride: number;
  #stalled = 0;

  constructor(proof: Proof, { fixed, free, bound, radii }: Branch, pace: Pace) {
    this.#proof = proof;
    this.#pace = pace;
    this.#stride = pace.first;
    this.free = free;
    this.bound = bound;
    this.radii = radii.slice();
    this.#trial = radii.slice();
    this.#widest = new Float64Array(radii.length).fill(Infinity);
    this.#direction = new Float64Array(radii.length);
    this.#shares = new Float64Array(radii.length);
    this.#fix(fixed);
  }

  get converged(): boolean {
    return this.#stride < this.#pace.last;
  }

  /** Takes one subgradient step. Returns false once the branch holds nothing more of interest. */
  step(): boolean {
    const { problem, incumbent, effort } = this.#proof;
    const { fixed, free } = this;
    const wanted = problem.size - fixed.length;
    if (wanted === 0 || wanted === free.length) {
      incumbent.try([...fixed, ...free.slice(0, wanted)]);
      return false;
    }
    const candidates = [...fixed, ...free];
    const savings = this.#proof.savings.at(this.#trial, candidates);
    const top = leaders(free, savings, wanted + 1);
    const chosen = [...fixed, ...top.slice(0, wanted)];
    const value = this.#value(chosen, savings);
    effort.reads += this.radii.length * (overhead + problem.size);

    if (value > this.#highest) {
      this.#highest = value;
      this.radii.set(this.#trial);
      incumbent.try(chosen, candidates);
    }
    this.bound = Math.max(this.bound, value);
    if (incumbent.dismisses(this.bound)) return false;

    // Forcing a candidate in displaces the last of the chosen, and forcing one out admits the first of the others.
    const [last, next] = [savings[top[wanted - 1]], savings[top[wanted]]];
    const needed = top.slice(0, wanted).filter((median) => incumbent.dismisses(value + (savings[median] - next)));
    this.free = free.filter((candidate) =>
      savings[candidate] < last
        ? !incumbent.dismisses(value + (last - savings[candidate]))
        : !needed.includes(candidate),
    );
    this.#fix(needed);

    const gap = incumbent.cost - value;
    if (value > this.#milestone + 1e-2 * gap) [this.#milestone, this.#stalled] = [value, 0];
    else if (++this.#stalled === this.#pace.patience) [this.#stride, this.#stalled] = [this.#stride / 2, 0];
    for (const candidate of free) this.#shares[candidate] *= 0.95;
    for (const median of chosen) this.#shares[median] += 0.05;
    this.#move(chosen, gap);
    return true;
  }

  /** Splits the branch on the candidate that the relaxation is least sure of. */
  split(): Branch[] {
    const { fixed, bound, radii } = this;
    const wanted = this.#proof.problem.size - fixed.length;
    if (wanted === 0 || wanted === this.free.length) return [{ fixed, free: this.free, bound, radii }];
    const doubt = (candidate: number): number => this.#shares[candidate] * (1 - this.#shares[candidate]);
    const pivot = this.free.reduce((best, candidate) => (doubt(candidate) > doubt(best) ? candidate : best));
    const free = this.free.filter((candidate) => candidate !== pivot);
    return [fixed, [...fixed, pivot]].map((medians) => ({ fixed: medians, free, bound, radii }));
  }

  #value(chosen: readonly number[], savings: Float64Array): number {
    const { weights } = this.#proof.problem;
    const radii = this.#trial;
    let paid = 0;
    for (let point = 0; point < radii.length; point++) paid += weights[point] * radii[point];
    const saved = chosen.reduce((sum, median) => sum + savings[median], 0);
    // Less the most that rounding can have added to these sums.
    return paid - saved - 2 * weights.length * Number.EPSILON * (paid + saved);
  }

  #fix(medians: readonly number[]): void {
    const [radii, widest] = [this.#trial, this.#widest];
    this.fixed = [...this.fixed, ...medians];
    for (const median of medians) {
      const column = this.#proof.problem.table.to(median);
      for (let point = 0; point < radii.length; point++) {
        widest[point] = Math.min(widest[point], column[point]);
        radii[point] = Math.min(radii[point], widest[point]);
      }
    }
  }

  /** Polyak's step: widens the radii that hold no chosen median, and narrows those that hold several. */
  #move(chosen: readonly number[], gap: number): void {
    const { table, weights } = this.#proof.problem;
    const [radii, widest, direction] = [this.#trial, this.#widest, this.#direction];
    for (let point = 0; point < radii.length; point++) direction[point] = momentum * direction[point] + 1;
    for (const median of chosen) {
      const column = table.to(median);
      for (let point = 0; point < radii.length; point++) direction[point] -= Number(column[point] < radii[point]);
    }
    let norm = 0;
    for (let point = 0; point < radii.length; point++) {
      if (radii[point] >= widest[point] && direction[point] > 0) direction[point] = 0;
      norm += weights[point] * direction[point] * direction[point];
    }
    const length = (this.#stride * gap) / norm;
    if (!Number.isFinite(length)) return;
    for (let point = 0; point < radii.length; point++) {
      if (weights[point] === 0) continue;
      radii[point] = Math.min(widest[point], Math.max(0, radii[point] + length * direction[point]));
    }
  }
}
