// A problem whose objective is mean-CVaR. Its first stage and its recourse are those of the problem that it wraps.
import type { TwoStageProblem } from "../model/problem.ts";
import type { ProblemData } from "../model/results.ts";
import { aversion, type Risk } from "../model/risk.ts";
import { UserError } from "../task/errors.ts";
import type { JobContext } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";

export interface RiskProblem extends ProblemData {
  readonly type: "risk";
  readonly risk: Risk;
  /** The risk-neutral problem, and where it is stored. It is never a `RiskProblem` itself. */
  readonly base: ProblemData;
  readonly neutral: Ref<ProblemData>;
}

export const isRisk = (data: ProblemData): data is RiskProblem => data.type === "risk";

export const riskOf = (data: ProblemData): Risk | undefined => (isRisk(data) ? data.risk : undefined);

/** The problem without any risk measure. */
export async function loadNeutral(
  reader: Pick<JobContext, "load">,
  ref: Ref<ProblemData>,
): Promise<Pick<RiskProblem, "base" | "neutral">> {
  const data = await reader.load(ref);
  return isRisk(data) ? { base: data.base, neutral: data.neutral } : { base: data, neutral: ref };
}

/** For stages that make one problem from another, and would lose its measure. */
export function requireNeutral(data: ProblemData | undefined, stage: string): void {
  if (!data || !isRisk(data)) return;
  throw new UserError({
    reason: `\`${stage}\` cannot take a problem that has a risk measure`,
    hint: `Give \`${stage}\` the plain problem, and put the \`risk\` stage after it`,
  });
}

export function openRisk(data: ProblemData, open: (base: ProblemData) => TwoStageProblem): TwoStageProblem | undefined {
  if (!isRisk(data)) return undefined;
  const base = open(data.base);
  const [tilted, relax] = [base.tilted?.bind(base), base.relax?.bind(base)];
  const risk = aversion(data.risk);
  return {
    ...base,
    risk: data.risk,
    originals: [...base.originals, data.neutral],
    solve: (outcomes, settings) => base.solve(outcomes, { risk, ...settings }),
    tilted: tilted && ((shift): RiskProblem => ({ ...data, base: tilted(shift) })),
    relax: relax && ((outcomes, settings, start) => relax(outcomes, { risk, ...settings }, start)),
  };
}
