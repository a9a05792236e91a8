// A decision's costs under a risk measure, from those without one. The recourse is the same, so it is solved once.
import { total } from "../math/statistics.ts";
import { decisionKind, signOf, type Costs, type Decision, type ProblemData } from "../model/results.ts";
import { measured, tailOf, type Risk } from "../model/risk.ts";
import { openProblem } from "../problems/open.ts";
import { isRisk, loadNeutral } from "../problems/risk.ts";
import { defineJob } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";

interface Pair {
  readonly problem: Ref<ProblemData>;
  readonly decision: Ref<Decision>;
}

/**
 * The problem and the decision without their risk measures, and the problem's measure. It is null if neither has one,
 * or if the decision is for another problem, which its evaluation then says.
 */
export const neutralJob = defineJob<Pair, (Pair & { risk?: Risk }) | null>(
  "evaluate/neutral",
  async (pair, context) => {
    const [data, decision] = [await context.load(pair.problem), await context.load(pair.decision)];
    if (!isRisk(data) && decision.problem.hash === pair.problem.hash) return null;
    const { neutral: problem, base } = await loadNeutral(context, pair.problem);
    const { neutral: madeFor } = await loadNeutral(context, decision.problem);
    if (!isRisk(data) && madeFor.hash === decision.problem.hash) return null;
    const opened = openProblem(base);
    if (![problem, ...opened.originals].some(({ hash }) => hash === madeFor.hash) || opened.check(decision.values)) {
      return null;
    }
    const plain = await context.save(decisionKind, { ...decision, problem: madeFor });
    return { problem, decision: plain, ...(isRisk(data) && { risk: data.risk }) };
  },
);

export function underRisk(costs: Costs, risk: Risk | undefined, probabilities: Float64Array): Costs {
  if (!risk) return costs;
  const over = (values: Float64Array): number =>
    costs.firstStage + measured(risk, values, probabilities, signOf(costs.sense));
  return { ...costs, objective: over(costs.recourse), bound: over(costs.bounds), risk };
}

/** Of the total cost. */
export function riskFigures(
  { firstStage, recourse, sense }: Costs,
  level: number,
  probabilities: Float64Array,
): Record<"mean" | "cvar" | "value-at-risk", number> {
  const sign = signOf(sense);
  return {
    mean: firstStage + measured(undefined, recourse, probabilities),
    cvar: firstStage + measured({ level, weight: 1 }, recourse, probabilities, sign),
    "value-at-risk": firstStage + total(probabilities) * tailOf(level, recourse, probabilities, sign).threshold,
  };
}
