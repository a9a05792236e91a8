import type { Inverse } from "./inverse.ts";

/** The ways in which a variable may move. A basic or fixed one has none. */
export const UP = 1;
export const DOWN = 2;

/** How far a reduced cost may have the wrong sign. */
export const DUAL = 1e-10;
const PIVOT = 1e-7;

/** What the ratio test reads of the simplex method's state. */
interface State {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
  readonly costs: Float64Array;
  readonly moves: Uint8Array;
}

/**
 * Chooses the entering variable for the row that the inverse last solved, by the bound-flipping ratio test with Harris's
 * tolerance. See Koberstein, "The dual simplex method, techniques for a fast and stable implementation" (2005).
 */
export class RatioTest {
  /** The first `flipCount` of these go to their other bounds. */
  readonly flips: Int32Array;
  flipCount = 0;
  /** The dual step: what the entering variable costs for each unit that it moves the leaving one. */
  ratio = 0;

  readonly #state: State;
  readonly #inverse: Inverse;
  readonly #candidates: Int32Array;
  readonly #ratios: Float64Array;

  constructor(state: State, inverse: Inverse) {
    this.#state = state;
    this.#inverse = inverse;
    this.flips = new Int32Array(state.costs.length);
    this.#candidates = new Int32Array(state.costs.length);
    this.#ratios = new Float64Array(state.costs.length);
  }

  /** The variable that moves the leaving one up (1) or down (-1) by `miss` most cheaply, or -1 if they all fall short. */
  choose(direction: number, miss: number): number {
    const { lower, upper, values, costs, moves } = this.#state;
    const { values: row, support, count } = this.#inverse.row;
    const candidates = this.#candidates;
    const ratios = this.#ratios;
    let left = 0;
    for (let s = 0; s < count; s++) {
      const k = support[s];
      const entry = row[k] * direction;
      // Counting without a branch, which the processor would guess wrongly half of the time.
      candidates[left] = k;
      left += +(Math.abs(entry) >= PIVOT) & (moves[k] >> +(entry > 0));
    }
    let limit = Infinity;
    for (let s = 0; s < left; s++) {
      const k = candidates[s];
      const entry = row[k] * direction;
      const signed = -costs[k] / entry;
      const ratio = (signed + Math.abs(signed)) / 2;
      if (ratio < limit) limit = Math.min(limit, ratio + DUAL / Math.abs(entry));
      ratios[s] = ratio;
    }
    this.#inverse.work += count;

    this.flipCount = 0;
    for (let slope = miss; left > 0;) {
      let best = -1;
      let largest = 0;
      let kept = 0;
      let next = Infinity;
      let passed = this.flipCount;
      for (let s = 0; s < left; s++) {
        const k = candidates[s];
        const size = Math.abs(row[k]);
        const ratio = ratios[s];
        if (ratio > limit) {
          if (ratio < next) next = Math.min(next, ratio + DUAL / size);
          ratios[kept] = ratio;
          candidates[kept++] = k;
          continue;
        }
        slope -= size * (moves[k] === UP ? upper[k] - values[k] : values[k] - lower[k]);
        this.flips[passed++] = k;
        if (size <= largest) continue;
        best = k;
        largest = size;
        this.ratio = ratio;
      }
      this.#inverse.work += left;
      if (!(slope > 1e-9)) return best;
      this.flipCount = passed;
      left = kept;
      limit = next;
    }
    return -1;
  }
}
