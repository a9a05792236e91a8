import { loadSolver } from "../../solver/highs/model.ts";
import { Resolver } from "../../solver/resolver.ts";
import { signOf } from "../../model/results.ts";
import type { Recourse, RecourseSession } from "../../model/problem.ts";
import type { Realisation } from "../../model/linear/realisation.ts";
import { SecondStage } from "./second-stage.ts";

/** `explain` makes each result's details from the second-stage values. */
export async function openRecourse(
  realisation: Realisation,
  decision: Float64Array,
  gap: number,
  explain?: (values: Float64Array) => Recourse["details"],
): Promise<RecourseSession> {
  const { sense, columns } = realisation.base;
  const whole = decision.map((value, j) => (columns.integer[j] ? Math.round(value) : value));
  const stage = new SecondStage(realisation, whole);
  const resolver = new Resolver(await loadSolver());
  const sign = signOf(sense);
  return {
    solve(outcome) {
      const answer = resolver.solve(stage.under(outcome), gap);
      if (answer.status === "infeasible" || answer.status === "unbounded") return { status: answer.status };
      if (!("values" in answer)) throw stage.failure();
      // Adding 0 turns -0 into 0.
      const recourse: Recourse = {
        status: answer.status === "optimal" ? "optimal" : "feasible",
        value: sign * answer.objective + 0,
        bound: sign * answer.bound + 0,
      };
      return explain ? { ...recourse, details: explain(stage.stated(answer.values)) } : recourse;
    },
    close: () => resolver.close(),
  };
}
