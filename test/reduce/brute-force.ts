export const costOf = (between, weights, medians) =>
  weights.reduce((sum, weight, i) => sum + weight * Math.min(...medians.map((j) => between(i, j))), 0);

/** The least cost over every set of `size` medians. */
export function bestCost(between, weights, size, chosen: number[] = []) {
  if (chosen.length === size) return costOf(between, weights, chosen);
  let best = Infinity;
  for (let next = (chosen.at(-1) ?? -1) + 1; next < weights.length; next++) {
    best = Math.min(best, bestCost(between, weights, size, [...chosen, next]));
  }
  return best;
}
