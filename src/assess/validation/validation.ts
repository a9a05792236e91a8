import type { Costs, Decision, Sense, SolveStatus } from "../../model/results.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { bias, type RecourseDeviation, recourseDeviation, type Spread, spread } from "../../math/statistics.ts";
import { isSameMeasure, thinTail } from "../../model/risk.ts";
import { defineKind, type Ref } from "../../task/ref.ts";
import { bestOf, gapOf, isTie } from "../../model/ranking.ts";
import type { Context, WithWarnings, Steps, ValidatingTask } from "./context.ts";
import { type Fit, fitOf } from "./fit.ts";
import { checkUnseen, type HeldOut, holdOutFigures } from "./hold-out.ts";
import { excess, type Optimum, optimumOf } from "./optimum.ts";
import { gatheredTrials } from "./gathered.ts";
import { loadAll, type Loaded, same, type Trial } from "../trials.ts";
import { type GapInterval, gapInterval, replicate } from "./replications.ts";

interface InSample extends Fit {
  readonly scenarios: Ref<Outcomes>;
  readonly size: number;
  readonly objective: number;
  readonly status: SolveStatus;
  readonly bias: number;
  readonly relativeBias: number | null;
}

interface Regret {
  /** To the best known decision, and that over the size of its objective. */
  readonly absolute: number;
  readonly relative: number | null;
  readonly tie: boolean;
  /** To the proven bound. */
  readonly atMost: number | null;
}

export interface ValidatedSet {
  readonly decision: Ref<Decision>;
  readonly costs: Ref<Costs>;
  readonly outOfSample: number;
  /** Null for a decision that was not solved for. */
  readonly inSample: InSample | null;
  readonly regret: Regret;
  /** Present when replications were asked for. */
  readonly gap?: GapInterval;
  /** Present when there is a hold-out, and null for a decision that is infeasible on it. */
  readonly heldOut?: HeldOut | null;
}

/** How well scenario sets, and the decisions that they lead to, hold up on the same outcomes. */
export interface Validation {
  readonly sense: Sense;
  readonly outcomes: Ref<Outcomes>;
  readonly sets: readonly ValidatedSet[];
  readonly best: number;
  /** The position of the first set that reaches `best`. */
  readonly bestSet: number;
  readonly inSample: Spread;
  readonly outOfSample: Spread;
  /** Means over the sets. */
  readonly bias: number | null;
  readonly relativeBias: number | null;
  readonly recourseDeviation: RecourseDeviation | null;
  readonly optimum: Optimum;
  /** What transport distances are measured between. */
  readonly space: "input" | "features";
  readonly confidence: number;
  readonly replications: number;
}

export const validationKind = defineKind<Validation>("validation");

/** One evaluation on the data for each different decision in `needs`. */
async function knownCosts({ task, trials, data }: Context): Promise<WithWarnings<Loaded<Costs>[]>> {
  const known = new Map(trials.map(({ costs }) => [costs.value.decision.hash, costs]));
  let foreign = 0;
  for (const costs of await loadAll(task, task.inputs.everyCosts)) {
    const { decision, outcomes } = costs.value;
    if (known.has(decision.hash)) continue;
    const { problem } = await task.load(decision);
    const alike = same(problem, task.inputs.problem) && isSameMeasure(costs.value.risk, trials[0].costs.value.risk);
    if (alike && same(outcomes, data)) known.set(decision.hash, costs);
    else foreign++;
  }
  const warning = `Costs in \`needs\` that are for another problem or other outcomes are left out: ${foreign} of them`;
  return { value: [...known.values()], warnings: foreign > 0 ? [warning] : [] };
}

async function inSampleOf(
  context: Context,
  known: readonly Loaded<Costs>[],
  s: number,
): Promise<WithWarnings<InSample | null>> {
  const { costs, solution } = context.trials[s];
  if (!solution) return { value: null, warnings: [] };
  const { outcomes: scenarios, objective, status } = solution.value;
  const size = (await context.task.load(scenarios)).ids.length;
  const { absolute, relative } = bias(objective, costs.value.objective);
  const { value: fit, warnings } = await fitOf(context, scenarios, known, `set ${s + 1}`);
  return { value: { scenarios, size, objective, status, bias: absolute, relativeBias: relative, ...fit }, warnings };
}

function regretOf({ costs, solution }: Trial, { bestKnown, bound }: Optimum): Regret {
  const { sense, objective } = costs.value;
  const absolute = excess(sense, objective, bestKnown.objective);
  // A solve that was allowed a gap may lose that much through no fault of its set. One that gave up excuses nothing.
  const allowed = solution?.value.status === "optimal" ? gapOf(solution.value) : 0;
  return {
    absolute,
    relative: bestKnown.objective === 0 ? null : absolute / Math.abs(bestKnown.objective),
    tie: isTie(costs.value, bestKnown) || absolute <= allowed,
    atMost: bound === null ? null : excess(sense, objective, bound),
  };
}

/** The mean of a figure over the sets, or null if any of them lacks it. */
export function meanOfAll(figures: readonly (number | null | undefined)[]): number | null {
  const given = figures.flatMap((figure) => figure ?? []);
  return given.length === figures.length ? spread(given).mean : null;
}

export async function validate(task: ValidatingTask, steps: Steps): Promise<WithWarnings<Validation>> {
  const { inputs, options } = task;
  const trials = await gatheredTrials(task);
  const evaluated = trials.map(({ costs }) => costs.value);
  const { sense, outcomes: data } = evaluated[0];
  const context = { task, steps, trials, sense, data };
  const bestSet = evaluated.indexOf(bestOf(sense, evaluated));
  const holdOut = inputs.holdOut && (await task.load(inputs.holdOut));
  const leaks = holdOut ? await checkUnseen(context, holdOut) : [];
  const known = await knownCosts(context);
  const pool = known.value.map(({ value }) => value);
  const { probabilities } = await task.load(data);
  const draws = new Float64Array(options.replications === undefined ? 0 : options["replication-size"]).fill(1);
  const thin = draws.length > 0 ? thinTail(evaluated[0].risk, draws, "draws of a replication") : [];

  const [fits, optimum, replications, heldOut] = await Promise.all([
    Promise.all(trials.map((_, s) => inSampleOf(context, known.value, s))),
    optimumOf(context, known.value),
    options.replications === undefined ? undefined : replicate(context, options.replications),
    holdOut && holdOutFigures(context, holdOut, bestSet),
  ]);
  const sets = trials.map((trial, s): ValidatedSet => ({
    decision: evaluated[s].decision,
    costs: trial.costs.ref,
    outOfSample: evaluated[s].objective,
    inSample: fits[s].value,
    regret: regretOf(trial, optimum.value),
    ...(replications && { gap: gapInterval(evaluated[s], replications, options.confidence, probabilities) }),
    ...(heldOut && { heldOut: heldOut.value[s] }),
  }));
  const solved = sets.flatMap(({ inSample }) => inSample ?? []);
  // Several sets that all lead to one decision have a deviation, of 0.
  const recourse = (pool.length > 1 ? pool : evaluated).map((costs) => costs.recourse);
  return {
    value: {
      sense,
      outcomes: data,
      sets,
      best: evaluated[bestSet].objective,
      bestSet,
      inSample: spread(solved.map(({ objective }) => objective)),
      outOfSample: spread(evaluated.map(({ objective }) => objective)),
      bias: meanOfAll(solved.map((set) => set.bias)),
      relativeBias: meanOfAll(solved.map((set) => set.relativeBias)),
      recourseDeviation: recourseDeviation(recourse, probabilities),
      optimum: optimum.value,
      space: (inputs.distances ?? inputs.features) ? "features" : "input",
      confidence: options.confidence,
      replications: options.replications ?? 0,
    },
    warnings: [...leaks, ...thin, ...[known, ...fits, optimum, heldOut].flatMap((part) => part?.warnings ?? [])],
  };
}
