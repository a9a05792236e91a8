import { oneByOne } from "../one-by-one.ts";
import { loadSolver } from "../../solver/load.ts";
import { Resolver } from "../../solver/resolver.ts";
import { signOf } from "../../model/results.ts";
import type { Recourse, RecourseSession } from "../../model/problem.ts";
import type { Realisation } from "../../model/linear/realisation.ts";
import { SecondStage } from "./second-stage.ts";

/** A slack below the solver's feasibility tolerance is no violation. */
const TOLERANCE = 1e-6;

function violationIn(slacks: Float64Array): Recourse["details"] {
  const violation = slacks.reduce((sum, slack) => (slack > TOLERANCE ? sum + slack : sum), 0);
  return { violation, violated: violation > 0 ? 1 : 0 };
}

export async function openRecourse(
  realisation: Realisation,
  decision: Float64Array,
  gap: number,
  workLimit?: number,
): Promise<RecourseSession> {
  const { sense, columns } = realisation.base;
  const whole = decision.map((value, j) => (columns.integer[j] ? Math.round(value) : value));
  const stage = new SecondStage(realisation, whole);
  const resolver = new Resolver(await loadSolver());
  const sign = signOf(sense);
  const { slacks } = realisation.problem;
  return oneByOne(
    (outcome) => {
      const answer = resolver.solve(stage.under(outcome), gap, undefined, workLimit);
      if (answer.status === "infeasible" || answer.status === "unbounded") return { status: answer.status };
      if (!("values" in answer)) throw stage.failure();
      // Adding 0 turns -0 into 0.
      const recourse: Recourse = {
        status: answer.status === "optimal" ? "optimal" : "feasible",
        value: sign * answer.objective + 0,
        bound: sign * answer.bound + 0,
      };
      if (slacks === undefined) return recourse;
      return { ...recourse, details: violationIn(stage.stated(answer.values).subarray(answer.values.length - slacks)) };
    },
    () => resolver.close(),
  );
}
