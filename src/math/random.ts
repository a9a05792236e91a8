/** A seeded stream of random numbers: Blackman and Vigna's xoshiro128**, the same on every machine. */
export class Random {
  readonly #state = new Uint32Array(4);

  /** Several numbers make independent streams of one seed: `new Random(seed, replication)`. */
  constructor(...seeds: readonly number[]) {
    let mixed = 0;
    const stir = (word: number): number => {
      mixed = (mixed + word + 0x9e3779b9) | 0;
      mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
      mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
      return (mixed ^= mixed >>> 16);
    };
    for (const seed of seeds) {
      stir(seed | 0);
      stir(Math.floor(seed / 2 ** 32) | 0);
    }
    for (let i = 0; i < 4; i++) this.#state[i] = stir(i);
  }

  #word(): number {
    const s = this.#state;
    const scaled = Math.imul(s[1], 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = s[1] << 9;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = (s[3] << 11) | (s[3] >>> 21);
    return result >>> 0;
  }

  /** Uniform on [0, 1), with 53 random bits. */
  next(): number {
    return ((this.#word() >>> 5) * 2 ** 26 + (this.#word() >>> 6)) / 2 ** 53;
  }

  between(low: number, high: number): number {
    return low + (high - low) * this.next();
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  /** Standard normal, by the Box-Muller transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.next())) * Math.cos(2 * Math.PI * this.next());
  }

  /** A function that draws indices in proportion to `weights`. */
  weighted(weights: ArrayLike<number>): () => number {
    let total = 0;
    const cumulative = Float64Array.from(weights, (weight) => (total += weight));
    return () => {
      const target = this.next() * total;
      let [low, high] = [0, cumulative.length - 1];
      while (low < high) {
        const middle = (low + high) >>> 1;
        if (cumulative[middle] > target) high = middle;
        else low = middle + 1;
      }
      return low;
    };
  }
}
