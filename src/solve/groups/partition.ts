// Groups of outcomes that each resemble the whole. The nearer they come to it, the tighter their bound.
import { distinctWeights, outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { nearestFirst, similarGroups } from "../similarity.ts";

/** Rows of the outcomes, and the part of each one's probability that the group holds. */
export interface Group {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
  /** Under a risk measure: how much of that weight counts as tail, if the groups do not each take an even part. */
  readonly tail?: number;
}

interface Member {
  readonly row: number;
  readonly weight: number;
}

/** An outcome that weighs so many times its group's mean goes into both halves, as no other could balance it. */
const HEAVY = 2;
/** Outcomes are paired with a near one among about this many. */
const RUN = 64;
const SWEEPS = 4;

const weightOf = (members: readonly Member[]): number => members.reduce((sum, { weight }) => sum + weight, 0);

/** Each member's values, centred and scaled to a variance of 1, and then a constant, which balances the weights. */
function standardised(outcomes: Outcomes, members: readonly Member[]): (member: Member) => Float64Array {
  const width = outcomes.variables.length;
  const whole = weightOf(members);
  const finite = (row: number): Float64Array => outcomeRow(outcomes, row).map((x) => (Number.isFinite(x) ? x : 0));
  const [mean, variance] = [new Float64Array(width), new Float64Array(width)];
  for (const { row, weight } of members) finite(row).forEach((x, v) => (mean[v] += (weight / whole) * x));
  for (const { row, weight } of members) {
    finite(row).forEach((x, v) => (variance[v] += (weight / whole) * (x - mean[v]) ** 2));
  }
  const scale = variance.map((square, v) => (square > 1e-20 * mean[v] ** 2 ? 1 / Math.sqrt(square) : 0));
  return ({ row, weight }) => {
    const features = new Float64Array(width + 1).fill(weight, width);
    finite(row).forEach((x, v) => (features[v] = weight * (x - mean[v]) * scale[v]));
    return features;
  };
}

/**
 * Signs that make the sum of the vectors short. Each vector, from the longest, is turned against the sum of the others.
 */
function balancingSigns(vectors: readonly Float64Array[]): Int8Array {
  const signs = new Int8Array(vectors.length);
  const sum = new Float64Array(vectors.at(0)?.length ?? 0);
  const squares = vectors.map((vector) => vector.reduce((total, x) => total + x * x, 0));
  const order = [...vectors.keys()].sort((a, b) => squares[b] - squares[a]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const k of order) {
      const vector = vectors[k];
      let along = -signs[k] * squares[k];
      for (let v = 0; v < sum.length; v++) along += sum[v] * vector[v];
      const sign = along > 0 ? -1 : 1;
      for (let v = 0; v < sum.length; v++) sum[v] += (sign - signs[k]) * vector[v];
      signs[k] = sign;
    }
  }
  return signs;
}

/** Pairs each outcome with a similar one, and parts every pair so that the two halves have nearly the same mean. */
function halves(outcomes: Outcomes, members: readonly Member[]): Member[][] {
  const limit = (HEAVY * weightOf(members)) / members.length;
  const heavy = members.filter(({ weight }) => weight > limit);
  // With few members, sharing some would leave the halves nearly as large as the whole.
  const shared = new Set(members.length >= 4 * (heavy.length + 1) ? heavy : []);
  const light = new Map(members.filter((member) => !shared.has(member)).map((member) => [member.row, member.weight]));
  const path = similarGroups(outcomes, Int32Array.from(light.keys()), Math.ceil(light.size / RUN))
    .flatMap((run) => Array.from(nearestFirst(outcomes, run), (k) => run[k]))
    .map((row): Member => ({ row, weight: light.get(row) ?? 0 }));
  const pairs = Array.from({ length: Math.ceil(path.length / 2) }, (_, p) => path.slice(2 * p, 2 * p + 2));
  const features = standardised(outcomes, members);
  const signs = balancingSigns(
    pairs.map((pair) => pair.map(features).reduce((first, second) => first.map((x, v) => x - second[v]))),
  );
  return [1, -1].map((side) => [
    ...Array.from(shared, ({ row, weight }) => ({ row, weight: weight / 2 })),
    ...pairs.flatMap((pair, p) => (signs[p] === side ? pair.slice(0, 1) : pair.slice(1))),
  ]);
}

/**
 * The outcomes that can happen, halved `depth` times. Each outcome's weights add up to its probability, and each group
 * is the union of groups of the next depth, so its bound is no worse than theirs. There must be at least 2^depth of
 * those outcomes.
 */
export function partition(outcomes: Outcomes, depth: number): Group[] {
  const split = (members: readonly Member[], left: number): (readonly Member[])[] =>
    left === 0 ? [members] : halves(outcomes, members).flatMap((half) => split(half, left - 1));
  const all = Array.from(distinctWeights(outcomes), ([row, weight]) => ({ row, weight }));
  return split(all, depth).map((members) => ({
    rows: Int32Array.from(members, ({ row }) => row),
    weights: Float64Array.from(members, ({ weight }) => weight),
  }));
}
