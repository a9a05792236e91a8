// All the outcomes in one model on one worker. Under `auto`, a problem with a solver of its own uses that.
import { openProblem } from "../../problems/open.ts";
import { meteredJob, type Budget, type Limits } from "../budget.ts";
import type { Found, SolveMethod, SolveRequest } from "../method.ts";
import { LEAST_TIME, OutOfTime, solveProblem } from "../whole.ts";

/** Starting a worker does not use up a short time limit: so many seconds of it are given back. */
const START_UP = 0.5;

const wholeJob = meteredJob<SolveRequest & Limits & { start?: Float64Array }, Found | null>(
  "solve/whole",
  async ({ subject, auto, timeLimit: stated, ...settings }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const outcomes = await context.load(subject.outcomes);
    const left = context.timeLeft();
    const timeLimit = stated ? Math.min(stated, left + START_UP) : Math.max(left, LEAST_TIME);
    const solved = await solveProblem(problem, outcomes, {
      ...settings,
      ...(timeLimit < Infinity && { timeLimit }),
      host: context,
      method: auto ? "auto" : "extensive",
      progress: (progress) => context.progress(progress),
    });
    return solved ? { ...solved, sense: problem.sense, variables: problem.variables } : null;
  },
  (found) => !found || found.status === "time-limit",
);

async function solve(budget: Budget, request: SolveRequest, starts: readonly Float64Array[]): Promise<Found> {
  const limits = { timeLimit: budget.timeLimit, workLimit: budget.share(1) };
  const found = await budget.run(wholeJob, { ...request, ...limits, start: starts.at(0) });
  if (!found) throw new OutOfTime(budget.timeLimit);
  return found;
}

export const extensive: SolveMethod = { name: "extensive", jobs: [wholeJob], suits: async () => true, solve };
