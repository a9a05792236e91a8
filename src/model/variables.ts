import type { Outcomes } from "./outcomes.ts";

/** A variable's column, and its smallest and largest value. */
export interface Span {
  readonly variable: number;
  readonly low: number;
  readonly high: number;
}

/** The variables that take exactly two values, and those that take more. The rest never vary. */
export function classify({ variables, values }: Outcomes): { binary: Span[]; real: Span[] } {
  const width = variables.length;
  const [low, high] = [values.slice(0, width), values.slice(0, width)];
  const many = new Uint8Array(width);
  for (let start = width; start < values.length; start += width) {
    for (let v = 0; v < width; v++) {
      const value = values[start + v];
      if (value === low[v] || value === high[v]) continue;
      if (low[v] !== high[v]) many[v] = 1;
      low[v] = Math.min(low[v], value);
      high[v] = Math.max(high[v], value);
    }
  }
  const spans = variables
    .map((_, variable) => ({ variable, low: low[variable], high: high[variable] }))
    .filter((span) => span.low !== span.high);
  return { binary: spans.filter((span) => !many[span.variable]), real: spans.filter((span) => many[span.variable]) };
}

/**
 * The weighted mean of some outcomes, at least one of which has weight. A binary variable takes the value that holds
 * most of the weight, and the lower one in a tie.
 */
export function meanOutcome(
  { variables, values }: Outcomes,
  binary: readonly Span[],
  members: readonly number[],
  weights: Float64Array,
): Float64Array {
  const width = variables.length;
  const total = members.reduce((sum, n) => sum + weights[n], 0);
  const first = values.subarray(members[0] * width, (members[0] + 1) * width);
  // Summing differences from one member keeps a value that all of them share exact, even an infinite one.
  const shift = new Float64Array(width);
  for (const n of members) {
    for (let v = 0; v < width; v++) {
      if (values[n * width + v] !== first[v]) shift[v] += weights[n] * (values[n * width + v] - first[v]);
    }
  }
  const mean = first.map((value, v) => value + shift[v] / total);
  for (const { variable, low, high } of binary) {
    const above = members.reduce((sum, n) => (values[n * width + variable] === high ? sum + weights[n] : sum), 0);
    mean[variable] = above > total * (0.5 + 1e-12) ? high : low;
  }
  return mean;
}
