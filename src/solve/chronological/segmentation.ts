// Cuts the horizon into the segments that hide the least. Merging from the bottom up leaves a few candidates for each
// boundary, dynamic programming chooses among them, and then each boundary moves to its best step.
import type { Chronology } from "../../model/chronology.ts";
import type { Pair } from "./sensitivity.ts";

export interface WeightedPair extends Pair {
  readonly weight: number;
}

/** The product of the two deviations bounds a covariance. It counts for this share, against lucky cancellations. */
const AT_WORST = 0.15;

/** The loss of merging any run of steps, from running sums. */
class Loss {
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

/** Merges the cheapest pair of neighbours until so many segments are left. */
function mergedTo(
  loss: Loss,
  starts: readonly number[],
  steps: number,
  fixed: ReadonlySet<number>,
  count: number,
): number[] {
  const edges = [...starts, steps];
  const before = Int32Array.from(edges, (_, k) => k - 1);
  const after = before.map((_, k) => k + 1);
  const cheapest = new Cheapest(starts.length);
  const between = (a: number, b: number): number => loss.of(edges[a], edges[b]);
  const rate = (k: number): void => {
    if (k === starts.length || fixed.has(edges[k])) return;
    cheapest.set(k, between(before[k], after[k]) - between(before[k], k) - between(k, after[k]));
  };
  starts.forEach((_, k) => rate(k));
  for (let left = starts.length; left > Math.max(count, fixed.size); left--) {
    const k = cheapest.first;
    cheapest.set(k, Infinity);
    after[before[k]] = after[k];
    before[after[k]] = before[k];
    rate(before[k]);
    rate(after[k]);
  }
  const kept: number[] = [];
  for (let k = 0; k < starts.length; k = after[k]) kept.push(edges[k]);
  return kept;
}

/** There are so many candidates for each boundary, and a segment spans at most so many. */
const CANDIDATES = { each: 4, spanned: 48 };
const BISECTIONS = 40;

/** The best choice among these starts at some price for each segment, which is sought so that just over `count` are left. */
function bestAmong(
  loss: Loss,
  starts: readonly number[],
  steps: number,
  fixed: ReadonlySet<number>,
  count: number,
): number[] {
  const edges = [...starts, steps];
  const losses = edges.map((end, b) => {
    const reaching: number[] = [];
    for (let a = b - 1; a >= Math.max(0, b - CANDIDATES.spanned); a--) {
      reaching.push(loss.of(edges[a], end));
      if (fixed.has(edges[a])) break;
    }
    return reaching;
  });
  const at = (price: number): number[] => {
    const least = new Float64Array(edges.length).fill(Infinity, 1);
    const from = new Int32Array(edges.length);
    losses.forEach((reaching, b) => {
      for (let back = 1; back <= reaching.length; back++) {
        const cost = least[b - back] + reaching[back - 1] + price;
        if (cost >= least[b]) continue;
        least[b] = cost;
        from[b] = b - back;
      }
    });
    const chosen: number[] = [];
    for (let b = starts.length; b > 0; b = from[b]) chosen.push(edges[from[b]]);
    return chosen.reverse();
  };
  let best = [...starts];
  let high = Math.log(loss.of(0, steps));
  let low = high - BISECTIONS;
  for (let tries = 0; tries < BISECTIONS && best.length > count; tries++) {
    const middle = (low + high) / 2;
    const chosen = at(Math.exp(middle));
    if (chosen.length < count) high = middle;
    else [low, best] = [middle, chosen];
  }
  return best;
}

const SWEEPS = 2;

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
  const fixed = new Set([0, ...breaks]);
  const candidates = mergedTo(loss, [...lengths.keys()], steps, fixed, CANDIDATES.each * count);
  const starts = mergedTo(loss, bestAmong(loss, candidates, steps, fixed, count), steps, fixed, count);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let k = 1; k < starts.length; k++) {
      if (fixed.has(starts[k])) continue;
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
