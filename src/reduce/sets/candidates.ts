// The outcomes that a set may be made of: the observed ones, and after them any that were invented.
import { dot, total } from "../../math/statistics.ts";
import { distinctWeights, outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import type { Ref } from "../../task/ref.ts";
import type { RankingLoss, WeightedRows } from "../fitting/ranking-loss.ts";

export class Candidates {
  readonly observed: Outcomes;
  readonly count: number;
  /** The distinct observed outcomes that can happen, each with its share of the probability. */
  readonly shares: ReadonlyMap<number, number>;
  readonly invented: Outcomes | undefined;
  #inputs: RankingLoss["inputs"] | undefined;

  constructor(observed: Outcomes, invented?: Outcomes) {
    const mass = total(observed.probabilities);
    this.observed = observed;
    this.count = observed.ids.length + (invented?.ids.length ?? 0);
    this.shares = new Map(Array.from(distinctWeights(observed), ([row, weight]) => [row, weight / mass]));
    this.invented = invented;
  }

  #locate(row: number): readonly [Outcomes, number] {
    const beyond = row - this.observed.ids.length;
    return this.invented && beyond >= 0 ? [this.invented, beyond] : [this.observed, row];
  }

  /** Each variable is divided by its range and centred, and together they have a mean square of 1. */
  #vectors(): Float64Array[] {
    const rows = Array.from({ length: this.count }, (_, row) => outcomeRow(...this.#locate(row)));
    const [mean, low, high] = [0, Infinity, -Infinity].map((value) => rows[0].map(() => value));
    for (const [row, share] of this.shares) {
      rows[row].forEach((value, v) => {
        mean[v] += share * value;
        low[v] = Math.min(low[v], value);
        high[v] = Math.max(high[v], value);
      });
    }
    const varying = [...mean.keys()].filter((v) => high[v] > low[v] && Number.isFinite(mean[v]));
    const vectors = rows.map((values) =>
      new Float64Array(varying.length).map((_, k) => {
        const v = varying[k];
        return (values[v] - mean[v]) / (high[v] - low[v]);
      }),
    );
    const square = [...this.shares].reduce((sum, [row, share]) => sum + share * dot(vectors[row], vectors[row]), 0);
    return vectors.map((vector) => vector.map((value) => value / Math.sqrt(square)));
  }

  get inputs(): RankingLoss["inputs"] {
    if (this.#inputs) return this.#inputs;
    const vectors = this.#vectors();
    const diagonal = Float64Array.from(vectors, (vector) => dot(vector, vector));
    const known = new Map<number, Float64Array>();
    const row = (n: number): Float64Array => {
      let products = known.get(n);
      if (products) return products;
      if (known.size * this.count > MOST_PRODUCTS) known.clear();
      known.set(n, (products = diagonal.map((_, other) => dot(vectors[n], vectors[other]))));
      return products;
    };
    return (this.#inputs = { diagonal, row });
  }

  /** The scenario set of these rows. `ref` names the observed outcomes. */
  setOf(ref: Ref<Outcomes>, { rows, weights }: WeightedRows): Outcomes {
    const { variables, ids } = this.observed;
    const located = rows.map((row) => this.#locate(row));
    const values = new Float64Array(rows.length * variables.length);
    located.forEach((place, s) => values.set(outcomeRow(...place), s * variables.length));
    return {
      variables,
      ids: located.map(([outcomes, row]) => outcomes.ids[row]),
      probabilities: weights,
      values,
      source: { outcomes: ref, rows: Int32Array.from(rows, (row) => (row < ids.length ? row : -1)) },
    };
  }
}

/** How many dot products a worker keeps: 80 MB of them. */
const MOST_PRODUCTS = 1e7;

const opened = new WeakMap<Outcomes, Candidates>();

/** A worker prepares the candidates once, for as long as it keeps the artifacts. */
export function openCandidates(observed: Outcomes, invented?: Outcomes): Candidates {
  const known = opened.get(observed);
  const candidates = known && known.invented === invented ? known : new Candidates(observed, invented);
  opened.set(observed, candidates);
  return candidates;
}
