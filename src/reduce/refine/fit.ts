// Chooses the scenario set of one round, from what earlier rounds have shown. One round in four matches the means of
// the costs and inputs. The others match whole distributions by energy distance, as means can miss a rare, costly outcome.
import type { Costs } from "../../model/results.ts";
import { matchMeans, type Aim, type MeanMatch } from "../fitting/mean-matching.ts";
import { outcomesKind, pickOutcomes, type Outcomes } from "../../model/outcomes.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";

export interface ChosenSet {
  readonly scenarios: Ref<Outcomes>;
  /** Each scenario's row among the outcomes, or -1 if it was never observed. */
  readonly rows: readonly number[];
}

interface FitConstraints {
  readonly size: number;
  /** Rows that earlier decisions were infeasible for, at most `size` of them. */
  readonly required: readonly number[];
  /** The rows of earlier rounds' sets. */
  readonly tried: readonly (readonly number[])[];
}

interface FitRequest extends FitConstraints {
  readonly outcomes: Ref<Outcomes>;
  readonly pool: readonly Ref<Costs>[];
}

/** No aim is best on every problem, and the best round is kept, so the rounds take turns. */
const AIMS: readonly Aim[] = ["means", "level", "spread", "spread"];

type WeightedRows = Pick<MeanMatch, "rows" | "weights">;

/** A required row stands only for itself, and the fitted ones share the rest of the probability. */
function withRequired(fitted: WeightedRows, required: readonly number[], { probabilities }: Outcomes): WeightedRows {
  if (required.length === 0) return fitted;
  const weights = new Map(required.map((row) => [row, probabilities[row] || 1 / probabilities.length ** 2]));
  const total = (): number => [...weights.values()].reduce((sum, weight) => sum + weight, 0);
  const rest = Math.max(0, 1 - total());
  fitted.rows.forEach((row, s) => weights.set(row, (weights.get(row) ?? 0) + rest * fitted.weights[s]));
  const [rows, sum] = [[...weights.keys()].sort((a, b) => a - b), total()];
  return { rows, weights: Float64Array.from(rows, (row) => (weights.get(row) ?? 0) / sum) };
}

/** The best fit whose rows are new. While it repeats a set, its lightest scenario is barred. */
function freshSet(
  outcomes: Outcomes,
  pool: readonly Float64Array[],
  constraints: FitConstraints,
): WeightedRows | undefined {
  const { size, required } = constraints;
  const tried = new Set(constraints.tried.map((rows) => rows.join()));
  const aim = AIMS[constraints.tried.length % AIMS.length];
  const avoid = new Set(required);
  for (;;) {
    const free = size - required.length;
    const fitted =
      free > 0 ? matchMeans(outcomes, free, { pool, avoid, aim }) : { rows: [], weights: new Float64Array() };
    const set = withRequired(fitted, required, outcomes);
    if (!tried.has(set.rows.join())) return set;
    const lightest = fitted.rows[fitted.weights.reduce((best, weight, s, all) => (weight < all[best] ? s : best), 0)];
    if (free === 0 || avoid.has(lightest)) return undefined;
    avoid.add(lightest);
  }
}

/** Gives null when no new set is left to try. */
export const fitJob = defineJob<FitRequest, ChosenSet | null>("refine/fit", async (request, context) => {
  const outcomes = await context.load(request.outcomes);
  const pool = await Promise.all(request.pool.map(async (ref) => (await context.load(ref)).recourse));
  const set = freshSet(outcomes, pool, request);
  if (!set) return null;
  const scenarios = pickOutcomes(outcomes, request.outcomes, set.rows, set.weights);
  return { scenarios: await context.save(outcomesKind, scenarios), rows: set.rows };
});
