// All the outcomes in one model on one worker. Under `auto`, a problem with a solver of its own uses that.
import { openProblem } from "../../problems/open.ts";
import { defineJob } from "../../task/job.ts";
import type { Found, SolveMethod, SolveRequest } from "../method.ts";
import { solveProblem } from "../whole.ts";

const wholeJob = defineJob<SolveRequest, Found>("solve/whole", async ({ subject, auto, ...limits }, context) => {
  const problem = openProblem(await context.load(subject.problem));
  const solved = await solveProblem(problem, await context.load(subject.outcomes), {
    ...limits,
    host: context,
    method: auto ? "auto" : "extensive",
    progress: (progress) => context.progress(progress),
  });
  return { ...solved, sense: problem.sense, variables: problem.variables };
});

export const extensive: SolveMethod = {
  name: "extensive",
  jobs: [wholeJob],
  suits: async () => true,
  solve: async (task, request) => (await task.run(wholeJob, request)).output,
};
