import { openProblem } from "../../problems/open.ts";
import { signOf, type Costs, type Decision, type ProblemData } from "../../model/results.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";

export interface InfeasibleOutcome {
  readonly row: number;
  readonly id: string;
}

interface SearchRequest {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
  readonly decision: Ref<Decision>;
  readonly pool: readonly Ref<Costs>[];
}

/**
 * An outcome in which a decision's second stage is infeasible, or null. Of several it gives the one that costs the
 * pool most, since a decision that copes with that one is the likeliest to cope with the others.
 */
export const infeasibleOutcomeJob = defineJob<SearchRequest, InfeasibleOutcome | null>(
  "refine/infeasible-outcome",
  async (request, context) => {
    const problem = openProblem(await context.load(request.problem));
    const outcomes = await context.load(request.outcomes);
    const pool = await Promise.all(request.pool.map((ref) => context.load(ref)));
    const poolCost = outcomes.ids.map(
      (_, n) => signOf(problem.sense) * pool.reduce((sum, c) => sum + c.recourse[n], 0),
    );
    const { values } = await context.load(request.decision);
    // Any second stage at all clears an outcome, so the gap is as wide as can be.
    const session = await problem.recourse(values, outcomes.variables, 1e9, context);
    try {
      const order = [...poolCost.keys()].sort((a, b) => poolCost[b] - poolCost[a]);
      const size = problem.costlyCalls ? problem.chunkSize : 1;
      for (let from = 0; from < order.length; from += size) {
        const rows = order.slice(from, from + size);
        const results = await session.solve(rows.map((n) => outcomeRow(outcomes, n)));
        const row = rows.find((_, k) => results[k].status === "infeasible");
        if (row !== undefined) return { row, id: outcomes.ids[row] };
      }
      return null;
    } finally {
      session.close();
    }
  },
);
