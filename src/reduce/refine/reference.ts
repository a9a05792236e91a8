import { openProblem } from "../../problems/open.ts";
import { decisionKind, signOf, type Costs, type Decision } from "../../model/results.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";

/** How many of the pool's best decisions are blended. */
const BLENDED = 8;

/** Each of them hedges against other outcomes, so their mean falls short of each hedge. This makes up for it. */
const MARGIN = 1.4;

/**
 * A well-hedged decision, to tell which outcomes are worth coping with: the mean of the pool's best, with a margin if
 * the first stage allows one. Where it does not allow the mean either, as with integers, it is the best of the pool.
 */
export const referenceJob = defineJob<readonly Ref<Costs>[], Ref<Decision>>(
  "refine/reference",
  async (refs, context) => {
    const pool = await Promise.all(refs.map((ref) => context.load(ref)));
    const best = pool.sort((a, b) => signOf(a.sense) * (a.objective - b.objective)).slice(0, BLENDED);
    const decisions = await Promise.all(best.map(({ decision }) => context.load(decision)));
    const [first] = decisions;
    const problem = openProblem(await context.load(first.problem));
    if (problem.opaque) return best[0].decision;
    const mean = first.values.map((_, j) => decisions.reduce((sum, { values }) => sum + values[j], 0) / best.length);
    const values = [mean.map((value) => MARGIN * value), mean].find((blend) => !problem.check(blend));
    return values ? context.save(decisionKind, { ...first, values }) : best[0].decision;
  },
);
