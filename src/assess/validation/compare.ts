// Comparisons of decisions that allow for the solver's gaps. All are pure.
import { isTie, shortfall, type Bounded } from "../../model/ranking.ts";
import { signOf, type Costs } from "../../model/results.ts";
import { measured, riskTerms } from "../../model/risk.ts";
import { margin, sampleMean } from "../../math/statistics.ts";

/** What a decision costs on weighted rows of the outcomes that it was evaluated on. */
export function costOnRows(costs: Costs, rows: Int32Array, weights: Float64Array): Bounded {
  const over = (values: Float64Array): number =>
    costs.firstStage +
    measured(
      costs.risk,
      Float64Array.from(rows, (row) => values[row]),
      weights,
      signOf(costs.sense),
    );
  return { objective: over(costs.recourse), bound: over(costs.bounds) };
}

/** Each outcome's part in the objective beyond the first stage, for statistics. Without risk, it is the recourse. */
export function termsOf({ risk, recourse, sense }: Costs, probabilities: Float64Array): Float64Array {
  return riskTerms(risk, recourse, probabilities, signOf(sense));
}

export interface Ordering {
  /** The pairs of decisions that are not tied on the data. */
  readonly pairs: number;
  /** The share of them that the set ranks as the data does. Null if there are none. */
  readonly agreement: number | null;
  /** The largest error of the set's objective, over both decisions of each pair that it reverses or ties. */
  readonly overconfidence: number | null;
}

/** Prochazka and Wallace's (2020) two tests of a scenario set, from each decision's objective on it and on the data. */
export function ordering(onSet: readonly Bounded[], onData: readonly Bounded[]): Ordering {
  const errors = onSet.map(({ objective }, d) => Math.abs(objective - onData[d].objective));
  let [pairs, agreed, worst] = [0, 0, 0];
  for (let a = 1; a < onData.length; a++) {
    for (let b = 0; b < a; b++) {
      if (isTie(onData[a], onData[b])) continue;
      pairs++;
      const alike = onSet[a].objective < onSet[b].objective === onData[a].objective < onData[b].objective;
      if (alike && !isTie(onSet[a], onSet[b])) agreed++;
      else worst = Math.max(worst, errors[a], errors[b]);
    }
  }
  return { pairs, agreement: pairs > 0 ? agreed / pairs : null, overconfidence: pairs > 0 ? worst : null };
}

export interface PairedDifference {
  /** How much worse the decision is than the reference, on average. */
  readonly mean: number;
  /** The half-width of the two-sided interval. Null for a single outcome. */
  readonly margin: number | null;
  /** `tie` is within the solver's gaps, and `unclear` has 0 in its interval. */
  readonly verdict: "tie" | "unclear" | "better" | "worse";
}

/** A paired t interval for two decisions that were evaluated on the same outcomes. */
export function pairedDifference(
  costs: Costs,
  reference: Costs,
  probabilities: Float64Array,
  confidence: number,
): PairedDifference {
  const others = termsOf(reference, probabilities);
  const differences = termsOf(costs, probabilities).map((term, n) =>
    shortfall(costs.sense, costs.firstStage + term, reference.firstStage + others[n]),
  );
  const sample = sampleMean(differences, probabilities);
  const interval = { mean: sample.mean, margin: margin(sample, (1 + confidence) / 2) };
  if (isTie(costs, reference)) return { ...interval, verdict: "tie" };
  if (Math.abs(sample.mean) <= (interval.margin ?? Infinity)) return { ...interval, verdict: "unclear" };
  return { ...interval, verdict: sample.mean > 0 ? "worse" : "better" };
}
