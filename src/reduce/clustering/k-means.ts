// Weighted k-means: Lloyd's rounds from the starts of k-means++ (Arthur and Vassilvitskii, 2007).
import type { Vectors } from "../../math/vectors.ts";
import { Random } from "../../math/random.ts";

const restarts = 10;
const mostRounds = 100;

/** Binary coordinates are listed where they are set, since most are not. */
interface Point {
  readonly set: readonly number[];
  readonly reals: Float64Array;
  readonly weight: number;
}

interface Centre {
  /** For each binary coordinate, the share of the weight that has it set. */
  readonly shares: Float64Array;
  /** The sum of the squared shares. */
  readonly squares: number;
  readonly reals: Float64Array;
}

interface Partition {
  readonly groupOf: Int32Array;
  /** Each point's squared distance to its group's mean. */
  readonly apart: Float64Array;
}

function pointOf({ count, bits, reals }: Vectors, row: number, weight: number): Point {
  const [words, width] = [bits.length / count, reals.length / count];
  const set = [];
  for (let b = 0; b < 32 * words; b++) if ((bits[row * words + (b >>> 5)] >>> (b & 31)) & 1) set.push(b);
  return { set, reals: reals.subarray(row * width, (row + 1) * width), weight };
}

function meanOf(members: readonly Point[], bitCount: number): Centre {
  const total = members.reduce((sum, { weight }) => sum + weight, 0);
  const [shares, reals] = [new Float64Array(bitCount), new Float64Array(members[0].reals.length)];
  for (const member of members) {
    const share = member.weight / total;
    for (const b of member.set) shares[b] += share;
    for (let c = 0; c < reals.length; c++) reals[c] += share * member.reals[c];
  }
  return { shares, squares: shares.reduce((sum, share) => sum + share * share, 0), reals };
}

function squaredDistance({ set, reals }: Point, centre: Centre): number {
  let sum = centre.squares;
  for (let i = 0; i < set.length; i++) sum += 1 - 2 * centre.shares[set[i]];
  for (let c = 0; c < reals.length; c++) sum += (reals[c] - centre.reals[c]) * (reals[c] - centre.reals[c]);
  return Math.max(0, sum);
}

function drawCentres(points: readonly Point[], bitCount: number, size: number, random: Random): Centre[] {
  const nearest = new Float64Array(points.length).fill(Infinity);
  return Array.from({ length: size }, (_, drawn) => {
    const draw = random.weighted(points.map(({ weight }, n) => (drawn === 0 ? weight : weight * nearest[n])));
    const centre = meanOf([points[draw()]], bitCount);
    points.forEach((point, n) => (nearest[n] = Math.min(nearest[n], squaredDistance(point, centre))));
    return centre;
  });
}

/** Each point joins its nearest centre. A centre that none joins takes the worst served point that can be spared. */
function assign(points: readonly Point[], centres: readonly Centre[]): Int32Array {
  const [groupOf, sizes] = [new Int32Array(points.length), new Int32Array(centres.length)];
  const apart = new Float64Array(points.length).fill(Infinity);
  for (let n = 0; n < points.length; n++) {
    for (let group = 0; group < centres.length; group++) {
      const distance = squaredDistance(points[n], centres[group]);
      if (distance < apart[n]) [apart[n], groupOf[n]] = [distance, group];
    }
    sizes[groupOf[n]]++;
  }
  for (let empty = sizes.indexOf(0); empty >= 0; empty = sizes.indexOf(0)) {
    const spare = [...points.keys()].filter((n) => sizes[groupOf[n]] > 1);
    const worst = spare.reduce((a, b) => (points[b].weight * apart[b] > points[a].weight * apart[a] ? b : a));
    sizes[groupOf[worst]]--;
    sizes[(groupOf[worst] = empty)]++;
  }
  return groupOf;
}

function settle(points: readonly Point[], bitCount: number, start: readonly Centre[]): Partition {
  let groupOf = assign(points, start);
  for (let round = 1; ; round++) {
    const members = start.map((): Point[] => []);
    groupOf.forEach((group, n) => members[group].push(points[n]));
    const centres = members.map((group) => meanOf(group, bitCount));
    const next = assign(points, centres);
    if (round === mostRounds || next.every((group, n) => group === groupOf[n])) {
      return { groupOf, apart: Float64Array.from(points, (point, n) => squaredDistance(point, centres[groupOf[n]])) };
    }
    groupOf = next;
  }
}

/** Parts `rows`, which are at least `size` and all have weight, into groups that are none of them empty. */
export function kMeans(
  vectors: Vectors,
  rows: readonly number[],
  weights: Float64Array,
  { size, seed }: { readonly size: number; readonly seed: number },
): Partition {
  const points = rows.map((row) => pointOf(vectors, row, weights[row]));
  const bitCount = (32 * vectors.bits.length) / vectors.count;
  const random = new Random(seed);
  const error = ({ apart }: Partition): number => apart.reduce((sum, d, n) => sum + points[n].weight * d, 0);
  const tries = Array.from({ length: size === 1 ? 1 : restarts }, () =>
    settle(points, bitCount, drawCentres(points, bitCount, size, random)),
  );
  return tries.reduce((best, other) => (error(other) < error(best) ? other : best));
}
