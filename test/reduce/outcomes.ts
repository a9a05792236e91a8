/** Outcomes with these rows, and probabilities in proportion to `weights`. */
export function outcomesOf(rows, weights = rows.map(() => 1)) {
  const total = weights.reduce((sum, weight) => sum + weight);
  return {
    variables: rows[0].map((_, v) => `v${v}`),
    ids: rows.map((_, n) => `o${n}`),
    probabilities: Float64Array.from(weights, (weight: number) => weight / total),
    values: Float64Array.from(rows.flat()),
  };
}
