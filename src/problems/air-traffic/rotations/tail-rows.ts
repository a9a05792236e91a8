// Mean-CVaR in the master LP: a threshold t, and for each day an excess e with a row "the day's cost - t - e ≤ 0". A row's
// dual adds to its day's weight, so pricing goes on as it does for a mean.
import type { Risk } from "../../../model/risk.ts";
import type { SolverModel } from "../../../solver/backend.ts";
import type { Placed } from "./columns.ts";

/** Pricing needs every day to weigh something. A smaller weight on CVaR only lowers the bound, so that stays true. */
const MOST_WEIGHT = 0.999;

/** One of the LP's first rows or columns, which never move. */
export interface Permanent extends Placed {
  readonly permanent: true;
  value: number;
}

const permanent = (length: number): Permanent[] =>
  Array.from({ length }, (_, index) => ({ index, idle: 0, permanent: true, value: 0 }));

export class TailRows {
  /** One for each day that has a weight. Those days come first. */
  readonly rows: Permanent[];
  readonly columns: Permanent[];
  /** What the mean counts for in the LP's costs. */
  readonly meanShare: number;
  readonly #weights: readonly number[];
  /** The most that a day's dual can be, as a multiple of its weight, and what the duals add up to. */
  readonly #most: number;
  readonly #sum: number;

  /** Adds the rows and columns to an empty model. */
  constructor(model: SolverModel, risk: Risk, dayWeights: readonly number[]) {
    const weight = Math.min(risk.weight, MOST_WEIGHT);
    const weights = (this.#weights = dayWeights.filter((each) => each > 0));
    this.meanShare = 1 - weight;
    this.#most = weight / (1 - risk.level);
    this.#sum = weight * weights.reduce((sum, each) => sum + each, 0);
    this.rows = permanent(weights.length);
    this.columns = permanent(weights.length + 1);
    model.addRows(weights.map(() => ({ lower: -Infinity, upper: 0, indices: [], values: [] })));
    model.addColumns([
      {
        cost: this.#sum,
        lower: -Infinity,
        upper: Infinity,
        indices: [...weights.keys()],
        values: weights.map(() => -1),
      },
      ...weights.map((each, day) => ({
        cost: this.#most * each,
        lower: 0,
        upper: Infinity,
        indices: [day],
        values: [-1],
      })),
    ]);
  }

  /** Each day's weight under these duals. They are cut back to what CVaR allows, whatever the solver gave. */
  weightsUnder(duals: Float64Array): number[] {
    const extra = this.#weights.map((weight, day) => Math.min(Math.max(-duals[day], 0), this.#most * weight));
    const shrink = Math.min(1, this.#sum / extra.reduce((sum, each) => sum + each, 0));
    return this.#weights.map((weight, day) => this.meanShare * weight + shrink * extra[day]);
  }
}
