// The ways of proposing the next scenario set, from what the decisions so far cost.
import { Random } from "../../math/random.ts";
import { total } from "../../math/statistics.ts";
import { firstEqualRows, outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import type { TwoStageProblem } from "../../model/problem.ts";
import type { Decision } from "../../model/results.ts";
import { aversion } from "../../model/risk.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { matchMeans, type Aim } from "../fitting/mean-matching.ts";
import { fitRanking } from "../fitting/ranking-fit.ts";
import type { WeightedRows } from "../fitting/ranking-loss.ts";
import { sampleDistinctRows } from "../sample.ts";
import type { SmallModel } from "../search/parts.ts";
import type { Pool } from "../search/pool.ts";
import { openCandidates, type Candidates } from "./candidates.ts";
import { evidenceOf, type Evidence, type StoredPools } from "./evidence.ts";
import { asCounted, toCounted, toProbabilities } from "./risk-fit.ts";
import type { OnOutcomes } from "./steps.ts";

export type Method = "ranking fit" | "ranking fit from the best" | "worst outcomes" | "mean matching" | "sample";

interface ProposalRequest {
  readonly outcomes: Ref<Outcomes>;
  readonly invented?: Ref<Outcomes>;
  readonly pools: StoredPools;
  readonly method: Method;
  readonly size: number;
  readonly keep: readonly number[];
  /** The best set so far, and the rows of every set so far. */
  readonly best?: WeightedRows;
  readonly tried: readonly (readonly number[])[];
  readonly inputWeight: number;
  /** The user's seed, and the number of this set. */
  readonly seeds: readonly [number, number];
}

export interface Proposal extends WeightedRows, SmallModel {
  readonly scenarios: Ref<Outcomes>;
  readonly inputWeight: number;
}

/** What the inputs weigh in a ranking fit, until some fit has done well with another weight. */
export const FIRST_INPUT_WEIGHT = 0.15;

/** A pool as a job takes it. `members` are its own, with any costs in invented outcomes, and `ledTo` has each set's decision. */
export function storedPool(
  problem: TwoStageProblem,
  { best }: Pool<OnOutcomes>,
  members: readonly OnOutcomes[],
  ledTo: readonly Ref<Decision>[] = [],
): StoredPools[number] {
  const risk = aversion(problem.risk);
  const isBest = ({ decision }: OnOutcomes): number => Number(decision.hash === best?.decision.hash);
  const stored = members
    .toSorted((a, b) => isBest(b) - isBest(a))
    .map(({ decision, stored: totals }) => ({
      totals,
      count: ledTo.filter(({ hash }) => hash === decision.hash).length || 1,
    }));
  return { members: stored, ...(risk && best && { risk }) };
}

/** The ranking fit takes about the fourth power of the size, so larger sets are found by mean matching. */
const MOST_FITTED = 48;
/** The fit considers about this many outcomes: those that some decision suffers most in, and a sample of the rest. */
const MOST_ALLOWED = 2000;
/** A set should make each known decision look this many times as bad as it is, to keep out the unknown ones near it. */
const MARGIN = 1.5;
/** To make a decision look worse still does next to no harm. */
const OVERSTATEMENT = 0.001;

interface Situation extends ProposalRequest, Evidence {
  readonly candidates: Candidates;
  readonly random: Random;
}

/** The observed outcome in which a decision loses most, weighted by its probability. */
function worstRow({ shares }: Candidates, excess: Float64Array, taken: ReadonlySet<number>): number | undefined {
  let [worst, most]: [number | undefined, number] = [undefined, -Infinity];
  for (const [row, share] of shares) {
    if (share * excess[row] > most && !taken.has(row)) [worst, most] = [row, share * excess[row]];
  }
  return worst;
}

/** Rows that rule out the most infeasible decisions, greedily, after those to keep. */
function requiredRows({ keep, size, infeasible, candidates }: Situation): Set<number> {
  const rows = new Set(keep);
  for (;;) {
    const counts = new Map<number, number>();
    for (const cover of infeasible.filter((each) => ![...rows].some((row) => each.has(row)))) {
      for (const row of cover) if (candidates.shares.has(row)) counts.set(row, (counts.get(row) ?? 0) + 1);
    }
    if (counts.size === 0 || rows.size >= size) return rows;
    rows.add([...counts].reduce((most, next) => (next[1] > most[1] ? next : most))[0]);
  }
}

/** Each fixed row stands only for itself, and the typical ones share the rest of the probability. */
function around(
  { candidates: { shares }, size }: Situation,
  fixed: ReadonlySet<number>,
  typical: (count: number) => { readonly rows: readonly number[]; readonly weights: ArrayLike<number> },
): WeightedRows {
  const weights = new Map(Array.from(fixed, (row) => [row, shares.get(row) ?? 0]));
  const rest = Math.max(0, 1 - total(Float64Array.from(weights.values())));
  const found = fixed.size < size ? typical(size - fixed.size) : undefined;
  found?.rows.forEach((row, s) => weights.set(row, (weights.get(row) ?? 0) + rest * found.weights[s]));
  return { rows: [...weights.keys()], weights: Float64Array.from(weights.values()) };
}

const AIMS: readonly Aim[] = ["spread", "means", "level"];

function meanMatching(situation: Situation, fixed: ReadonlySet<number>): WeightedRows {
  const { candidates, leaders: pool, tried, random } = situation;
  // A row of some earlier set is left out, so that the same evidence does not give the same set for ever.
  const earlier = tried.length > 0 ? tried[random.below(tried.length)] : [];
  const avoid = new Set([...fixed, ...earlier.filter(() => random.below(2) === 0)]);
  const aim = AIMS[situation.seeds[1] % AIMS.length];
  return around(situation, fixed, (count) => matchMeans(candidates.observed, count, { pool, avoid, aim }));
}

/** What planners do by hand: typical outcomes, and the costliest ones at their own probabilities. */
function worstOutcomes(situation: Situation): WeightedRows {
  const { candidates, losers, leaders, size, random } = situation;
  const fixed = requiredRows(situation);
  const wanted = fixed.size + Math.min(1 + random.below(Math.ceil(size / 2)), size - fixed.size - 1);
  const costs = [...losers.map(({ excess }) => excess), ...leaders.slice(0, 1)];
  for (let left = wanted - fixed.size; left > 0 && costs.length > 0; left--) {
    const row = worstRow(candidates, costs[random.below(costs.length)], fixed);
    if (row !== undefined) fixed.add(row);
  }
  return meanMatching(situation, fixed);
}

function sample(situation: Situation): WeightedRows {
  const { candidates, seeds } = situation;
  const shares = candidates.observed.probabilities.map((_, row) => candidates.shares.get(row) ?? 0);
  return around(situation, requiredRows(situation), (count) => sampleDistinctRows(shares, count, ...seeds));
}

function allowedRows({ candidates, losers, barred, infeasible, random }: Situation): number[] {
  const invented = Array.from({ length: candidates.count }, (_, row) => row).slice(candidates.observed.ids.length);
  const all = [...candidates.shares.keys(), ...invented].filter((row) => !barred.has(row));
  if (all.length <= MOST_ALLOWED) return all;
  const worst = new Set<number>();
  for (const { excess } of [...losers, ...losers]) worst.add(worstRow(candidates, excess, worst) ?? all[0]);
  const isNeeded = (row: number): boolean =>
    worst.has(row) || infeasible.some((rows) => rows.size < 100 && rows.has(row));
  return all.filter((row) => isNeeded(row) || random.next() < MOST_ALLOWED / all.length);
}

function rankingFit(situation: Situation, start: WeightedRows | undefined): WeightedRows {
  const { candidates, losers, infeasible, size, keep, tried, inputWeight, random } = situation;
  if (size > MOST_FITTED) return worstOutcomes(situation);
  const errors = Array.from({ length: candidates.count }, (_, row) =>
    new Float64Array(losers.length).map((__, k) => (MARGIN * losers[k].loss - losers[k].excess[row]) * losers[k].scale),
  );
  const { inputs } = candidates;
  const fit = { errors, overstatement: OVERSTATEMENT, inputs, inputWeight, size, required: keep, infeasible };
  let [allowed, from] = [allowedRows(situation), start];
  for (let tries = 0; ; tries++) {
    const set = fitRanking({ ...fit, allowed }, from);
    // The same rows are worth trying again with other weights, but less so each time.
    const times = tried.filter(
      (rows) => rows.length === set.rows.length && rows.every((row) => set.rows.includes(row)),
    );
    const free = set.rows.filter((row) => !keep.includes(row));
    if (random.below(times.length + 1) === 0 || free.length === 0 || allowed.length <= size || tries === 4) return set;
    const barred = free[random.below(free.length)];
    allowed = allowed.filter((row) => row !== barred);
    from = {
      rows: set.rows.filter((row) => row !== barred),
      weights: set.weights.filter((_, s) => set.rows[s] !== barred),
    };
  }
}

const METHODS: Readonly<Record<Method, (situation: Situation) => WeightedRows>> = {
  "ranking fit": (situation) => rankingFit(situation, sample(situation)),
  "ranking fit from the best": (situation) => rankingFit(situation, situation.best),
  "worst outcomes": worstOutcomes,
  "mean matching": (situation) => meanMatching(situation, requiredRows(situation)),
  sample,
};

/** A scenario that is there to be kept or to rule out a decision weighs at least this share of an even split. */
const LEAST_WEIGHT = 0.01;

/** In the order of the data, with positive weights that sum to 1. Rows that weigh nothing and do nothing go. */
function tidied({ rows, weights }: WeightedRows, { keep, infeasible, candidates }: Situation): WeightedRows {
  const members = rows.flatMap((row, s) => {
    const needed = keep.includes(row) || infeasible.some((cover) => cover.has(row));
    const least = Math.min(candidates.shares.get(row) ?? Infinity, LEAST_WEIGHT / rows.length);
    return needed || weights[s] > least / 100 ? [{ row, weight: Math.max(weights[s], needed ? least : 0) }] : [];
  });
  members.sort((a, b) => a.row - b.row);
  const sum = members.reduce((all, { weight }) => all + weight, 0);
  return { rows: members.map(({ row }) => row), weights: Float64Array.from(members, ({ weight }) => weight / sum) };
}

/** Every distinct outcome, if the size allows. A row to keep shares its probability with its first copy. */
function everything({ candidates, keep, size }: Situation): WeightedRows | undefined {
  const { shares, observed } = candidates;
  const copies = keep.filter((row) => !shares.has(row));
  if (shares.size + copies.length > size) return undefined;
  const [first, mass] = [firstEqualRows(observed), total(observed.probabilities)];
  const weights = new Map(shares);
  for (const row of copies) {
    const [own, merged] = [observed.probabilities[row] / mass, weights.get(first[row])];
    if (merged !== undefined) weights.set(first[row], merged - own);
    weights.set(row, own);
  }
  return { rows: [...weights.keys()], weights: Float64Array.from(weights.values()) };
}

export const proposeJob = defineJob<ProposalRequest, Proposal>("reduce/propose", async (request, context) => {
  const observed = await context.load(request.outcomes);
  const invented = request.invented && (await context.load(request.invented));
  const candidates = openCandidates(observed, invented);
  const evidence = await evidenceOf(request.pools, observed.probabilities, context);
  const situation = { ...request, ...evidence, candidates, random: new Random(...request.seeds) };
  const fitted = async (): Promise<WeightedRows> => {
    const { pools, best, method } = request;
    const guide = pools.find(({ risk }) => risk);
    if (!guide?.risk) return METHODS[method](situation);
    // Under a risk measure, the set is fitted to the tail of the best decision.
    const view = { risk: guide.risk, totals: await context.load(guide.members[0].totals) };
    const counted = {
      ...situation,
      candidates: openCandidates(asCounted(observed, view), invented),
      best: best && toCounted(best, view),
    };
    return toProbabilities(tidied(METHODS[method](counted), counted), view);
  };
  const all = everything(situation);
  const set = tidied(all ?? (await fitted()), situation);
  // All the outcomes at their own probabilities are the whole problem.
  const relaxes =
    !!all && all.weights.every((weight) => weight > 0) && Math.abs(total(observed.probabilities) - 1) <= 1e-9;
  const scenarios = await context.save(outcomesKind, candidates.setOf(request.outcomes, set));
  const { method, inputWeight } = request;
  return { ...set, scenarios, size: set.rows.length, method, inputWeight, relaxes };
});
