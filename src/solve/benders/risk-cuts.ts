// Cuts on mean-CVaR, put together from a cut on each outcome's recourse. The subproblems know nothing of risk.
//
// An LP's master problem has the threshold t as its last column, and each group's cuts are on its sum of
// (1 - weight) Q + weight (t + max(Q - t, 0) / (1 - level)). With integers, a continuous column would rule out
// enumeration and integer cuts. There the groups hold the mean, and one more group holds the whole CVaR, cut at the
// tail of each point in turn (Künzi-Bay and Mayer, 2006).
import { total } from "../../math/statistics.ts";
import { measured, tailOf, type Risk } from "../../model/risk.ts";
import { maxNorm, valueAt, type Cut, type Plane } from "./cuts.ts";

/** Under risk, a block gives each outcome a group of its own, at weight 1. These are by those numbers. */
export interface RiskLayout {
  readonly risk: Risk;
  readonly weights: Float64Array;
  readonly groupOf: Int32Array;
  /** How many groups the outcomes are in. */
  readonly groups: number;
}

/** The threshold is origin + unit × its column, which gives that column the scale of the others. */
export interface ThresholdScale {
  readonly origin: number;
  readonly unit: number;
}

interface Sum extends Cut {
  constant: number;
}

const emptySums = (count: number, width: number): Sum[] =>
  Array.from({ length: count }, (_, group) => ({ group, constant: 0, slope: new Float64Array(width) }));

function add(sum: Sum, factor: number, { constant, slope }: Plane): void {
  if (factor === 0) return;
  sum.constant += factor * constant;
  for (let j = 0; j < slope.length; j++) sum.slope[j] += factor * slope[j];
}

/** The groups' cuts for the mean, and a last one for CVaR that touches it where the outcomes have these values. */
export function tailCuts(layout: RiskLayout, planes: readonly Plane[], values: Float64Array): Cut[] {
  const { risk, weights, groupOf, groups } = layout;
  const sums = emptySums(groups + 1, planes[0].slope.length);
  const tail = tailOf(risk.level, values, weights).weights;
  planes.forEach((plane, k) => {
    add(sums[groupOf[k]], (1 - risk.weight) * weights[k], plane);
    add(sums[groups], (risk.weight * tail[k]) / (1 - risk.level), plane);
  });
  return sums;
}

/** What each of the groups of `tailCuts` comes to. */
export function groupValues({ risk, weights, groupOf, groups }: RiskLayout, values: Float64Array): Float64Array {
  const sums = new Float64Array(groups + 1);
  values.forEach((value, k) => (sums[groupOf[k]] += risk.weight < 1 ? (1 - risk.weight) * weights[k] * value : 0));
  sums[groups] = risk.weight * measured({ ...risk, weight: 1 }, values, weights);
  return sums;
}

/** Cuts in the layout of `tailCuts`, from cuts on the groups' means. CVaR is never below the mean. */
export function fromMeanCuts({ risk, groups }: RiskLayout, cuts: readonly Cut[]): Cut[] {
  const sums = emptySums(groups + 1, cuts.at(0)?.slope.length ?? 0);
  for (const cut of cuts) {
    add(sums[cut.group], 1 - risk.weight, cut);
    add(sums[groups], risk.weight, cut);
  }
  return [...cuts.map(({ group }) => sums[group]), ...(cuts.length === groups ? [sums[groups]] : [])];
}

export function scaleOf({ risk, weights }: RiskLayout, planes: readonly Plane[], values: Float64Array): ThresholdScale {
  const steepness = planes.reduce((sum, { slope }, k) => sum + weights[k] * maxNorm(slope), 0) / total(weights);
  return { origin: tailOf(risk.level, values, weights).threshold, unit: steepness || 1 };
}

/** The groups' cuts in the decision and the threshold, where so much of each outcome's weight is above the threshold. */
function thresholdCuts(
  layout: RiskLayout,
  scale: ThresholdScale,
  planes: readonly Plane[],
  above: Float64Array,
): Cut[] {
  const { risk, weights, groupOf, groups } = layout;
  const width = planes[0].slope.length;
  const sums = emptySums(groups, width);
  planes.forEach((plane, k) => {
    const sum = sums[groupOf[k]];
    const excess = (risk.weight * above[k]) / (1 - risk.level);
    const onThreshold = risk.weight * weights[k] - excess;
    add(sum, (1 - risk.weight) * weights[k] + excess, plane);
    sum.constant += onThreshold * scale.origin;
    sum.slope[width - 1] += onThreshold * scale.unit;
  });
  return sums;
}

/** Cuts that touch at the point, and cuts that touch at `best`, which is the same decision at its value-at-risk. */
export function cutsAround(
  layout: RiskLayout,
  scale: ThresholdScale,
  planes: readonly Plane[],
  point: Float64Array,
): { atPoint: Cut[]; atBest: Cut[]; best: Float64Array } {
  const values = Float64Array.from(planes, (plane) => valueAt(plane, point));
  const stated = scale.origin + scale.unit * point[point.length - 1];
  const tail = tailOf(layout.risk.level, values, layout.weights);
  const above = layout.weights.map((weight, k) => (values[k] > stated ? weight : 0));
  return {
    atPoint: thresholdCuts(layout, scale, planes, above),
    atBest: thresholdCuts(layout, scale, planes, tail.weights),
    best: point.with(-1, (tail.threshold - scale.origin) / scale.unit),
  };
}
