// What merging a run of steps hides, under several decisions at once.
import type { Pair } from "./sensitivity.ts";

export interface WeightedPair extends Pair {
  readonly weight: number;
}

/** The product of the two deviations bounds a covariance. It counts for this share, against lucky cancellations. */
const AT_WORST = 0.15;

/** The loss of merging any run of steps, from running sums. */
export class Loss {
  readonly #lengths: Float64Array;
  /** For each step, and each pair in turn: the sums so far of price, its square, quantity, its square, and their product. */
  readonly #sums: Float64Array;
  readonly #weights: Float64Array;
  readonly #cautions: Float64Array;

  constructor(lengths: Float64Array, pairs: readonly WeightedPair[], caution: number) {
    const width = 5 * pairs.length;
    this.#lengths = new Float64Array(lengths.length + 1);
    lengths.forEach((length, t) => (this.#lengths[t + 1] = this.#lengths[t] + length));
    const sums = (this.#sums = new Float64Array(width * (lengths.length + 1)));
    this.#weights = Float64Array.from(pairs, ({ weight }) => weight);
    this.#cautions = Float64Array.from(pairs, ({ price, quantity }, p) => {
      const mean = (series: Float32Array): number => series.reduce((sum, value) => sum + value, 0) / series.length;
      [price, quantity].forEach((series, side) => {
        const centre = mean(series);
        for (let t = 0, at = 5 * p + 2 * side; t < lengths.length; t++, at += width) {
          sums[at + width] = sums[at] + lengths[t] * (series[t] - centre);
          sums[at + width + 1] = sums[at + 1] + lengths[t] * (series[t] - centre) ** 2;
        }
      });
      const [usualPrice, usualQuantity] = [mean(price), mean(quantity)];
      for (let t = 0, at = 5 * p + 4; t < lengths.length; t++, at += width) {
        sums[at + width] = sums[at] + lengths[t] * (price[t] - usualPrice) * (quantity[t] - usualQuantity);
      }
      const spread = Math.sqrt(sums[width * lengths.length + 5 * p + 3] / this.#lengths[lengths.length]);
      return (caution * mean(price.map(Math.abs))) / spread;
    });
  }

  of(first: number, end: number): number {
    if (end - first <= 1) return 0;
    const sums = this.#sums;
    const count = this.#weights.length;
    const share = 1 / (this.#lengths[end] - this.#lengths[first]);
    let loss = 0;
    for (let p = 0, a = 5 * count * first, b = 5 * count * end; p < count; p++, a += 5, b += 5) {
      const prices = sums[b] - sums[a];
      const quantities = sums[b + 2] - sums[a + 2];
      const ofPrice = Math.max(0, sums[b + 1] - sums[a + 1] - share * prices ** 2);
      const ofQuantity = Math.max(0, sums[b + 3] - sums[a + 3] - share * quantities ** 2);
      const covariance = Math.abs(sums[b + 4] - sums[a + 4] - share * prices * quantities);
      const hidden = (1 - AT_WORST) * covariance + AT_WORST * Math.sqrt(ofPrice * ofQuantity);
      loss += this.#weights[p] * (hidden + this.#cautions[p] * ofQuantity);
    }
    // Among equals, short segments merge first.
    return loss + 1e-30 * (end - first) ** 2;
  }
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
