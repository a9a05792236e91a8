// Weighted distributions, cut down to what a figure can show.
import { beyondRounding } from "../../model/ranking.ts";
import type { Costs } from "../../model/results.ts";
import { settled } from "./words.ts";

export const totals = ({ recourse, firstStage }: Costs): Float64Array =>
  recourse.map((value) => settled(value + firstStage));

/** At most `most` of the items, evenly spaced, with the first and the last. */
export function thin<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  return Array.from({ length: most }, (_, n) => items[Math.round((n * (items.length - 1)) / (most - 1))]);
}

/**
 * The largest of these losses that a chart should reach. One that is over six times the median is left off the scale,
 * where it would flatten the rest. Losses of 0 do not count, so that ties with the best cannot hide everything else.
 */
export function ceiling(losses: readonly number[]): number {
  const sorted = losses.filter((loss) => loss > 0).sort((a, b) => a - b);
  return sorted.findLast((loss) => loss <= 6 * sorted[Math.floor(sorted.length / 2)]) ?? 0;
}

export interface Step {
  readonly row: number;
  readonly value: number;
  /** The probability of this outcome and of those before it. */
  readonly share: number;
}

/** The outcomes that can happen, in rising order of value. */
export function cumulative(values: Float64Array, probabilities: Float64Array): Step[] {
  const rows = [...values.keys()].filter((row) => probabilities[row] > 0).sort((a, b) => values[a] - values[b]);
  const whole = rows.reduce((sum, row) => sum + probabilities[row], 0);
  let sum = 0;
  return rows.map((row) => ({ row, value: values[row], share: (sum += probabilities[row]) / whole }));
}

/** The corners of a cumulative curve, from probability 0. No step that it drops moves the curve by over a pixel or so. */
export function curve(steps: readonly Step[]): Step[] {
  const width = steps[steps.length - 1].value - steps[0].value;
  const kept = [{ ...steps[0], share: 0 }];
  for (const [n, step] of steps.entries()) {
    const [last, next] = [kept[kept.length - 1], steps.at(n + 1)];
    if (!next || next.share - last.share > 1 / 300 || next.value - last.value > width / 300) kept.push(step);
  }
  return kept;
}

export function deviationOf(values: Float64Array, probabilities: Float64Array): number {
  const mean = values.reduce((sum, value, n) => sum + probabilities[n] * value, 0);
  return beyondRounding(
    Math.sqrt(values.reduce((sum, value, n) => sum + probabilities[n] * (value - mean) ** 2, 0)),
    mean,
  );
}

/** Each distribution's probability in the same equal bins. */
export function histograms(
  all: readonly (readonly Step[])[],
  bins: number,
): { from: number; to: number; share: number }[][] {
  const low = Math.min(...all.map((steps) => steps[0].value));
  const width = (Math.max(...all.map((steps) => steps[steps.length - 1].value)) - low || 1) / bins;
  return all.map((steps) => {
    const bars = Array.from({ length: bins }, (_, b) => ({
      from: low + b * width,
      to: low + (b + 1) * width,
      share: 0,
    }));
    for (const [n, { value, share }] of steps.entries()) {
      bars[Math.min(bins - 1, Math.floor((value - low) / width))].share += share - (n > 0 ? steps[n - 1].share : 0);
    }
    return bars;
  });
}
