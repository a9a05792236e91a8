import { UserError } from "../task/errors.ts";
import { Random } from "../math/random.ts";

const streamOf = (seed: number, draw: number): Random => (draw === 1 ? new Random(seed) : new Random(seed, draw));

/** `size` independent draws by probability, as rising rows that each weigh their share of the draws. */
export function sampleRows(
  probabilities: Float64Array,
  size: number,
  seed: number,
  draw = 1,
): { rows: number[]; weights: number[] } {
  const next = streamOf(seed, draw).weighted(probabilities);
  const counts = new Float64Array(probabilities.length);
  for (let s = 0; s < size; s++) counts[next()]++;
  const rows = [...counts.keys()].filter((row) => counts[row] > 0);
  return { rows, weights: rows.map((row) => counts[row] / size) };
}

/**
 * `size` different rows, by systematic sampling in a random order (Madow 1949). A row's chance is in proportion to its
 * probability, up to 1, and it weighs its probability over that chance (Horvitz and Thompson 1952). So the weights sum
 * to 1, the sample is unbiased, and a sample of every row is the data itself.
 */
export function sampleDistinctRows(
  probabilities: Float64Array,
  size: number,
  seed: number,
  draw: number,
): { rows: number[]; weights: number[] } {
  const rising = [...probabilities.keys()]
    .filter((row) => probabilities[row] > 0)
    .sort((a, b) => probabilities[a] - probabilities[b]);
  if (size > rising.length) {
    throw new UserError({
      reason: `${size} different outcomes cannot be drawn from the ${rising.length} that can occur`,
      hint: "Lower `size`, or draw with replacement",
    });
  }
  let total = 0;
  const upTo = rising.map((row) => (total += probabilities[row]));
  let [open, places] = [rising.length, size];
  while (places === open ? open > 0 : places > 1 && probabilities[rising[open - 1]] * places >= upTo[open - 1]) {
    open--;
    places--;
  }
  const picked = new Map(rising.slice(open).map((row) => [row, probabilities[row]]));

  const random = streamOf(seed, draw);
  const step = upTo[open - 1] / places;
  let ahead = random.next() * step;
  for (let left = open; places > 0; left--) {
    const at = random.below(left);
    const row = rising[at];
    rising[at] = rising[left - 1];
    ahead -= probabilities[row];
    if (ahead >= 0 && left > places) continue;
    picked.set(row, step);
    ahead += step;
    places--;
  }
  const entries = [...picked].sort(([a], [b]) => a - b);
  return { rows: entries.map(([row]) => row), weights: entries.map(([, weight]) => weight) };
}
