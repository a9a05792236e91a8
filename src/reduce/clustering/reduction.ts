// The two algorithms of Heitsch and Römisch 2003. Both return distinct points in rising order, and break ties by order.
import { saving, type MedianProblem } from "../k-median/table.ts";

/** The first of the points with the highest score. */
function highest(points: readonly number[], scores: Float64Array): number {
  let best = points[0];
  for (const point of points) if (scores[point] > scores[best]) best = point;
  return best;
}

/** The best single median. */
function centre({ table, weights }: MedianProblem): number {
  const scores = weights.map((_, median) => {
    const column = table.to(median);
    let cost = 0;
    for (let point = 0; point < column.length; point++) cost += weights[point] * column[point];
    return -cost;
  });
  return highest([...weights.keys()], scores);
}

/**
 * Fast forward selection: adds the point that lowers the cost most, until there are `size`. A point's gain only falls
 * as others are added, so an old gain is worked out again only when it leads (Minoux 1978).
 */
export function forwardSelection(problem: MedianProblem): number[] {
  const { table, weights, size } = problem;
  const chosen = [centre(problem)];
  const nearest = table.to(chosen[0]).slice();
  const left = [...weights.keys()].filter((point) => point !== chosen[0]);
  const gains = new Float64Array(weights.length).fill(Infinity);
  const pricedAt = new Int32Array(weights.length);
  while (chosen.length < size) {
    const leader = highest(left, gains);
    const column = table.to(leader);
    if (pricedAt[leader] < chosen.length) {
      gains[leader] = saving(weights, nearest, column);
      pricedAt[leader] = chosen.length;
      continue;
    }
    chosen.push(leader);
    left.splice(left.indexOf(leader), 1);
    for (let point = 0; point < column.length; point++) nearest[point] = Math.min(nearest[point], column[point]);
  }
  return chosen.sort((a, b) => a - b);
}

/**
 * Simultaneous backward reduction: drops the point whose loss raises the cost least, counting the points dropped
 * before it, until `size` are left. Only those that had it among their two nearest need to look again.
 */
export function backwardReduction({ table, weights, size }: MedianProblem): number[] {
  const count = weights.length;
  const kept = [...weights.keys()];
  const [first, second] = [new Int32Array(count), new Int32Array(count)];
  const changes = new Float64Array(count);
  const detours = new Float64Array(count);
  const findTwoNearest = (point: number): void => {
    let [least, next] = [Infinity, Infinity];
    // From the last, since ties are dropped from the first.
    for (let place = kept.length - 1; place >= 0; place--) {
      const distance = table.between(point, kept[place]);
      if (distance >= next) continue;
      second[point] = distance < least ? first[point] : kept[place];
      if (distance < least) first[point] = kept[place];
      next = Math.max(least, distance);
      least = Math.min(least, distance);
    }
    detours[point] = weights[point] * (next - least);
  };

  for (let dropped = -1; kept.length > size;) {
    changes.fill(0);
    for (let point = 0; point < count; point++) {
      if (dropped < 0 || first[point] === dropped || second[point] === dropped) findTwoNearest(point);
      changes[first[point]] -= detours[point];
    }
    dropped = highest(kept, changes);
    kept.splice(kept.indexOf(dropped), 1);
  }
  return kept;
}
