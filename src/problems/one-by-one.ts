import type { NoOptimum, Recourse, RecourseSession } from "../model/problem.ts";
import { located } from "./linear/failure.ts";

/** The session of a solver that takes one outcome at a time. */
export function oneByOne(solve: (outcome: Float64Array) => Recourse | NoOptimum, close: () => void): RecourseSession {
  return {
    solve: async (outcomes, ids) =>
      outcomes.map((outcome, k) => {
        try {
          return solve(outcome);
        } catch (thrown) {
          throw ids ? located(thrown, `In outcome "${ids[k]}"`) : thrown;
        }
      }),
    close,
  };
}
