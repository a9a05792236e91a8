// Benders decomposition, which is the L-shaped method: cuts from the outcomes, on all the workers.
import type { Solved } from "../../model/problem.ts";
import { relativeGap, signOf } from "../../model/results.ts";
import { numericalTrouble } from "../../problems/linear/failure.ts";
import { Cancelled } from "../../task/deadline.ts";
import { UserError } from "../../task/errors.ts";
import type { Budget } from "../budget.ts";
import { extensive } from "../extensive/method.ts";
import type { Found, SolveMethod, SolveRequest } from "../method.ts";
import { OutOfTime } from "../whole.ts";
import { Decomposition } from "./decomposition.ts";
import { decompose, lShapedJobs } from "./l-shaped.ts";
import { openParts } from "./parts.ts";
import { layoutJob, planJob, suitability } from "./plan.ts";
import { probeJob } from "./probe.ts";
import { startsFrom, type Source } from "./starts.ts";

/** `auto` gives a decomposition this many passes over the outcomes, where the extensive form would fit or is small. */
const TRIAL_ROUNDS = { fits: 600, small: 60 };
/** With integers, it also hands over if the gap is still this wide when half of a limit is spent. */
const TRIAL_GAP = 0.05;

/** The better decision and the better bound of two solves. */
function merged(earlier: Solved, later: Found, gap: number): Found {
  const sign = signOf(later.sense);
  const { values, objective } = sign * earlier.objective < sign * later.objective ? earlier : later;
  const bound = sign * Math.min(Math.max(sign * earlier.bound, sign * later.bound), sign * objective);
  const proved = relativeGap(objective, bound) <= gap;
  return { ...later, values, objective, bound, status: proved ? "optimal" : later.status };
}

/** The extensive form takes over from the best decision so far. If it runs out of time, that stands. */
async function handOver(budget: Budget, request: SolveRequest, earlier: Found | undefined): Promise<Found> {
  try {
    const whole = await extensive.solve(budget, { ...request, auto: false }, earlier ? [earlier.values] : []);
    return earlier && whole.status !== "optimal" ? merged(earlier, whole, request.gap) : whole;
  } catch (thrown) {
    if (earlier && (thrown instanceof Cancelled || thrown instanceof OutOfTime))
      return { ...earlier, status: "time-limit" };
    throw thrown;
  }
}

function isFailing(
  { rounds, budget, layout: { shape }, state: { best, bound } }: Decomposition,
  mostRounds: number,
): boolean {
  const { task, work, timeLimit = Infinity, workLimit = Infinity } = budget;
  const isHalfSpent = 2 * work >= workLimit || 2 * task.seconds() >= timeLimit;
  // The extensive form of an LP has nothing to show until it ends.
  const isMip = shape.integerRecourse || shape.first.columns.integer.includes(1);
  const isFar = !best || relativeGap(best.value, bound) > TRIAL_GAP;
  return rounds >= mostRounds || (isMip && isHalfSpent && isFar && rounds > 0 && !budget.isLate);
}

const noDecision = (): UserError =>
  new UserError({
    reason:
      "The L-shaped method found no decision with a feasible second stage in every outcome. Its cuts cannot see " +
      "integer recourse unless the first stage is binary",
    hint: "Use `method: extensive`, give `method: l-shaped` a feasible decision in `needs`, or add a `soften` stage",
  });

/** Why a decomposition that had time and work left did not prove its decision. */
function shortfall({ bound }: Solved, provable: boolean): string[] {
  return [
    ...(Number.isFinite(bound) ? [] : ["The L-shaped method found no finite bound, so the problem may be unbounded"]),
    provable
      ? "Rounding errors stopped the L-shaped method short of the gap. Rescale the model, or ask for a wider gap"
      : "The L-shaped method cannot prove an optimum with integer recourse unless the first stage is binary. " +
        "The bound is that of the relaxed second stage",
  ];
}

async function solve(budget: Budget, request: SolveRequest, given: readonly Float64Array[]): Promise<Found> {
  const { subject, auto, gap } = request;
  const { sense, variables, fits, provable, meanStart, probe } = (await budget.task.run(planJob, subject)).output;
  const named = (solved: Solved): Found => ({
    ...solved,
    values: solved.values.slice(0, variables.length),
    sense,
    variables,
  });

  const probed =
    auto && probe
      ? await budget.run(probeJob, { ...request, workLimit: budget.share(0.5), start: given.at(0) })
      : undefined;
  if (probed === null) return handOver(budget, request, undefined);
  if (probed && probed.status !== "feasible") return named(probed);
  // Only samples need the layout. Other starts are found beside it, which also gets a second worker going.
  const sharing = budget.task.run(layoutJob, subject);
  const samples = provable ? [] : (await sharing).output.samples;
  const sources: Source[] = [...(probed ? [probed.values] : []), ...given, ...samples];
  const starts = await startsFrom(budget, subject, sources.length === 0 && meanStart ? ["mean"] : sources);
  const isTrial = auto && fits;
  const search: Decomposition = new Decomposition(budget, subject, (await sharing).output.layout, {
    gap,
    needsDecision: true,
    givesUp: () => isTrial && isFailing(search, TRIAL_ROUNDS[probed ? "small" : "fits"]),
  });
  const { solved, trouble } = await decompose(search, starts);
  // A solve that was cut short may be resumed.
  if (!budget.isLate) await search.keepBases([]);
  const own = solved && (probed ? merged(named(probed), named(solved), gap) : named(solved));
  const { rounds } = search;
  const isSpent = search.stopped && !search.goal.givesUp?.();
  if (own && (own.status !== "feasible" || isSpent)) return { ...own, rounds };

  // Short of a proof, a decomposition that could have given one was stopped by rounding errors.
  if (fits && (auto || provable)) {
    const found = await handOver(budget, request, own);
    const handedOver = "Rounding errors stopped the L-shaped method, so the extensive form finished the solve";
    return auto ? found : { ...found, rounds, warnings: search.wasLimited ? [] : [handedOver] };
  }
  if (!own) throw trouble ?? (provable ? numericalTrouble("the L-shaped method") : noDecision());
  const reasons = search.wasLimited ? [] : shortfall(own, provable);
  return { ...own, rounds, warnings: trouble ? [trouble.message, ...reasons] : reasons };
}

export const benders: SolveMethod = {
  name: "l-shaped",
  jobs: [...lShapedJobs, probeJob],
  refusal: ({ duals }) => (duals ? undefined : "A problem that your own program solves cannot be decomposed"),
  suits: async ({ duals }, subject, context) =>
    !!duals?.preferred && suitability(await openParts(subject, context)).decompose,
  solve,
};
