// The energy distance of Székely and Rizzo (2013) between a weighted set and the data, as a quadratic form in the
// weights. It is 0 only when the two distributions are equal, so a set cannot meet it with means alone.
import type { Kernel } from "./subset-fit.ts";

/** The most multiplications to spend on the distances from every point to the data. Beyond it the data is thinned. */
const WORK = 2e9;

function between(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let d = 0; d < a.length; d++) sum += (a[d] - b[d]) * (a[d] - b[d]);
  return Math.sqrt(sum);
}

/** The data as at most `most` of its points: each stands for itself and for those up to the next. */
function thinned(probabilities: Float64Array, most: number): Map<number, number> {
  const stride = Math.ceil(probabilities.length / most);
  const kept = new Map<number, number>();
  probabilities.forEach((probability, n) =>
    kept.set(n - (n % stride), (kept.get(n - (n % stride)) ?? 0) + probability),
  );
  return kept;
}

/** G[a][b] = (E|a − X| + E|b − X| − |a − b|) / E|X − X'| − 1, which is on average 1 where a = b. */
export function energyKernel(vectors: readonly Float64Array[], probabilities: Float64Array): Kernel {
  const data = [...thinned(probabilities, Math.max(100, WORK / vectors.length / vectors[0].length))];
  const away = Float64Array.from(vectors, (a) => data.reduce((sum, [n, p]) => sum + p * between(a, vectors[n]), 0));
  const spread = data.reduce((sum, [n, p]) => sum + p * away[n], 0);
  const entry = (a: number, b: number): number =>
    spread > 0 ? (away[a] + away[b] - between(vectors[a], vectors[b])) / spread - 1 : 0;
  return { diagonal: away.map((_, a) => entry(a, a)), row: (a) => away.map((_, b) => entry(a, b)) };
}
