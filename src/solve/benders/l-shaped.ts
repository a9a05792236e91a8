// The L-shaped method (Van Slyke and Wets, 1969), from its starts to its verdict.
//
// 1. It begins at the given starts, or else at the best decision for the mean outcome (starts.ts).
// 2. Similar outcomes share a cut (plan.ts). Many groups take fewer rounds, but need a screened master (screening.ts).
// 3. The relaxation is solved in a trust region, and the same master problem without the box gives the bound
//    (trust-region.ts). Without integers this is the whole method.
// 4. The integer master problem proposes candidates, which get LP cuts first and integer cuts last (candidates.ts).
import type { NoOptimum, Solved } from "../../model/problem.ts";
import { openProblem } from "../../problems/open.ts";
import { ABSOLUTE_GAP, unscaled } from "../../solver/answer.ts";
import { Cancelled } from "../../task/deadline.ts";
import { findingOf } from "../../task/errors.ts";
import { defineJob, type Job } from "../../task/job.ts";
import type { Budget } from "../budget.ts";
import type { Subject } from "../method.ts";
import { explain } from "../whole.ts";
import { MasterCandidates } from "./candidates.ts";
import type { Decomposition } from "./decomposition.ts";
import { candidateJob, stepJob } from "./master.ts";
import { pointOf } from "./parts.ts";
import { layoutJob, planJob } from "./plan.ts";
import { startJob } from "./starts.ts";
import { batchJob, optimalityCutsJob, recourseJob } from "./subproblems.ts";
import { descend } from "./trust-region.ts";

/** With integers the relaxation only supplies first cuts and a bound, so it is not solved exactly. That of general integers is much nearer to the optimum than that of binaries. */
const RELAXATION_GAP = { binary: 0.01, general: 1e-4 };
/** The cuts that bind in the last so many steps are those near the relaxation's optimum. */
const NEAR_STEPS = 2;

async function explore(search: Decomposition, starts: readonly Float64Array[]): Promise<void> {
  const { first, binary, integerRecourse } = search.layout.shape;
  const { lower, upper, integer } = first.columns;
  const linear = !integerRecourse && !integer.includes(1);
  const candidates = new MasterCandidates(search);
  const distinct = [...new Map(starts.map((point) => [point.join(), point])).values()];
  for (const point of distinct) if (candidates.estimate(point) === -Infinity) await candidates.test(point);
  const ranked = distinct
    .map((point) => ({ point, value: candidates.estimate(point) }))
    .sort((a, b) => a.value - b.value || 0);
  // Whoever can do without a decision gets the cheap bound before any dear evaluation.
  if (search.goal.needsDecision) for (const { point } of ranked) if (!search.stopped) await candidates.settle(point);
  // No decision gets the same test twice, so its cuts must last.
  if (!linear) search.pool.pin();

  if (!search.state.core) {
    const start = ranked.at(0) ?? { point: pointOf(first, new Float64Array(lower.length), false), value: Infinity };
    const least = await descend(
      search,
      start,
      linear ? search.gap : Math.max(search.gap, RELAXATION_GAP[binary ? "binary" : "general"]),
    );
    if (search.stopped || (linear && !search.unbounded)) return;
    // Every node of an integer master problem pays for every cut, and general integers stay near the relaxation's optimum.
    if (!binary && search.state.bound > -Infinity) search.pool.prune(NEAR_STEPS);
    // The relaxation's best point often lies on a face, and the middle of the bounds may be infeasible.
    search.state.core = least.map((at, j) =>
      upper[j] - lower[j] === 1 ? 0.9 * at + 0.05 * (lower[j] + upper[j]) : at,
    );
  }
  await candidates.close();
}

function verdict(search: Decomposition): Solved | NoOptimum | undefined {
  const { best, bound: claimed } = search.state;
  if (!best) return claimed === Infinity ? { status: "infeasible" } : undefined;
  if (search.unbounded) return { status: "unbounded" };
  // No master problem is infeasible beside a feasible decision, except by rounding.
  if (claimed === Infinity) return undefined;
  const bound = Math.min(claimed, best.value);
  const proved = search.over || best.value - bound <= ABSOLUTE_GAP;
  return {
    status: proved ? "optimal" : search.budget.isLate ? "time-limit" : "feasible",
    values: best.point,
    ...unscaled({ objective: best.value, bound }, search.layout.shape.scale),
  };
}

const explainJob = defineJob<{ subject: Subject; result: NoOptimum; workLimit?: number }, never>(
  "solve/explain",
  async ({ subject, result, workLimit }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const settings = { host: context, method: "auto", gap: 0, timeLimit: context.timeLeft(), workLimit } as const;
    throw await explain(problem, await context.load(subject.outcomes), result, settings);
  },
  // It never has an output, but only a job that says this is told of the deadline.
  () => false,
);

export const lShapedJobs: readonly Job[] = [
  planJob,
  layoutJob,
  startJob,
  optimalityCutsJob,
  batchJob,
  recourseJob,
  stepJob,
  candidateJob,
  explainJob,
];

/**
 * Goes on until the gap is closed or the budget is spent. It throws if the problem is infeasible or unbounded.
 * `trouble` is the numerical failure that ended it, if one did.
 */
export async function decompose(
  search: Decomposition,
  starts: readonly Float64Array[],
  unlimited: Pick<Budget["task"], "run"> = search.budget.task,
): Promise<{ solved?: Solved; trouble?: Error }> {
  let trouble: Error | undefined;
  try {
    await explore(search, starts);
  } catch (thrown) {
    // What was proved before the solver lost its way still holds.
    if (thrown instanceof Error && findingOf(thrown) === "numerical") trouble = thrown;
    else if (!(thrown instanceof Cancelled && search.hasResult)) throw thrown;
  }
  const result = verdict(search);
  if (!result || "values" in result) return { solved: result, trouble };
  const { subject, budget } = search;
  return (await unlimited.run(explainJob, { subject, result, workLimit: budget.share(1) })).output;
}
