// The parts of a cluster task that run on the workers.
import { UserError } from "../../task/errors.ts";
import { stepCentres, type Candidates } from "./binary-centroid.ts";
import { chooseCentres, groupOutcomes, membershipKind } from "./cluster.ts";
import type { Choice, ClusterSettings, Membership } from "./cluster.ts";
import { correctionCoefficients } from "./correction.ts";
import type { Distances } from "../distances.ts";
import { measureOf } from "../../math/vectors.ts";
import { vectorsOf, type Features } from "../features.ts";
import { joinArrays, syntheticOutcomes, scenarioIds, withSynthetic } from "./synthetic.ts";
import { outcomesKind, pickOutcomes, type Outcomes } from "../../model/outcomes.ts";
import { defineJob, type Job, type JobContext } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { loadRecourse, type Pool } from "./pool.ts";

/** Made-up outcomes, with their costs under the pool of the features. */
interface Batch {
  readonly outcomes: Ref<Outcomes>;
  readonly costs: Pool;
}

/** All that is needed to measure distances among the observed outcomes and those made up so far. */
export interface Known {
  readonly features: Ref<Features>;
  readonly norm: Distances["norm"];
  readonly batches: readonly Batch[];
}

async function loadCandidates(context: JobContext, known: Known): Promise<Candidates & { features: Features }> {
  const features = await context.load(known.features);
  const synthetic = await Promise.all(known.batches.map((batch) => context.load(batch.outcomes)));
  const outcomes = withSynthetic(await context.load(features.outcomes), synthetic);
  if (synthetic.length === 0) return { features, outcomes, measure: measureOf(features, known.norm) };
  const pools = [features.pool, ...known.batches.map(({ costs }) => costs)];
  const parts = await Promise.all(pools.map((pool) => loadRecourse(context, pool)));
  const recourse = features.pool.map((_, i) => joinArrays(parts.map((part) => part[i])));
  const vectors = vectorsOf({ ...outcomes, count: outcomes.ids.length }, recourse, features.recipe);
  return { features, outcomes, measure: measureOf(vectors, known.norm) };
}

async function saveSynthetic(context: JobContext, { variables }: Outcomes, rows: readonly Float64Array[]) {
  return rows.length === 0 ? null : await context.save(outcomesKind, syntheticOutcomes(variables, rows));
}

interface ChooseRequest {
  readonly outcomes: Ref<Outcomes>;
  readonly distances: Ref<Distances>;
  readonly settings: ClusterSettings;
  /** Weights are to be corrected, and the task has no costs of its own. */
  readonly needsPool: boolean;
}

interface Started extends Omit<Known, "batches"> {
  readonly pool: Pool;
  readonly choice: Choice;
  readonly synthetic: Ref<Outcomes> | null;
}

/** Gives null if the distances are between other outcomes. */
export const chooseJob = defineJob<ChooseRequest, Started | null>("cluster/choose", async (request, context) => {
  const { triangle, features, norm, outcomes: about } = await context.load(request.distances);
  if (about.hash !== request.outcomes.hash) return null;
  const [outcomes, vectors] = await Promise.all([context.load(about), context.load(features)]);
  const { pool, recipe } = vectors;
  if (request.needsPool && pool.length === 0) {
    throw new UserError({
      reason: `\`correct\` needs the costs of a pool of decisions, and the ${recipe.space} space has none`,
      hint: "Put the pool's `evaluate` stage in `needs`, and `gather` its seeds",
    });
  }
  const data = { outcomes, vectors, triangle, pool: await loadRecourse(context, pool) };
  const report = (objective: number, bound: number): void => context.progress({ objective, bound });
  const { synthetic = [], ...choice } = chooseCentres(data, request.settings, report);
  return { features, norm, pool, choice, synthetic: await saveSynthetic(context, outcomes, synthetic) };
});

export const stepJob = defineJob<
  { known: Known; centres: readonly number[]; most: number },
  { centres: number[]; synthetic: Ref<Outcomes> | null; count: number }
>("cluster/step", async ({ known, centres, most }, context) => {
  const data = await loadCandidates(context, known);
  // Without costs in the vectors, only the move to the weighted majority is worth trying.
  const { centres: moved, proposals } = stepCentres(data, centres, most, data.features.pool.length > 0 ? Infinity : 1);
  return { centres: moved, synthetic: await saveSynthetic(context, data.outcomes, proposals), count: proposals.length };
});

interface Grouped {
  readonly scenarios: Ref<Outcomes>;
  readonly membership: Ref<Membership>;
  readonly cost: number;
  readonly size: number;
  readonly synthetic: number;
}

export const groupJob = defineJob<{ known: Known; choice: Choice }, Grouped>(
  "cluster/group",
  async ({ known, choice }, context) => {
    const { features, outcomes, measure } = await loadCandidates(context, known);
    const about = features.outcomes;
    const observed = await context.load(about);
    const { rows, probabilities, scenarioOf, cost } = groupOutcomes(observed, measure, choice);
    const sourceRows = Int32Array.from(rows, (row) => (row < features.count ? row : -1));
    const scenarios = await context.save(outcomesKind, {
      ...pickOutcomes(outcomes, about, rows, probabilities),
      ids: scenarioIds(observed.ids, rows),
      source: { outcomes: about, rows: sourceRows },
    });
    const membership = await context.save(membershipKind, { outcomes: about, scenarios, scenarioOf });
    return { scenarios, membership, cost, size: rows.length, synthetic: sourceRows.filter((row) => row < 0).length };
  },
);

/** `own` holds the pool's costs on the scenarios. Where all of them were observed it is null, and they are looked up. */
export const correctJob = defineJob<
  { membership: Ref<Membership>; pool: Pool; own: Pool | null },
  Pick<Grouped, "scenarios" | "membership"> & { weight: number; uncorrected: string[] }
>("cluster/correct", async (request, context) => {
  const membership = await context.load(request.membership);
  const [outcomes, set] = await Promise.all([context.load(membership.outcomes), context.load(membership.scenarios)]);
  const pool = await loadRecourse(context, request.pool);
  const own = request.own
    ? await loadRecourse(context, request.own)
    : pool.map((recourse) => Float64Array.from(set.source?.rows ?? [], (row) => recourse[row]));
  const coefficients = correctionCoefficients(pool, own, outcomes.probabilities, membership.scenarioOf);
  const probabilities = set.probabilities.map((probability, s) => probability * (coefficients[s] ?? 1));
  const scenarios = await context.save(outcomesKind, { ...set, probabilities });
  return {
    scenarios,
    membership: await context.save(membershipKind, { ...membership, scenarios }),
    weight: probabilities.reduce((sum, probability) => sum + probability, 0),
    uncorrected: set.ids.filter((_, s) => coefficients[s] === null),
  };
});

export const clusterJobs: readonly Job[] = [chooseJob, stepJob, groupJob, correctJob];
