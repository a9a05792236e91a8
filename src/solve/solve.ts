// The choice between the ways of solving a problem over its outcomes.
import type { Decision } from "../model/results.ts";
import { openProblem } from "../problems/open.ts";
import { UserError } from "../task/errors.ts";
import { defineJob, type Job } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import { benders } from "./benders/method.ts";
import { extensive } from "./extensive/method.ts";
import { groups } from "./groups/method.ts";
import type { Coordinator, Found, SolveMethod, SolveRequest, Subject } from "./method.ts";

/** `auto` takes the first that suits the problem. */
const methods: readonly SolveMethod[] = [groups, benders, extensive];

export const methodNames: readonly string[] = ["auto", ...methods.map(({ name }) => name).sort()];

const chooseJob = defineJob<{ subject: Subject; method: string }, { chosen: number; defaultGap: number }>(
  "solve/choose",
  async ({ subject, method: asked }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    for (const [chosen, method] of methods.entries()) {
      const reason = method.refusal?.(problem);
      if (reason && method.name === asked) throw new UserError({ reason, hint: "Leave out `method`" });
      if (asked === "auto" ? !reason && (await method.suits(problem, subject, context)) : method.name === asked) {
        return { chosen, defaultGap: problem.defaultGap.solve };
      }
    }
    throw new Error(`no method is called "${asked}"`);
  },
);

/** A stage that calls `findDecision` lists these among its jobs. */
export const solveJobs: readonly Job[] = [chooseJob, ...methods.flatMap(({ jobs }) => jobs)];

/** The best decision over the outcomes. Without a `gap`, the problem's own default applies. */
export async function findDecision(
  task: Coordinator,
  { subject, method, gap, ...limits }: Omit<SolveRequest, "auto" | "gap"> & { method: string; gap?: number },
  starts: readonly Ref<Decision>[],
): Promise<Found> {
  const { chosen, defaultGap } = (await task.run(chooseJob, { subject, method })).output;
  return methods[chosen].solve(task, { subject, auto: method === "auto", gap: gap ?? defaultGap, ...limits }, starts);
}
