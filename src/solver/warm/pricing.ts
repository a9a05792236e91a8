import type { Inverse } from "./inverse.ts";

const PRIMAL = 1e-9;
/** Places are compared in blocks of 2 to this power, and those blocks' winners in the same way. */
const BITS = 4;

interface State {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly values: Float64Array;
}

/**
 * Chooses the leaving variable by dual steepest edge. A pivot of a large program moves few basic variables, so the
 * scores are kept in a tournament, and only the blocks of those that moved are compared again.
 */
export class Pricing {
  readonly #state: State;
  readonly #inverse: Inverse;
  /** The scores of the places, and then level by level the best score of each block. The last is the best of all. */
  readonly #scores: Float64Array;
  readonly #winners: Int32Array;
  /** The places are followed by the blocks, and entry k belongs to block `#blocks + (k >> BITS)`. */
  readonly #blocks: number;
  readonly #root: number;
  /** The blocks to compare again, as a flag for each and a queue. */
  readonly #isDue: Uint8Array;
  readonly #due: Int32Array;
  #dueCount = 0;

  constructor(state: State, inverse: Inverse) {
    const size = 1 << BITS;
    const m = inverse.basic.length;
    this.#state = state;
    this.#inverse = inverse;
    // A tree in which each block has `size` entries has one more leaf than `size - 1` times its blocks.
    const blocks = Math.max(1, Math.ceil((m - 1) / (size - 1)));
    this.#blocks = blocks * (size - 1) + 1;
    this.#root = blocks * size;
    this.#scores = new Float64Array(this.#root + 1);
    this.#winners = new Int32Array(this.#root + 1).map((_, k) => k);
    this.#isDue = new Uint8Array(blocks);
    this.#due = new Int32Array(2 * blocks);
  }

  /** The variable in place i has another value, norm or bound. */
  update(i: number): void {
    const { lower, upper, values } = this.#state;
    const k = this.#inverse.basic[i];
    const miss = values[k] < lower[k] ? lower[k] - values[k] : values[k] - upper[k];
    const score = miss > PRIMAL ? (miss * miss) / this.#inverse.norms[k] : 0;
    if (score === this.#scores[i]) return;
    this.#scores[i] = score;
    this.#queue(i >> BITS);
  }

  updateAll(): void {
    const m = this.#inverse.basic.length;
    for (let i = 0; i < m; i++) this.update(i);
    this.#inverse.work += m;
  }

  #queue(block: number): void {
    if (this.#isDue[block]) return;
    this.#isDue[block] = 1;
    this.#due[this.#dueCount++] = block;
  }

  /** The place whose basic variable is furthest out of bounds by its norm, or -1 if none is. */
  leaving(): number {
    const scores = this.#scores;
    const winners = this.#winners;
    const due = this.#due;
    while (this.#dueCount > 0) {
      const count = this.#dueCount;
      for (let s = 0; s < count; s++) this.#isDue[due[s]] = 0;
      for (let s = 0; s < count; s++) {
        const first = due[s] << BITS;
        let best = first;
        for (let k = first + 1; k < first + (1 << BITS); k++) if (scores[k] > scores[best]) best = k;
        const entry = this.#blocks + due[s];
        scores[entry] = scores[best];
        winners[entry] = winners[best];
        if (entry < this.#root) this.#queue(entry >> BITS);
      }
      this.#dueCount -= count;
      for (let s = 0; s < this.#dueCount; s++) due[s] = due[count + s];
      this.#inverse.work += count << BITS;
    }
    return scores[this.#root] > 0 ? winners[this.#root] : -1;
  }
}
