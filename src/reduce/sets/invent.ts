// Outcomes that were never observed, for a set to choose from beside the observed ones.
import { Random } from "../../math/random.ts";
import { expectedValue } from "../../model/expected-value.ts";
import { outcomeRow, outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import type { ProblemData } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { merger } from "../refine/invent.ts";
import { openCandidates } from "./candidates.ts";
import { evidenceOf, type StoredPools } from "./evidence.ts";

interface InventRequest {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
  readonly pools: StoredPools;
  readonly seed: number;
}

const MOST_INVENTED = 300;

/**
 * The mean outcome, and merges of two or three outcomes, each of which hedges against them all. Outcomes are drawn by
 * how much the pool's decisions lose in them. An id lists what a merge is made of.
 */
export const inventJob = defineJob<InventRequest, Ref<Outcomes>>("reduce/invent", async (request, context) => {
  const observed = await context.load(request.outcomes);
  const candidates = openCandidates(observed);
  const { losers, infeasible } = await evidenceOf(request.pools, observed.probabilities, context);
  const random = new Random(request.seed, 0);
  const draw = random.weighted(
    observed.probabilities.map((_, row) => {
      const damage = losers.reduce(
        (sum, { excess, loss }) => sum + Math.max(0, excess[row] / loss),
        0.1 * losers.length,
      );
      return (candidates.shares.get(row) ?? 0) * (damage + infeasible.filter((rows) => rows.has(row)).length || 1);
    }),
  );
  const { rounding } = openProblem(await context.load(request.problem));
  const { scenario: mean } = expectedValue(observed, request.outcomes, rounding);
  const invented = new Map([[mean.ids[0], mean.values]]);
  const merge = merger(observed);
  for (let k = 0; k < Math.min(MOST_INVENTED, candidates.shares.size); k++) {
    const rows = [...new Set(Array.from({ length: 2 + random.below(2) }, draw))].sort((a, b) => a - b);
    const parts = rows.map((row) => outcomeRow(observed, row));
    if (rows.length > 1) invented.set(rows.map((row) => observed.ids[row]).join("+"), parts.reduce(merge));
  }
  for (const id of observed.ids) invented.delete(id);
  const values = new Float64Array(invented.size * observed.variables.length);
  [...invented.values()].forEach((row, k) => values.set(row, k * row.length));
  const probabilities = new Float64Array(invented.size).fill(1 / invented.size);
  return context.save(outcomesKind, {
    variables: observed.variables,
    ids: [...invented.keys()],
    probabilities,
    values,
  });
});
