import { UserError } from "../task/errors.ts";
import { solveMedians, type Medians } from "../reduce/k-median/solve.ts";
import { denseTable } from "../reduce/k-median/table.ts";

export interface KMedianRequest {
  /** Row-major n x n: `distances[i * n + j]` is from point i to median j. It need not be symmetric. */
  readonly distances: Float64Array;
  /** One a point. Each defaults to 1. */
  readonly weights?: ArrayLike<number>;
  /** How many medians to pick, from 1 to n. */
  readonly size: number;
  /** Seconds after which to return the best set so far. Without it, the proof has a fixed budget of work. */
  readonly timeLimit?: number;
  /** Ends the proof once the bound is within this share of the cost: 0.01 is 1%. It defaults to 0. */
  readonly gap?: number;
}

function refuse(reason: string): never {
  throw new UserError({ reason: `kMedian: ${reason}` });
}

/** Checks every entry, and returns the largest. */
function checkEntries(name: string, values: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!Number.isFinite(value) || value < 0) refuse(`${name}[${i}] must be a finite number, 0 or more, not ${value}`);
    if (value > largest) largest = value;
  }
  return largest;
}

/**
 * Picks the `size` points that make the weighted sum of distances to the nearest of them least, and proves a lower
 * bound on that sum. Without a time limit, the same request gives the same answer. It works on the calling thread.
 */
export async function kMedian({ distances, weights, size, timeLimit, gap }: KMedianRequest): Promise<Medians> {
  if (typeof distances?.length !== "number") refuse("distances must be a Float64Array of n x n numbers");
  const count = Math.sqrt(distances.length);
  if (!Number.isInteger(count) || count === 0) {
    refuse(`distances must hold n x n numbers for one point or more, but holds ${distances.length}`);
  }
  if (!Number.isInteger(size) || size < 1 || size > count) {
    refuse(`size must be a whole number from 1 to the number of points, ${count}, not ${size}`);
  }
  if (timeLimit !== undefined && !(typeof timeLimit === "number" && timeLimit > 0)) {
    refuse(`timeLimit must be a number of seconds above 0, not ${timeLimit}`);
  }
  if (gap !== undefined && !(Number.isFinite(gap) && gap >= 0 && gap <= 1)) {
    refuse(`gap must be a number from 0 to 1, not ${gap}`);
  }
  const given = weights ?? new Float64Array(count).fill(1);
  if (given.length !== count) refuse(`weights must hold one number for each of ${count} points, not ${given.length}`);
  if (!Number.isFinite(checkEntries("distances", distances) * checkEntries("weights", given) * count)) {
    refuse("weights times distances are too large to add up");
  }
  const table = denseTable(count, (point, median) => distances[point * count + median]);
  return solveMedians({ table, weights: Float64Array.from(given), size }, { seed: 1, timeLimit, gap });
}
