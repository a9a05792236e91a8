import type { Ref } from "../task/ref.ts";
import type { Outcomes } from "./outcomes.ts";

/** Which variables take the likelier of their two values in place of their mean. */
export type Rounding = "none" | "zero-one" | "two-valued";

/** The mean outcome as a set of one scenario, and how many of its variables rounding moved. */
export function expectedValue(
  { variables, probabilities, values }: Outcomes,
  ref: Ref<Outcomes>,
  rounding: Rounding,
): { scenario: Outcomes; rounded: number } {
  const total = probabilities.reduce((sum, probability) => sum + probability, 0);
  // An impossible outcome has no say in which values a variable takes, and may hold an infinite bound.
  const possible = [...probabilities.keys()].filter((row) => probabilities[row] > 0);
  let rounded = 0;
  const means = Float64Array.from(variables, (_, k) => {
    const column = possible.map((row) => values[row * variables.length + k]);
    const low = column.reduce((a, b) => Math.min(a, b));
    const high = column.reduce((a, b) => Math.max(a, b));
    if (low === high) return low;
    const mean = column.reduce((sum, value, n) => sum + probabilities[possible[n]] * value, 0) / total;
    const applies = rounding === "two-valued" || (rounding === "zero-one" && low === 0 && high === 1);
    if (!applies || column.some((value) => value !== low && value !== high)) return mean;
    rounded++;
    // An even chance goes up, whatever rounding error the sum holds.
    return mean - low >= (high - low) * (0.5 - 1e-12) ? high : low;
  });
  const source = { outcomes: ref, rows: Int32Array.of(-1) };
  return { scenario: { variables, ids: ["mean"], probabilities: Float64Array.of(1), values: means, source }, rounded };
}
