// The choice between the ways of solving a problem over its outcomes.
import type { Decision } from "../model/results.ts";
import { openProblem } from "../problems/open.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { UserError } from "../task/errors.ts";
import { defineJob, type Job } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import { benders } from "./benders/method.ts";
import { Budget, type Limits } from "./budget.ts";
import { segments } from "./chronological/method.ts";
import { extensive } from "./extensive/method.ts";
import { givenJob, givenStarts } from "./given.ts";
import { groups } from "./groups/method.ts";
import type { Found, SolveMethod, Subject } from "./method.ts";
import { OutOfTime } from "./whole.ts";

/** `auto` takes the first that suits the problem. */
const methods: readonly SolveMethod[] = [segments, groups, benders, extensive];

export const methodNames: readonly string[] = ["auto", ...methods.map(({ name }) => name).sort()];

const chooseJob = defineJob<
  { subject: Subject; method: string },
  { chosen: number; defaultGap: number; decomposes: boolean }
>("solve/choose", async ({ subject, method: asked }, context) => {
  const problem = openProblem(await context.load(subject.problem));
  for (const [chosen, method] of methods.entries()) {
    const reason = method.refusal?.(problem);
    if (reason && method.name === asked) throw new UserError({ reason, hint: "Leave out `method`" });
    if (asked === "auto" ? !reason && (await method.suits(problem, subject, context)) : method.name === asked) {
      return { chosen, defaultGap: problem.defaultGap.solve, decomposes: !!problem.duals };
    }
  }
  throw new Error(`no method is called "${asked}"`);
});

/** A stage that calls `findDecision` lists these among its jobs. */
export const solveJobs: readonly Job[] = [chooseJob, givenJob, ...methods.flatMap(({ jobs }) => jobs)];

const WAITED = "The solve ran past its time limit, because it had no feasible decision to return until then";

/** The best decision over the outcomes. Without a `gap`, the problem's own default applies. */
export async function findDecision(
  task: CoordinatingTask<unknown, unknown>,
  { subject, method, gap, ...limits }: Limits & { subject: Subject; method: string; gap?: number },
  decisions: readonly Ref<Decision>[],
): Promise<Found & { readonly work: number }> {
  const budget = new Budget(task, limits);
  const { chosen, defaultGap, decomposes } = (await task.run(chooseJob, { subject, method })).output;
  const { starts, warnings } = await givenStarts(task, subject.problem, decisions);
  const request = { subject, auto: method === "auto", gap: gap ?? defaultGap };
  const found = await methods[chosen].solve(budget, request, starts).catch((thrown: unknown) => {
    // Decomposition is the quickest way to some feasible decision.
    if (thrown instanceof OutOfTime && decomposes) return benders.solve(budget, { ...request, auto: false }, starts);
    throw thrown;
  });
  budget.secure();
  warnings.push(...(found.warnings ?? []), ...(budget.waited && found.status === "time-limit" ? [WAITED] : []));
  return { ...found, warnings, work: budget.work };
}
