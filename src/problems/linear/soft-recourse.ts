import type { RecourseSession } from "../../model/problem.ts";
import { realisationOf } from "../../model/linear/realisation.ts";
import { openRecourse } from "./recourse.ts";
import type { SoftProblem } from "./soften.ts";

/** A slack below the solver's feasibility tolerance is no violation. */
const TOLERANCE = 1e-6;

/** Recourse with each outcome's violation. */
export function openSoftRecourse(
  problem: SoftProblem,
  decision: Float64Array,
  variables: readonly string[],
  gap: number,
): Promise<RecourseSession> {
  return openRecourse(realisationOf(problem, variables), decision, gap, (values) => {
    const slacks = values.subarray(values.length - problem.slacks);
    const violation = slacks.reduce((sum, slack) => (slack > TOLERANCE ? sum + slack : sum), 0);
    return { violation, violated: violation > 0 ? 1 : 0 };
  });
}
