// Recourse costs that were computed elsewhere, as the artifacts that evaluating a pool would have given.
import { UserError } from "../task/errors.ts";
import { suggest } from "../task/suggest.ts";
import { firstEqualRows, type Outcomes } from "../model/outcomes.ts";
import type { JobContext } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import { costsKind, decisionKind, problemKind, type Costs, type Sense } from "../model/results.ts";

/** The `type` of the problem that such costs belong to. Nothing can solve it. */
export const PRECOMPUTED = "precomputed";

/** The outcomes of a table of costs, of which nothing else is known. */
export function bareOutcomes({ ids, probabilities }: Outcomes): Outcomes {
  return { variables: [], ids, probabilities, values: new Float64Array() };
}

/** Each decision's recourse, in the order of the outcomes. `table` has a variable for each decision. */
export function recourseById(table: Outcomes, outcomes: Outcomes, file: string): Float64Array[] {
  const refusal = (reason: string, hint?: string): UserError => new UserError({ place: { file }, reason, hint });
  const [rowOf, known] = [new Map(table.ids.map((id, row) => [id, row])), new Set(outcomes.ids)];
  const stray = table.ids.find((id) => !known.has(id));
  if (stray !== undefined) {
    throw refusal(`no outcome has the id "${stray}"`, suggest(stray, outcomes.ids) ?? "Give both files an `id` column");
  }
  const even = table.probabilities.every((probability) => probability === table.probabilities[0]);
  const rows = outcomes.ids.map((id, n) => {
    const row = rowOf.get(id);
    if (row === undefined) throw refusal(`there is no row for outcome "${id}"`);
    const [here, there] = [table.probabilities[row], outcomes.probabilities[n]];
    if (even || Math.abs(here - there) <= 1e-6) return row;
    throw refusal(`"${id}" has probability ${here} here, and ${there} among the outcomes`, "State it in one file only");
  });
  const width = table.variables.length;
  return table.variables.map((_, d) => Float64Array.from(rows, (row) => table.values[row * width + d]));
}

/** Later stages take equal outcomes for one, which loses what tells their costs apart. */
export function lookalikeWarnings(outcomes: Outcomes, pool: readonly Float64Array[]): string[] {
  const first = firstEqualRows(outcomes);
  const n = first.findIndex((row, k) =>
    pool.some((costs) => Math.abs(costs[k] - costs[row]) > 1e-3 * Math.abs(costs[k])),
  );
  if (n < 0) return [];
  const both = `Outcomes "${outcomes.ids[first[n]]}" and "${outcomes.ids[n]}"`;
  return [`${both} have equal values but other costs, and will count as one. Add the variable that tells them apart`];
}

export async function savePool(
  context: JobContext,
  outcomes: Ref<Outcomes>,
  sense: Sense,
  pool: ReadonlyMap<string, Float64Array>,
): Promise<Ref<Costs>[]> {
  const { probabilities } = await context.load(outcomes);
  const problem = await context.save(problemKind, { type: PRECOMPUTED });
  const refs = [];
  for (const [name, recourse] of pool) {
    const decision = await context.save(decisionKind, { problem, variables: [name], values: Float64Array.of(1) });
    const objective = recourse.reduce((sum, cost, n) => sum + probabilities[n] * cost, 0);
    const totals = { firstStage: 0, objective, bound: objective };
    refs.push(await context.save(costsKind, { decision, outcomes, sense, recourse, bounds: recourse, ...totals }));
  }
  return refs;
}
