// Mean-CVaR: (1 - weight) × the mean + weight × the mean of the worst 1 - level of the probability.
import { total } from "../math/statistics.ts";

export interface Risk {
  readonly level: number;
  readonly weight: number;
}

/** A measure of weight 0 is the mean, and every method must then take the same steps as it does without one. */
export const aversion = (risk: Risk | undefined): Risk | undefined => (risk?.weight ? risk : undefined);

export function isSameMeasure(a: Risk | undefined, b: Risk | undefined): boolean {
  return aversion(a)?.weight === aversion(b)?.weight && aversion(a)?.level === aversion(b)?.level;
}

export interface Tail {
  /** How much of each outcome's weight lies in the tail. At most one outcome straddles its edge. */
  readonly weights: Float64Array;
  /** The value-at-risk: the least cost that is not exceeded with probability `level`. */
  readonly threshold: number;
}

/** Weights that sum to 1 - level by rounding alone do not reach the next outcome. */
const ROUNDING = 1e-12;

/** `sign` is -1 when maximising, where the worst values are the lowest. Weights need not sum to 1. */
export function tailOf(level: number, values: Float64Array, weights: Float64Array, sign = 1): Tail {
  const possible = Int32Array.from(values.keys()).filter((n) => weights[n] > 0);
  const whole = total(weights);
  const inTail = new Float64Array(values.length);
  let [left, threshold] = [(1 - level) * whole, 0];
  for (const n of possible.sort((a, b) => sign * (values[b] - values[a]) || a - b)) {
    threshold = values[n];
    if (left <= ROUNDING * (1 - level) * whole) break;
    inTail[n] = Math.min(weights[n], left);
    left -= weights[n];
    if (left < -ROUNDING * whole) break;
  }
  return { weights: inTail, threshold };
}

/**
 * Each outcome's term in Rockafellar and Uryasev's (2000) formula, at the value-at-risk t:
 * (1 - weight) v + weight (t + max(v - t, 0) / (1 - level)). Their weighted mean is the measure. They are also its
 * influence function, so their standard error is the measure's. Without aversion to risk, they are the values.
 */
export function riskTerms(risk: Risk | undefined, values: Float64Array, weights: Float64Array, sign = 1): Float64Array {
  if (!risk?.weight) return values;
  const { level, weight } = risk;
  const { threshold } = tailOf(level, values, weights, sign);
  // Bounds, and the costs of infeasible outcomes, can be infinite.
  if (!Number.isFinite(threshold)) return values.map(() => threshold);
  return values.map((value) => {
    const excess = sign * Math.max(sign * (value - threshold), 0);
    return (weight < 1 ? (1 - weight) * value : 0) + weight * (threshold + excess / (1 - level));
  });
}

/** The measure of the values, times the sum of the weights. An outcome that cannot happen adds nothing. */
export function measured(risk: Risk | undefined, values: Float64Array, weights: Float64Array, sign = 1): number {
  return riskTerms(risk, values, weights, sign).reduce((sum, term, n) => sum + (weights[n] && weights[n] * term), 0);
}

/** The weights under which the mean of these values is their measure. That of any other values is at most theirs. */
export function riskWeights({ level, weight }: Risk, values: Float64Array, weights: Float64Array): Float64Array {
  return tailOf(level, values, weights).weights.map(
    (inTail, n) => (1 - weight) * weights[n] + (weight * inTail) / (1 - level),
  );
}

/** The inverse of `riskWeights`, for weights that sum to 1: the probabilities under which the values count so much. */
export function probabilitiesFor({ level, weight }: Risk, values: Float64Array, counted: Float64Array): Float64Array {
  const ofTail = (1 - weight) * (1 - level) + weight;
  const order = [...values.keys()].sort((a, b) => values[b] - values[a] || a - b);
  const probabilities = new Float64Array(values.length);
  let [sum, reached] = [0, 0];
  for (const n of order) {
    sum += counted[n];
    const beyond = weight < 1 ? Math.max(sum - ofTail, 0) / (1 - weight) : 0;
    const next = n === order.at(-1) ? 1 : ((1 - level) * Math.min(sum, ofTail)) / ofTail + beyond;
    probabilities[n] = next - reached;
    reached = next;
  }
  return probabilities;
}

const FEWEST_IN_TAIL = 5;

/** A warning if CVaR rests on too few outcomes. Without `values`, it goes by how many a tail holds on average. */
export function thinTail(
  risk: Risk | undefined,
  weights: Float64Array,
  what: string,
  values?: { readonly values: Float64Array; readonly sign: number },
): string[] {
  if (!risk?.weight) return [];
  const inTail = values
    ? tailOf(risk.level, values.values, weights, values.sign).weights
    : weights.map((weight) => (1 - risk.level) * weight);
  const count = total(inTail.map((part, n) => part && part / weights[n]));
  if (count >= FEWEST_IN_TAIL - 0.05) return [];
  const held = `${Number(count.toPrecision(2))} of the ${weights.length} ${what}`;
  return [
    `At level ${risk.level} the tail holds only ${held}, so its CVaR says little about outcomes to come. ` +
      "Lower the level, or use more outcomes",
  ];
}
