// Fits a set to mean-CVaR by the methods for a mean. Under the best decision, the measure is a mean in which the tail
// counts for more. So weights are fitted in those terms, and then turned into the probabilities under which the set's own
// tail counts as much. The set then rates the best decision as fitted, and no other decision better than fitted.
import type { Outcomes } from "../../model/outcomes.ts";
import { probabilitiesFor, riskWeights, type Risk } from "../../model/risk.ts";
import type { WeightedRows } from "../fitting/ranking-loss.ts";
import type { Totals } from "../../model/results.ts";

/** The best decision's costs, and the measure by which it is best. */
export interface RiskView {
  readonly risk: Risk;
  readonly totals: Totals;
}

/** An outcome outside the best decision's tail may be in another's, so it keeps some weight. */
const MOST_WEIGHT = 0.95;

const reweighted = new WeakMap<Totals, { readonly of: Outcomes; readonly risk: Risk; readonly outcomes: Outcomes }>();

/** The outcomes with what each counts for as its probability. A worker makes them once for each best decision. */
export function asCounted(observed: Outcomes, { risk, totals }: RiskView): Outcomes {
  const known = reweighted.get(totals);
  if (known?.of === observed && known.risk.level === risk.level && known.risk.weight === risk.weight) {
    return known.outcomes;
  }
  const softer = { ...risk, weight: Math.min(risk.weight, MOST_WEIGHT) };
  const probabilities = riskWeights(softer, totals.subarray(0, observed.ids.length), observed.probabilities);
  const outcomes = { ...observed, probabilities };
  reweighted.set(totals, { of: observed, risk, outcomes });
  return outcomes;
}

const valuesOf = ({ rows }: WeightedRows, totals: Totals): Float64Array =>
  Float64Array.from(rows, (row) => totals[row]);

export function toCounted(set: WeightedRows, { risk, totals }: RiskView): WeightedRows {
  return { rows: set.rows, weights: riskWeights(risk, valuesOf(set, totals), set.weights) };
}

export function toProbabilities(set: WeightedRows, { risk, totals }: RiskView): WeightedRows {
  return { rows: set.rows, weights: probabilitiesFor(risk, valuesOf(set, totals), set.weights) };
}
