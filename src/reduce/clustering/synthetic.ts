// Outcomes that were never observed follow the observed ones, so that a row number names either sort.
import type { Outcomes } from "../../model/outcomes.ts";

export function joinArrays(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Equally likely outcomes with these values. */
export function syntheticOutcomes(variables: readonly string[], rows: readonly Float64Array[]): Outcomes {
  const probabilities = new Float64Array(rows.length).fill(1 / rows.length);
  return { variables, ids: rows.map((_, n) => `made-up-${n + 1}`), probabilities, values: joinArrays(rows) };
}

/** The observed outcomes, then the synthetic ones with no probability. */
export function withSynthetic(observed: Outcomes, synthetic: readonly Outcomes[]): Outcomes {
  if (synthetic.length === 0) return observed;
  const all = [observed, ...synthetic];
  const ids = all.flatMap((part) => part.ids);
  const probabilities = new Float64Array(ids.length);
  probabilities.set(observed.probabilities);
  return { variables: observed.variables, ids, probabilities, values: joinArrays(all.map(({ values }) => values)) };
}

/** The ids of a scenario set. Made-up scenarios are numbered from 1, leaving out ids that the data has. */
export function scenarioIds(observed: readonly string[], rows: readonly number[]): string[] {
  const taken = new Set(observed);
  let number = 0;
  return rows.map((row) => {
    if (row < observed.length) return observed[row];
    do number++;
    while (taken.has(`made-up-${number}`));
    return `made-up-${number}`;
  });
}
