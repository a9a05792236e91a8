// Models with merged steps as the small models of a search.
import { Random } from "../../math/random.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { relativeGap, solutionKind, type Decision, type ProblemData } from "../../model/results.ts";
import { isSameModel, mergedModel, relaxedModel } from "../../problems/chronological/merged.ts";
import { chooseSegments, USUAL, type Tuning } from "../../solve/chronological/choose.ts";
import { loadChronological, type Visit } from "../../solve/chronological/visit.ts";
import { defineJob } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import type { ProposalRequest, Proposer, Searcher, SmallModel, Solved } from "../search/parts.ts";
import { visitsIn, type HorizonJudge, type OnHorizon } from "./judge.ts";
import { smallModelKind, smallSolveStep } from "./steps.ts";

export interface Segmented extends SmallModel {
  /** The first step of each segment. */
  readonly segments: Int32Array;
  readonly model?: Ref<LinearModel>;
  readonly tuning?: Tuning;
}

export const chooseJob = defineJob<
  { problem: Ref<ProblemData>; visits: readonly Visit[]; own: readonly Ref<Decision>[]; size: number; tuning: Tuning },
  Int32Array
>("segments/choose", async ({ problem, visits, own, size, tuning }, context) =>
  chooseSegments(context, await loadChronological(context, problem), visits, size, tuning, own),
);

export const mergeJob = defineJob<
  { problem: Ref<ProblemData>; segments: Int32Array },
  { model: Ref<LinearModel>; relaxes: boolean }
>("segments/merge", async ({ problem, segments }, context) => {
  const data = await loadChronological(context, problem);
  const model = mergedModel(data, segments);
  return {
    model: await context.save(smallModelKind, model),
    relaxes: isSameModel(model, relaxedModel(data, segments)),
  };
});

/** With integer capacities, a small model is solved to this gap or for this much work until it leads. */
const COARSE = { gap: 0.002, work: 10 };
const LEADER = { gap: 1e-7, work: 60 };

/** Solves a small model of a chronological problem: coarsely, or else closely after an `earlier` solve. */
export async function solveSmall(
  task: Searcher,
  label: string,
  inputs: { readonly problem: Ref<ProblemData>; readonly model: Ref<LinearModel> },
  gap = LEADER.gap,
  earlier?: Solved,
): Promise<Solved> {
  const options = earlier
    ? { gap, "work-limit": LEADER.work }
    : { gap: Math.max(gap, COARSE.gap), "work-limit": COARSE.work };
  const done = await task.subtask(smallSolveStep, { label, inputs, options });
  const ref = done.output(solutionKind);
  const solution = await task.load(ref);
  const isProved = relativeGap(solution.objective, solution.bound) <= gap;
  const accuracy = isProved ? "proved" : earlier ? "limited" : "coarse";
  return { ref, solution, accuracy, work: Number(done.metrics.work) };
}

/** The tuning of each choice varies by up to this factor around the usual one, or in turn around that of the best model. */
const VARIATION = 4;
const MOST_BOOSTS = 4;

export class SegmentProposer implements Proposer<Segmented, OnHorizon> {
  readonly words = {
    model: "merged model",
    parts: "segments",
    remedy:
      "Raise `segments`, or let the model fall short at a cost. A `solve` stage finds a feasible decision in any case",
  };
  readonly #problem: Ref<ProblemData>;
  readonly #settings: { readonly seed: number; readonly gap?: number };

  constructor({ problem }: HorizonJudge, settings: { readonly seed: number; readonly gap?: number }) {
    this.#problem = problem;
    this.#settings = settings;
  }

  async modelOf(task: Searcher, { segments, model }: Segmented): Promise<Ref<LinearModel>> {
    return model ?? (await task.run(mergeJob, { problem: this.#problem, segments })).output.model;
  }

  async propose(
    task: Searcher,
    { number, size, pools, tried }: ProposalRequest<Segmented, OnHorizon>,
  ): Promise<Segmented> {
    const problem = this.#problem;
    const random = new Random(this.#settings.seed, number);
    const best = tried.filter(({ regret }) => regret < Infinity).sort((a, b) => a.regret - b.regret)[0];
    const around = (number % 2 === 0 && best?.model.tuning) || USUAL;
    const varied = (usual: number, factor = VARIATION): number => usual * factor ** random.between(-1, 1);
    const tuning = {
      tolerance: varied(around.tolerance),
      caution: varied(around.caution),
      boosts: around === USUAL ? random.below(MOST_BOOSTS + 1) : around.boosts,
      emphasis: varied(around.emphasis, VARIATION ** 2),
    };
    const own = tried.flatMap(({ solved }) => solved.map(({ solution }) => solution.decision));
    const visits = visitsIn(pools[0]);
    const { output: segments } = await task.run(chooseJob, { problem, visits, own, size, tuning });
    const { output: merged } = await task.run(mergeJob, { problem, segments });
    return { segments, ...merged, tuning, size: segments.length, method: visits.length > 0 ? "by cost" : "by inputs" };
  }

  async solve(
    task: Searcher,
    label: string,
    small: Segmented,
    _problem: number,
    _start?: OnHorizon,
    earlier?: Solved,
  ): Promise<Solved> {
    const inputs = { problem: this.#problem, model: await this.modelOf(task, small) };
    return solveSmall(task, label, inputs, this.#settings.gap, earlier);
  }
}
