// How closely one scenario set follows the data: by distance, and by how it ranks the known decisions.
import { UserError } from "../../task/errors.ts";
import type { Costs } from "../../model/results.ts";
import type { Distances } from "../../reduce/distances.ts";
import { measureOf } from "../../math/vectors.ts";
import type { Features } from "../../reduce/features.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { inputMeasure, mostTransportPairs, placeScenarios, transportDistance } from "../transport-distance.ts";
import { defineJob, type JobContext } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { costOnRows, type Ordering, ordering } from "./compare.ts";
import { type Context, type WithWarnings, unlessImpossible } from "./context.ts";
import { type Loaded, same } from "../trials.ts";

export interface Fit {
  readonly ordering: Ordering | null;
  readonly transport: number | null;
}

interface Space {
  readonly features?: Ref<Features>;
  readonly distances?: Ref<Distances>;
}

interface FitRequest extends Space {
  readonly data: Ref<Outcomes>;
  readonly set: Ref<Outcomes>;
  readonly known: readonly Ref<Costs>[];
}

async function openSpace(
  space: Space,
  context: JobContext,
): Promise<{ vectors: Features; norm: Distances["norm"] } | undefined> {
  const { features, norm } = space.distances ? await context.load(space.distances) : { ...space, norm: "l1" as const };
  return features && { vectors: await context.load(features), norm };
}

/** It leaves `ordering` null where a scenario was never observed, and gives the reason where there is no distance. */
export const fitJob = defineJob<FitRequest, Fit & { reason?: string }>("validate/fit", async (request, context) => {
  const [data, set] = [await context.load(request.data), await context.load(request.set)];
  const space = await openSpace(request, context);
  if (space && !same(space.vectors.outcomes, request.data)) {
    throw new UserError({
      reason: "The features or distances in `needs` are of other outcomes than the decisions were evaluated on",
      hint: "Leave them out to measure the transport distance between the outcomes themselves",
    });
  }
  const placed = placeScenarios(data, set);
  if (!placed) return { ordering: null, transport: null, reason: "its variables are not those of the outcomes" };
  const observed = placed.points.every((point) => point < data.ids.length);
  if (space && !observed) {
    return { ordering: null, transport: null, reason: "a scenario that was never observed has no features" };
  }

  const known = await Promise.all(request.known.map((ref) => context.load(ref)));
  const onSet = observed ? known.map((costs) => costOnRows(costs, placed.points, set.probabilities)) : undefined;
  const measure = space ? measureOf(space.vectors, space.norm) : inputMeasure(data, placed);
  const transport = transportDistance(data, set, placed, measure);
  const ranked = onSet ? ordering(onSet, known) : null;
  if (Number.isFinite(transport)) return { ordering: ranked, transport };
  const tooMany = `it takes over ${mostTransportPairs} pairs of outcome and scenario`;
  return {
    ordering: ranked,
    transport: null,
    reason: transport === null ? tooMany : "an outcome has an infinite value",
  };
});

export async function fitOf(
  { task, steps, data }: Context,
  set: Ref<Outcomes>,
  known: readonly Loaded<Costs>[],
  name: string,
): Promise<WithWarnings<Fit>> {
  const { features, distances } = task.inputs;
  const { output } = await task.run(fitJob, { data, set, known: known.map(({ ref }) => ref), features, distances });
  const { reason, ...fit } = output;
  const warnings = reason === undefined ? [] : [`There is no transport distance for ${name}: ${reason}`];
  if (fit.ordering || known.length < 2) return { value: fit, warnings };

  const onData = known.map(({ value }) => value);
  const results = await Promise.all(
    onData.map(({ decision }, d) => unlessImpossible(steps.evaluate(`decision ${d + 1} on ${name}`, decision, set))),
  );
  const refusal = results.find((result) => "refused" in result);
  if (refusal)
    return { value: fit, warnings: [...warnings, `There is no ordering for ${name}, because of ${refusal.refused}`] };
  const onSet = results.filter((result) => "objective" in result);
  return { value: { ...fit, ordering: ordering(onSet, onData) }, warnings };
}
