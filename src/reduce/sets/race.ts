// Prices a decision on a stratified sample, paired with the best decision's costs, to see whether it can win at all.
import { distinctWeights, firstEqualRows, outcomesKind, subset, type Outcomes } from "../../model/outcomes.ts";
import type { Totals } from "../../model/results.ts";
import { similarGroups } from "../../solve/similarity.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";

/** One outcome in so many is sampled, and a third of the sample are the outcomes that tell decisions apart most. */
const THINNING = 6;
const LEAST_SAMPLE = 4;

export interface Strata {
  readonly sample: Ref<Outcomes>;
  /** The row of each sampled outcome, and for each outcome the position in the sample of the one that stands for it. */
  readonly rows: Int32Array;
  readonly stratumOf: Int32Array;
}

interface StrataRequest {
  readonly outcomes: Ref<Outcomes>;
  /** The costs of feasible decisions, from the best. */
  readonly known: readonly Ref<Totals>[];
  /** Rows that must be sampled. */
  readonly rows: readonly number[];
}

/** Outcomes are alike if the known decisions lose alike in them. The costliest stand only for themselves. */
export function stratify(outcomes: Outcomes, known: readonly Totals[], required: readonly number[]): number[][] {
  const [best, ...others] = known;
  const weights = distinctWeights(outcomes);
  const size = Math.max(LEAST_SAMPLE, Math.ceil(weights.size / THINNING));
  const first = firstEqualRows(outcomes);
  const alone = new Set(required.map((row) => first[row]).filter((row) => weights.has(row)));
  const takeLargest = (count: number, measure: (row: number) => number): void => {
    const ranked = [...weights].filter(([row]) => !alone.has(row)).map(([row, weight]) => [row, weight * measure(row)]);
    for (const [row] of ranked.sort((a, b) => b[1] - a[1]).slice(0, count)) alone.add(row);
  };
  takeLargest(Math.ceil(size / 6), (row) => best[row]);
  takeLargest(Math.ceil(size / 6), (row) => Math.hypot(...others.map((totals) => totals[row] - best[row])));
  const rest = Int32Array.from(weights.keys()).filter((row) => !alone.has(row));
  const values = Float64Array.from({ length: best.length * others.length }, (_, at) => {
    const row = Math.floor(at / others.length);
    return others[at % others.length][row] - best[row];
  });
  const losses = { ...outcomes, variables: others.map(() => ""), values };
  const groups = rest.length > 0 ? similarGroups(losses, rest, Math.ceil((2 * size) / 3)) : [];
  return [...Array.from(alone, (row) => [row]), ...groups.map((group) => [...group])];
}

export const strataJob = defineJob<StrataRequest, Strata>("reduce/strata", async (request, context) => {
  const outcomes = await context.load(request.outcomes);
  const strata = stratify(outcomes, await Promise.all(request.known.map((ref) => context.load(ref))), request.rows);
  const rows = Int32Array.from(strata, (members) => members[members.length >> 1]);
  const ofFirst = new Int32Array(outcomes.ids.length);
  strata.forEach((members, s) => members.forEach((row) => (ofFirst[row] = s)));
  const sample = subset(outcomes, new Map(Array.from(rows, (row) => [row, 1 / rows.length])));
  const stratumOf = firstEqualRows(outcomes).map((row) => ofFirst[row]);
  return { sample: await context.save(outcomesKind, sample), rows, stratumOf };
});

/**
 * Each outcome is taken to lose as much against the best decision as the one that stands for it. The standard error is
 * that of collapsed strata (Cochran, 1977): neighbouring strata are alike, so their differences overstate the error.
 */
export function estimated(
  { rows, stratumOf }: Pick<Strata, "rows" | "stratumOf">,
  sampled: Totals,
  best: Totals,
  probabilities: Float64Array,
): { totals: Totals; error: number } {
  const losses = sampled.map((cost, s) => cost - best[rows[s]]);
  const unseen = new Float64Array(rows.length);
  stratumOf.forEach((s, row) => (unseen[s] += row === rows[s] ? 0 : probabilities[row]));
  const open = [...unseen.keys()].filter((s) => unseen[s] > 0);
  const variance = open.reduce((sum, s, k) => {
    const neighbour = open[k ^ 1] ?? open[k - 1];
    return sum + (neighbour === undefined ? Infinity : (unseen[s] * (losses[s] - losses[neighbour])) ** 2 / 2);
  }, 0);
  // To be infeasible in one outcome says nothing of the others.
  const lossOf = (row: number, s: number): number => (row === rows[s] || losses[s] < Infinity ? losses[s] : 0);
  return { totals: best.map((cost, row) => cost + lossOf(row, stratumOf[row])), error: Math.sqrt(variance) };
}
