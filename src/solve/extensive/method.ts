// All the outcomes in one model on one worker. Under `auto`, a problem with a solver of its own uses that.
import { openProblem } from "../../problems/open.ts";
import { defineJob } from "../../task/job.ts";
import { beforeDeadline, overrunOf } from "../deadline.ts";
import type { Coordinator, Found, SolveMethod, SolveRequest } from "../method.ts";
import { solveProblem } from "../whole.ts";

/** `spent` seconds of the time limit are gone when the job starts. */
const wholeJob = defineJob<SolveRequest & { spent: number }, Found>(
  "solve/whole",
  async ({ subject, auto, spent, ...limits }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const solved = await solveProblem(
      problem,
      await context.load(subject.outcomes),
      {
        ...limits,
        host: context,
        method: auto ? "auto" : "extensive",
        progress: (progress) => context.progress(progress),
      },
      spent,
    );
    return { ...solved, sense: problem.sense, variables: problem.variables };
  },
);

/** Whether the solve is one model in the solver. It leaves the problem loaded on the worker. */
const isModelJob = defineJob<SolveRequest, boolean>("solve/is-model", async ({ subject, auto }, context) => {
  const { duals } = openProblem(await context.load(subject.problem));
  await context.load(subject.outcomes);
  return !!duals && (duals.preferred || !auto);
});

/** The time limit is on the task's clock, so what another method has used of it counts. */
async function solve(task: Coordinator, request: SolveRequest): Promise<Found> {
  const { timeLimit } = request;
  if (timeLimit === undefined) return (await task.run(wholeJob, { ...request, spent: 0 })).output;
  const { output: isModel } = await task.run(isModelJob, request);
  // Starting a worker does not use up a short limit.
  const spent = Math.max(task.seconds() - overrunOf(timeLimit) / 4, 0);
  const solving = task.run(wholeJob, { ...request, spent });
  // A problem's own solver keeps its own time, and to cut it off would lose its decision.
  return (await (isModel ? beforeDeadline(task, timeLimit, solving) : solving)).output;
}

export const extensive: SolveMethod = {
  name: "extensive",
  jobs: [isModelJob, wholeJob],
  suits: async () => true,
  solve,
};
