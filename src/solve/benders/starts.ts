// Decisions to begin from: those that are given, and the best for a few outcomes.
import { extensiveForm } from "../../model/linear/extensive.ts";
import { expectedValue } from "../../model/expected-value.ts";
import { subset, type Outcomes } from "../../model/outcomes.ts";
import { total } from "../../math/statistics.ts";
import { loadSolver } from "../../solver/load.ts";
import type { LinearProgram } from "../../solver/program.ts";
import { solveProgram } from "../../solver/solve.ts";
import type { Ref } from "../../task/ref.ts";
import { meteredJob, type Budget } from "../budget.ts";
import type { Subject } from "../method.ts";
import { openParts, pointOf, type Parts } from "./parts.ts";
import type { Sample } from "./plan.ts";

function meanProblem({ realisation, outcomes }: Parts, ref: Ref<Outcomes>): LinearProgram {
  const probabilities = Float64Array.of(total(outcomes.probabilities));
  const mean = { ...expectedValue(outcomes, ref, "none").scenario, probabilities };
  const program = extensiveForm(realisation, mean, () => undefined);
  // Whole numbers seldom meet a mean right-hand side.
  program.columns.integer.fill(0, realisation.firstColumns);
  return program;
}

function sampleProblem({ realisation, outcomes }: Parts, { rows, weights }: Sample): LinearProgram {
  const few = subset(outcomes, new Map(Array.from(rows, (row, k) => [row, weights[k]])));
  return extensiveForm(realisation, few, () => undefined);
}

/** The first stage with a decision's variables fixed. Its other columns follow from those. */
function completion({ shape: { first } }: Parts, values: Float64Array): LinearProgram {
  const fixed = (bounds: Float64Array): Float64Array => bounds.map((bound, j) => values[j] ?? bound);
  return {
    ...first,
    columns: { ...first.columns, lower: fixed(first.columns.lower), upper: fixed(first.columns.upper) },
  };
}

/** A decision's values, or the outcomes to find one for. */
export type Source = Float64Array | Sample | "mean";

/** All the first-stage columns of a start, if there is one. It is only a guess, so its search is short. */
export const startJob = meteredJob<
  { subject: Subject; source: Source; workLimit?: number; timeShare: number },
  { point?: Float64Array; late?: boolean }
>(
  "solve/start",
  async ({ subject, source, workLimit, timeShare }, context) => {
    const parts = await openParts(subject, context);
    const { first } = parts.shape;
    const isGiven = source instanceof Float64Array;
    if (isGiven && source.length === first.columns.cost.length) return { point: pointOf(first, source, true) };
    if (source === "mean" && !parts.outcomes.probabilities.some(Boolean)) return {};
    const program = isGiven
      ? completion(parts, source)
      : source === "mean"
        ? meanProblem(parts, subject.outcomes)
        : sampleProblem(parts, source);
    const answer = solveProgram(await loadSolver(), program, {
      gap: 0.01,
      timeLimit: isGiven ? undefined : Math.max(timeShare * context.timeLeft(), timeShare),
      workLimit,
      options: { lean: true, nodeLimit: 50 },
    });
    const late = answer.status === "time-limit" || answer.status === "out-of-time";
    return { point: "values" in answer ? pointOf(first, answer.values, true) : undefined, late };
  },
  ({ late }) => !!late,
);

/** Half of the budget is kept for evaluating them. */
export async function startsFrom(
  budget: Budget,
  subject: Subject,
  sources: readonly Source[],
): Promise<Float64Array[]> {
  const timeShare = 0.5 / sources.length;
  const limits = { timeShare, workLimit: budget.share(timeShare) };
  const found = await Promise.all(sources.map((source) => budget.run(startJob, { subject, source, ...limits })));
  return found.flatMap(({ point }) => (point ? [point] : []));
}
