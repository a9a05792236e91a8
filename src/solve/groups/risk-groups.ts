// Groups under mean-CVaR. The mean of the groups' own CVaRs is a bound, but a loose one: each group has a threshold of its
// own, and one with few bad outcomes fills its tail with good ones. Dividing the tail among the groups is the Lagrangian
// form of one shared threshold. Any division gives a true bound, and that of a good decision gives a tight one.
import { total } from "../../math/statistics.ts";
import { firstEqualRows, type Outcomes } from "../../model/outcomes.ts";
import { signOf, type Costs } from "../../model/results.ts";
import { tailOf, type Risk } from "../../model/risk.ts";
import { partition, type Group } from "./partition.ts";

/** The partition counts the tail for at most this, so that every outcome is in some group. */
const MOST_WEIGHT = 0.9;

/** Groups that are alike in their part of the guide's tail too. An outcome of that tail is often shared among them. */
export function partitionUnderRisk(outcomes: Outcomes, depth: number, { level, weight }: Risk, guide: Costs): Group[] {
  const inTail = tailOf(level, guide.recourse, outcomes.probabilities, signOf(guide.sense)).weights;
  const [own, tail] = [0, 1].map(() => new Float64Array(inTail.length));
  firstEqualRows(outcomes).forEach((first, row) => {
    own[first] += outcomes.probabilities[row];
    tail[first] += inTail[row];
  });
  const mix = Math.min(weight, MOST_WEIGHT);
  const counted = own.map((probability, row) => (1 - mix) * probability + (mix * tail[row]) / (1 - level));
  return partition({ ...outcomes, probabilities: counted }, depth).map(({ rows, weights }) => {
    const partOf = (whole: Float64Array): Float64Array =>
      weights.map((part, k) => (part / counted[rows[k]]) * whole[rows[k]]);
    return { rows, weights: partOf(own), tail: total(partOf(tail)) };
  });
}

/** A group's share of the first-stage cost, and its own measure. `mass` is the weight of all the outcomes. */
export function groupTerms(
  { weights, tail }: Group,
  risk: Risk | undefined,
  mass: number,
): { share: number; risk?: Risk } {
  const own = total(weights);
  if (!risk || tail === undefined) return { share: own / mass, risk };
  const onTail = (risk.weight * tail) / (1 - risk.level);
  const counted = (1 - risk.weight) * own + onTail;
  const level = Math.max(1 - tail / own, 0);
  return { share: counted / mass, risk: onTail > 0 && level < 1 ? { level, weight: onTail / counted } : undefined };
}
