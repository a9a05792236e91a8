import type { Effort } from "./effort.ts";
import type { MedianProblem } from "./table.ts";

/** Comparing a distance with a point's two nearest costs about this many plain reads. */
const readsToPrice = 3;

/**
 * A set of medians that improves by swaps, after FasterPAM (Schubert and Rousseeuw 2021). Knowing each point's two
 * nearest medians prices a candidate against all of them in one pass.
 */
export class SwapSearch {
  readonly medians: number[];
  /** Each point's distance to its nearest median. */
  readonly nearest: Float64Array;
  readonly #second: Float64Array;
  /** The place in `medians` of each point's nearest. */
  readonly #owner: Int32Array;
  readonly #losses: Float64Array;
  readonly #problem: MedianProblem;
  readonly #effort: Effort;

  constructor(problem: MedianProblem, medians: readonly number[], effort: Effort) {
    const count = problem.weights.length;
    this.#problem = problem;
    this.#effort = effort;
    effort.reads += readsToPrice * count * medians.length;
    this.medians = [...medians];
    this.nearest = new Float64Array(count).fill(Infinity);
    this.#second = new Float64Array(count).fill(Infinity);
    this.#owner = new Int32Array(count);
    this.#losses = new Float64Array(medians.length);
    medians.forEach((median, place) => {
      const column = problem.table.to(median);
      for (let point = 0; point < count; point++) this.#offer(point, place, column[point]);
    });
  }

  get cost(): number {
    return this.#problem.weights.reduce((sum, weight, point) => sum + weight * this.nearest[point], 0);
  }

  /** Takes each improving swap as it is found, until no candidate has one or time is up. */
  improve(candidates: readonly number[]): void {
    for (let idle = 0, priced = 0; idle < candidates.length && !this.#effort.late; idle++, priced++) {
      this.#effort.reads += readsToPrice * this.nearest.length;
      const candidate = candidates[priced % candidates.length];
      const place = this.#placeFor(candidate);
      if (place < 0) continue;
      this.#swap(place, candidate);
      idle = 0;
    }
  }

  #offer(point: number, place: number, distance: number): void {
    if (distance < this.nearest[point]) {
      this.#second[point] = this.nearest[point];
      this.nearest[point] = distance;
      this.#owner[point] = place;
    } else if (distance < this.#second[point]) this.#second[point] = distance;
  }

  /** The place of the median that the candidate should replace, or -1. A median gains nothing, so never enters twice. */
  #placeFor(candidate: number): number {
    const { table, weights } = this.#problem;
    const column = table.to(candidate);
    const nearest = this.nearest;
    const second = this.#second;
    const owner = this.#owner;
    const losses = this.#losses.fill(0);
    let gain = 0;
    for (let point = 0; point < column.length; point++) {
      const distance = column[point];
      // Math.min is slower, as it must allow for NaN and -0.
      const capped = distance < second[point] ? distance : second[point];
      if (distance < nearest[point]) gain += weights[point] * (nearest[point] - distance);
      else losses[owner[point]] += weights[point] * (capped - nearest[point]);
    }
    let best = 0;
    for (let place = 1; place < losses.length; place++) if (losses[place] < losses[best]) best = place;
    // The margin keeps rounding from swapping between equal sets for ever.
    return losses[best] < gain * (1 - 1e-11) ? best : -1;
  }

  #swap(place: number, candidate: number): void {
    const { between } = this.#problem.table;
    const { medians, nearest } = this;
    const leaving = medians[place];
    medians[place] = candidate;
    for (let point = 0; point < nearest.length; point++) {
      if (between(point, leaving) > this.#second[point]) {
        this.#offer(point, place, between(point, candidate));
        continue;
      }
      nearest[point] = this.#second[point] = Infinity;
      for (let other = 0; other < medians.length; other++) this.#offer(point, other, between(point, medians[other]));
    }
  }
}
