// Cuts the horizon into the segments that hide the least. Neighbours are merged from the bottom up, always the cheapest
// pair, and then the boundaries move while that helps.
import type { Chronology } from "../../model/chronology.ts";
import type { Pair } from "./sensitivity.ts";

export interface WeightedPair extends Pair {
  readonly weight: number;
}

/** The loss of merging any run of steps, from running sums. */
class Loss {
  readonly #lengths: Float64Array;
  /** For each step, and each pair in turn: the sums so far of price, its square, quantity and its square. */
  readonly #sums: Float64Array;
  readonly #weights: Float64Array;
  readonly #cautions: Float64Array;

  constructor(lengths: Float64Array, pairs: readonly WeightedPair[], caution: number) {
    const width = 4 * pairs.length;
    this.#lengths = new Float64Array(lengths.length + 1);
    lengths.forEach((length, t) => (this.#lengths[t + 1] = this.#lengths[t] + length));
    const sums = (this.#sums = new Float64Array(width * (lengths.length + 1)));
    this.#weights = Float64Array.from(pairs, ({ weight }) => weight);
    this.#cautions = Float64Array.from(pairs, ({ price, quantity }, p) => {
      const mean = (series: Float32Array): number => series.reduce((sum, value) => sum + value, 0) / series.length;
      [price, quantity].forEach((series, side) => {
        const centre = mean(series);
        for (let t = 0, at = 4 * p + 2 * side; t < lengths.length; t++, at += width) {
          sums[at + width] = sums[at] + lengths[t] * (series[t] - centre);
          sums[at + width + 1] = sums[at + 1] + lengths[t] * (series[t] - centre) ** 2;
        }
      });
      const spread = Math.sqrt(sums[width * lengths.length + 4 * p + 3] / this.#lengths[lengths.length]);
      return (caution * mean(price.map(Math.abs))) / spread;
    });
  }

  /** The product of the two deviations bounds the covariance, and leaves no room for a lucky cancellation. */
  of(first: number, end: number): number {
    if (end - first <= 1) return 0;
    const sums = this.#sums;
    const count = this.#weights.length;
    const share = 1 / (this.#lengths[end] - this.#lengths[first]);
    let loss = 0;
    for (let p = 0, a = 4 * count * first, b = 4 * count * end; p < count; p++, a += 4, b += 4) {
      const price = sums[b + 1] - sums[a + 1] - share * (sums[b] - sums[a]) ** 2;
      const quantity = Math.max(0, sums[b + 3] - sums[a + 3] - share * (sums[b + 2] - sums[a + 2]) ** 2);
      loss += this.#weights[p] * ((price > 0 ? Math.sqrt(price * quantity) : 0) + this.#cautions[p] * quantity);
    }
    // Among equals, short segments merge first.
    return loss + 1e-30 * (end - first) ** 2;
  }
}

/** The boundaries that may go, by what merging across each would add. A tournament tree has the least at its root. */
class Cheapest {
  readonly #costs: Float64Array;
  readonly #winners: Int32Array;

  constructor(count: number) {
    this.#costs = new Float64Array(count).fill(Infinity);
    this.#winners = Int32Array.from({ length: 2 * count }, (_, node) => Math.max(0, node - count));
  }

  get first(): number {
    return this.#winners[1];
  }

  set(boundary: number, cost: number): void {
    const [costs, winners] = [this.#costs, this.#winners];
    costs[boundary] = cost;
    for (let node = (costs.length + boundary) >> 1; node > 0; node >>= 1) {
      winners[node] = winners[2 * node + Number(costs[winners[2 * node + 1]] < costs[winners[2 * node]])];
    }
  }
}

const SWEEPS = 3;

/**
 * The first step of each of at most `count` segments, unless there are more breaks. `caution` is how much a quantity's own
 * variation counts, where no known decision gives it a varying price.
 */
export function segmentsBy(
  { lengths, breaks }: Pick<Chronology, "lengths" | "breaks">,
  pairs: readonly WeightedPair[],
  count: number,
  caution: number,
): Int32Array {
  const steps = lengths.length;
  const loss = new Loss(lengths, pairs, caution);
  const isBreak = new Set([0, ...breaks]);
  const before = Int32Array.from({ length: steps + 1 }, (_, t) => t - 1);
  const after = before.map((_, t) => t + 1);
  const cheapest = new Cheapest(steps);
  const rate = (t: number): void => {
    if (t < steps && !isBreak.has(t))
      cheapest.set(t, loss.of(before[t], after[t]) - loss.of(before[t], t) - loss.of(t, after[t]));
  };
  for (let t = 1; t < steps; t++) rate(t);
  for (let left = steps; left > Math.max(count, isBreak.size); left--) {
    const t = cheapest.first;
    cheapest.set(t, Infinity);
    after[before[t]] = after[t];
    before[after[t]] = before[t];
    rate(before[t]);
    rate(after[t]);
  }

  const starts: number[] = [];
  for (let t = 0; t < steps; t = after[t]) starts.push(t);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let k = 1; k < starts.length; k++) {
      if (isBreak.has(starts[k])) continue;
      const [first, end] = [starts[k - 1], starts.at(k + 1) ?? steps];
      let least = loss.of(first, starts[k]) + loss.of(starts[k], end);
      for (let t = first + 1; t < end; t++) {
        const moved = loss.of(first, t) + loss.of(t, end);
        if (moved < least) [least, starts[k]] = [moved, t];
      }
    }
  }
  return Int32Array.from(starts);
}

/** By how much merging into these segments understates the cost of the decision that these pairs are from. */
export function hiddenBy(lengths: Float64Array, pairs: readonly Pair[], segments: Int32Array): number {
  let hidden = 0;
  for (const { price, quantity } of pairs) {
    segments.forEach((first, k) => {
      let [length, prices, quantities, products] = [0, 0, 0, 0];
      for (let t = first, end = segments.at(k + 1) ?? lengths.length; t < end; t++) {
        length += lengths[t];
        prices += lengths[t] * price[t];
        quantities += lengths[t] * quantity[t];
        products += lengths[t] * price[t] * quantity[t];
      }
      hidden += Math.abs(products - (prices * quantities) / length);
    });
  }
  return hidden;
}
