import { studentQuantile } from "./student.ts";

/** A figure is null where the values are too few to give it: one value has a mean but no spread. */
export interface Spread {
  readonly mean: number | null;
  /** The sample standard deviation, which divides by n - 1. */
  readonly deviation: number | null;
  readonly range: number | null;
}

export function spread(values: readonly number[]): Spread {
  const count = values.length;
  if (count < 2) return { mean: values.at(0) ?? null, deviation: null, range: null };
  // Summing differences from the first value keeps the spread of equal values at exactly 0.
  const mean = values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / count;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const range = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  return { mean, deviation: Math.sqrt(squares / (count - 1)), range };
}

/** In-sample minus out-of-sample objective, and that as a share of the out-of-sample one's size, unless it is 0. */
export function bias(inSample: number, outOfSample: number): { absolute: number; relative: number | null } {
  const absolute = inSample - outOfSample;
  return { absolute, relative: outOfSample === 0 ? null : absolute / Math.abs(outOfSample) };
}

export interface RecourseDeviation {
  readonly byOutcome: Float64Array;
  /** Weighted by probability. */
  readonly mean: number;
  /** Over the outcomes that can happen. */
  readonly largest: number;
}

/** For each outcome, its largest minus its smallest recourse over the decisions. Null for fewer than two of them. */
export function recourseDeviation(
  recourse: readonly Float64Array[],
  probabilities: Float64Array,
): RecourseDeviation | null {
  if (recourse.length < 2) return null;
  const byOutcome = new Float64Array(probabilities.length);
  let [weighted, mass, largest] = [0, 0, 0];
  for (const [n, probability] of probabilities.entries()) {
    let [low, high] = [Infinity, -Infinity];
    for (const costs of recourse) {
      low = Math.min(low, costs[n]);
      high = Math.max(high, costs[n]);
    }
    byOutcome[n] = high - low;
    if (probability === 0) continue;
    weighted += probability * byOutcome[n];
    mass += probability;
    largest = Math.max(largest, byOutcome[n]);
  }
  return { byOutcome, mean: weighted / mass, largest };
}

export const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

export interface SampleMean {
  readonly mean: number;
  /** Null for a single observation. */
  readonly standardError: number | null;
  /** One less than Kish's effective sample size, rounded down, and at least 1. */
  readonly degrees: number;
}

/**
 * The weighted mean of independent observations. With weights w that are scaled to sum to 1, its variance is
 * estimated as Σw²(x - mean)² / (1 - Σw²), which is s² / n when they are equal.
 */
export function sampleMean(values: Float64Array, weights: Float64Array = values.map(() => 1)): SampleMean {
  const whole = total(weights);
  const shares = weights.map((weight) => weight / whole);
  const mean = values[0] + total(shares.map((share, n) => share * (values[n] - values[0])));
  const concentration = total(shares.map((share) => share * share));
  const squares = total(shares.map((share, n) => (share * (values[n] - mean)) ** 2));
  return {
    mean,
    standardError: concentration < 1 ? Math.sqrt(squares / (1 - concentration)) : null,
    degrees: Math.max(1, Math.floor(1 / concentration + 1e-6) - 1),
  };
}

/** How far above the mean the given quantile of its t distribution lies. */
export function margin({ standardError, degrees }: SampleMean, probability: number): number | null {
  return standardError === null ? null : studentQuantile(probability, degrees) * standardError;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}
