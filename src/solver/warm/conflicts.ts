import type { Simplex } from "./simplex.ts";

const KEPT = 8;
/** The weight of the latest proof in a column's activity. */
const RECENCY = 0.05;

/** Weights w of the columns and then the rows, such that w'x is the objective less its offset if `priced`, or else 0. */
interface Conflict {
  readonly weights: Float64Array;
  priced: boolean;
}

/**
 * The proofs that closed the last few nodes. Each holds in every node, and fixes integers there as reduced costs do, even
 * where the relaxation is so flat that its own are all 0. See Witzig, Berthold and Heinz, "Experiments with conflict
 * analysis in mixed integer programming" (2017).
 */
export class Conflicts {
  /** For each column, the size of its reduced cost in recent proofs. Branches on a high one close soonest. */
  readonly activity: Float64Array;
  readonly #simplex: Simplex;
  readonly #integer: Uint8Array;
  readonly #kept: Conflict[] = [];
  #count = 0;

  constructor(simplex: Simplex, integer: Uint8Array) {
    this.activity = new Float64Array(integer.length);
    this.#simplex = simplex;
    this.#integer = integer;
  }

  /** Keeps the proof that the simplex method has just given: of a bound if `priced`, or else that no point is feasible. */
  learn(priced: boolean): void {
    const { activity } = this;
    const { reducedCosts } = this.#simplex.proof;
    const conflict = (this.#kept[this.#count++ % KEPT] ??= { weights: new Float64Array(reducedCosts.length), priced });
    conflict.weights.set(reducedCosts);
    conflict.priced = priced;
    for (let j = 0; priced && j < activity.length; j++)
      activity[j] += RECENCY * (Math.abs(reducedCosts[j]) - activity[j]);
  }

  /**
   * Fixes the integers that cannot move by 1 while the objective, less its offset, is at most `ceiling`. It says whether
   * the node may still hold such a point.
   */
  propagate(ceiling: number, fix: (column: number, value: number) => void): boolean {
    const { lower, upper } = this.#simplex;
    const integer = this.#integer;
    for (const { weights, priced } of this.#kept) {
      let room = priced ? ceiling : 1e-6;
      for (let k = 0; k < weights.length; k++) {
        const weight = weights[k];
        if (weight !== 0) room -= weight * (weight > 0 ? lower[k] : upper[k]);
      }
      if (room < 0) return false;
      for (let j = 0; j < integer.length; j++) {
        if (Math.abs(weights[j]) <= room || !integer[j] || lower[j] === upper[j]) continue;
        fix(j, weights[j] > 0 ? lower[j] : upper[j]);
      }
    }
    return true;
  }
}
