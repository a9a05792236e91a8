import { located } from "./linear/failure.ts";
import type { BatchSession, Host, RecourseSession, TwoStageProblem } from "../model/problem.ts";

export function inBatches(session: RecourseSession): BatchSession {
  return {
    solve: async (outcomes, ids) =>
      outcomes.map((outcome, k) => {
        try {
          return session.solve(outcome);
        } catch (thrown) {
          throw ids ? located(thrown, `In outcome "${ids[k]}"`) : thrown;
        }
      }),
    close: () => session.close(),
  };
}

/** The second stage of any kind of problem. Ask about as many outcomes at a time as possible. */
export async function openBatches(
  problem: TwoStageProblem,
  decision: Float64Array,
  variables: readonly string[],
  gap: number,
  host: Host,
): Promise<BatchSession> {
  return (
    problem.batches?.(decision, variables, gap, host) ?? inBatches(await problem.recourse(decision, variables, gap))
  );
}
