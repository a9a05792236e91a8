// The decisions that a solve is given to start from.
import type { Decision, ProblemData } from "../model/results.ts";
import { openProblem } from "../problems/open.ts";
import type { CoordinatingTask } from "../task/define.ts";
import { defineJob } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";

/** A decision's values in the order of the problem's variables, or why it is no start, as the rest of a sentence. */
export const givenJob = defineJob<{ problem: Ref<ProblemData>; decision: Ref<Decision> }, Float64Array | string>(
  "solve/given",
  async (input, context) => {
    const problem = openProblem(await context.load(input.problem));
    const decision = await context.load(input.decision);
    const valueOf = new Map(decision.variables.map((name, j) => [name, decision.values[j]]));
    const values = Float64Array.from(problem.variables, (name) => valueOf.get(name) ?? NaN);
    if (valueOf.size !== values.length || values.includes(NaN)) return "has other variables than the problem";
    const violation = problem.check(values);
    return violation ? `breaks the first stage: ${violation.reason}` : values;
  },
);

export async function givenStarts(
  task: CoordinatingTask<unknown, unknown>,
  problem: Ref<ProblemData>,
  decisions: readonly Ref<Decision>[],
): Promise<{ starts: Float64Array[]; warnings: string[] }> {
  const given = await Promise.all(
    decisions.map(async (decision) => (await task.run(givenJob, { problem, decision })).output),
  );
  return {
    starts: given.filter((output) => typeof output !== "string"),
    warnings: given.flatMap((output, k) =>
      typeof output === "string" ? [`The decision from ${task.origin(decisions[k])} is no start: it ${output}`] : [],
    ),
  };
}
