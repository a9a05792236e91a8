// The multiple-replications procedure of Mak, Morton and Wood (1999), with common random numbers.
import { UserError } from "../../task/errors.ts";
import type { Costs } from "../../model/results.ts";
import { margin, sampleMean, total } from "../../math/statistics.ts";
import { costOnRows, termsOf } from "./compare.ts";
import { shortfall } from "../../model/ranking.ts";
import type { Context } from "./context.ts";

/** A sample of the outcomes, and a proven bound on the optimum over it. */
export interface Replication {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  readonly bound: number;
}

/** The interval for a decision's distance from the optimum runs from 0 to `atMost`. */
export interface GapInterval {
  readonly estimate: number;
  readonly atMost: number;
}

/**
 * A sample's optimum is optimistic on average, and a bound on it more so. So the mean of these gaps is at least the
 * true gap, however early the solver stopped. A sample's own CVaR is optimistic too, which would hide part of the gap, so
 * the decision keeps the threshold that it has on all the outcomes, whose `probabilities` these are.
 */
export function gapInterval(
  costs: Costs,
  replications: readonly Replication[],
  confidence: number,
  probabilities: Float64Array,
): GapInterval {
  const asMean = { ...costs, recourse: termsOf(costs, probabilities), risk: undefined };
  const gaps = Float64Array.from(replications, ({ rows, weights, bound }) =>
    Math.max(0, shortfall(costs.sense, costOnRows(asMean, rows, weights).objective, bound)),
  );
  const sample = sampleMean(gaps);
  return { estimate: sample.mean, atMost: sample.mean + (margin(sample, confidence) ?? Infinity) };
}

/** Far from the draws that a pipeline uses, as the samples must be independent of the decisions. */
const FIRST_DRAW = 2 ** 40;

export async function replicate({ task, steps, data }: Context, count: number): Promise<Replication[]> {
  const whole = total((await task.load(data)).probabilities);
  if (Math.abs(whole - 1) > 1e-6) {
    throw new UserError({
      reason: `Replications cannot be drawn from outcomes whose weights sum to ${Number(whole.toPrecision(6))}`,
      hint: "Evaluate the decisions on outcomes whose probabilities sum to 1",
    });
  }
  return Promise.all(
    Array.from({ length: count }, async (_, k) => {
      const label = `replication ${k + 1}`;
      const sample = await steps.sample(label, data, FIRST_DRAW + k);
      const { source, probabilities } = await task.load(sample);
      if (!source) throw new Error("a sample does not name its rows");
      return { rows: source.rows, weights: probabilities, bound: (await steps.solve(label, sample)).bound };
    }),
  );
}
