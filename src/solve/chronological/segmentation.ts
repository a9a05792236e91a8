// Cuts the horizon into the segments that hide the least. Merging from the bottom up leaves a few candidates for each
// boundary, dynamic programming chooses among them, and then each boundary moves to its best step.
import type { Chronology } from "../../model/chronology.ts";
import { Loss, type WeightedPair } from "./loss.ts";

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

/** What every step of the choice works to. The `fixed` steps begin a segment in any case. */
interface Aim {
  readonly loss: Loss;
  readonly steps: number;
  readonly fixed: ReadonlySet<number>;
}

/** Merges the cheapest pair of neighbours until so many segments are left. */
function mergedTo({ loss, steps, fixed }: Aim, starts: readonly number[], count: number): number[] {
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
function bestAmong({ loss, steps, fixed }: Aim, starts: readonly number[], count: number): number[] {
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
  const aim = { loss, steps, fixed };
  const candidates = mergedTo(aim, [...lengths.keys()], CANDIDATES.each * count);
  const starts = mergedTo(aim, bestAmong(aim, candidates, count), count);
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
