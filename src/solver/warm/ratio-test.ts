import type { Inverse } from "./inverse.ts";

/** The ways in which a variable may move. A basic or fixed one has none. */
export const UP = 1;
export const DOWN = 2;

/** How far a reduced cost may have the wrong sign. */
export const DUAL = 1e-10;
const PIVOT = 1e-7;
/** If this share of the tests flip bounds, it does not pay to try the nearest variables alone first. */
const OFTEN = 0.3;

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
  /** The ratio up to which the first group of variables reaches. */
  #limit = Infinity;
  /** The share of recent tests that went past their first group. */
  #flipping = 0;

  constructor(state: State, inverse: Inverse) {
    this.#state = state;
    this.#inverse = inverse;
    this.flips = new Int32Array(state.costs.length);
    this.#candidates = new Int32Array(state.costs.length);
    this.#ratios = new Float64Array(state.costs.length);
  }

  /** Lists the variables that may enter at about the least ratio, with a few more, and sets Harris's limit on it. */
  #listNearest(direction: number): number {
    const { costs, moves } = this.#state;
    const { values: row, support, count } = this.#inverse.row;
    const candidates = this.#candidates;
    const ratios = this.#ratios;
    let left = 0;
    let limit = Infinity;
    for (let s = 0; s < count; s++) {
      const k = support[s];
      const entry = row[k] * direction;
      // One branch that is seldom taken costs less than two that the processor cannot guess.
      if ((+(-costs[k] * entry <= limit * entry * entry) & (moves[k] >> +(entry > 0))) === 0) continue;
      const size = Math.abs(entry);
      if (size < PIVOT) continue;
      const ratio = Math.max(0, -costs[k] / entry);
      limit = Math.min(limit, ratio + DUAL / size);
      ratios[left] = ratio;
      candidates[left++] = k;
    }
    this.#limit = limit;
    return left;
  }

  /** Lists all the variables that may enter, and sets the same limit. */
  #listAll(direction: number): number {
    const { costs, moves } = this.#state;
    const { values: row, support, count } = this.#inverse.row;
    const candidates = this.#candidates;
    const ratios = this.#ratios;
    let left = 0;
    for (let s = 0; s < count; s++) {
      const k = support[s];
      const entry = row[k] * direction;
      candidates[left] = k;
      left += +(Math.abs(entry) >= PIVOT) & (moves[k] >> +(entry > 0));
    }
    let limit = Infinity;
    for (let s = 0; s < left; s++) {
      const entry = row[candidates[s]] * direction;
      const signed = -costs[candidates[s]] / entry;
      const ratio = (ratios[s] = (signed + Math.abs(signed)) / 2);
      if (ratio < limit) limit = Math.min(limit, ratio + DUAL / Math.abs(entry));
    }
    this.#limit = limit;
    return left;
  }

  /** The variable that moves the leaving one up (1) or down (-1) by `miss` most cheaply, or -1 if they all fall short. */
  choose(direction: number, miss: number): number {
    this.#inverse.work += this.#inverse.row.count + (this.#inverse.row.count >> 2);
    const nearest = this.#flipping < OFTEN ? this.#flip(this.#listNearest(direction), miss, 1) : -1;
    const entering = nearest >= 0 ? nearest : this.#flip(this.#listAll(direction), miss, Infinity);
    this.#flipping += (+(this.flipCount > 0) - this.#flipping) / 16;
    return entering;
  }

  /** Passes up to so many groups of the listed variables, until one can make up the rest of `miss`, and gives its best. */
  #flip(listed: number, miss: number, groups: number): number {
    const { lower, upper, values, moves } = this.#state;
    const row = this.#inverse.row.values;
    const candidates = this.#candidates;
    const ratios = this.#ratios;
    let left = listed;
    let limit = this.#limit;
    this.flipCount = 0;
    for (let slope = miss, group = 0; left > 0 && group < groups; group++) {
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
