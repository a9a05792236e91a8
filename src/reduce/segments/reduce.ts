// From the options of `reduce` to a search among merged models, and from its answer to the stage's results.
import { WHOLE_HORIZON, type ChronologicalProblem } from "../../model/chronology.ts";
import { outcomesKind } from "../../model/outcomes.ts";
import type { ProblemData } from "../../model/results.ts";
import type { Parts } from "../../task/define.ts";
import { UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { TaskResult } from "../../task/task.ts";
import { membershipKind } from "../clustering/cluster.ts";
import { answerOf, type Answer } from "../search/answer.ts";
import type { Searcher } from "../search/parts.ts";
import { DEFAULT_WITHIN, type Goal } from "../search/policy.ts";
import { reductionKind, type Reduction } from "../search/result.ts";
import { Search } from "../search/search.ts";
import { HorizonJudge, type OnHorizon } from "./judge.ts";
import { chooseJob, mergeJob, SegmentProposer } from "./proposer.ts";
import { priceStep, roundStep, smallSolveStep } from "./steps.ts";

/** What a stage that searches among merged models must declare. */
export const segmentParts: Parts = { jobs: [chooseJob, mergeJob], subtasks: [smallSolveStep, priceStep, roundStep] };

interface Options {
  readonly segments: number | undefined;
  readonly within: number | undefined;
  readonly effort: number | undefined;
  readonly gap: number | undefined;
  readonly "time-limit": number | undefined;
  readonly seed: number;
}

/** Each merged model learns from far more decisions than its own, so fewer are needed than sets. */
const EFFORT = 40;
/** A search for few segments begins with one for so many steps. */
const FIRST_STEPS = 24;

interface Request {
  readonly options: Options & {
    readonly size: number | undefined;
    readonly keep: readonly string[];
    readonly invent: boolean;
  };
  readonly inputs: { readonly problems: readonly Ref[]; readonly "hold-out": Ref | undefined };
}

/** Refuses what only the other kind of problem can take. */
export function requireSuitable({ options, inputs }: Request, isChronological: boolean): void {
  const refuse = (reason: string, hint: string): never => {
    throw new UserError({ reason, hint });
  };
  if (!isChronological) {
    if (options.segments !== undefined) refuse("Only a `chronological` problem has `segments`", "Give `size`");
    return;
  }
  const asked = { size: options.size !== undefined, keep: options.keep.length > 0, invent: options.invent };
  for (const [name, isGiven] of Object.entries(asked)) {
    if (isGiven)
      refuse(`A chronological problem has no outcomes for \`${name}\` to choose from`, "Give `segments` or `within`");
  }
  if (inputs["hold-out"]) refuse("A chronological problem has no outcomes to hold out", "Leave out the `split` stage");
  if (new Set(inputs.problems.map(({ hash }) => hash)).size > 1) {
    refuse("One merged model cannot serve several chronological problems", "Leave out `gather`");
  }
}

function goalOf({ chronology: { labels, breaks } }: ChronologicalProblem, options: Options): Goal {
  const { segments = Infinity, effort, gap, "time-limit": timeLimit } = options;
  if (segments < breaks.length) {
    throw new UserError({
      reason: `The model needs at least ${breaks.length} segments, since none can cross a break such as ${labels[breaks[1]]}`,
      hint: "Raise `segments`",
    });
  }
  const within = options.within ?? (segments === Infinity ? DEFAULT_WITHIN : undefined);
  return {
    sizes: {
      least: breaks.length,
      first: Math.ceil(labels.length / FIRST_STEPS),
      most: Math.min(segments, labels.length),
    },
    whole: within === undefined && segments >= labels.length,
    within,
    effort: effort ?? EFFORT,
    frugal: effort === undefined,
    pace: 3,
    gap,
    timeLimit,
  };
}

/** The results of a search on a chronological problem, whose one outcome stands for itself. */
export async function horizonResults(
  task: Searcher,
  { problems: [{ own }], solution, reduction, metrics, warnings, cutShort }: Answer<unknown, OnHorizon>,
  small: Reduction["small"],
): Promise<TaskResult> {
  const outcomes = await task.save(outcomesKind, WHOLE_HORIZON);
  const membership = await task.save(membershipKind, { outcomes, scenarios: outcomes, scenarioOf: Int32Array.of(0) });
  const found = await task.save(reductionKind, { scenarios: outcomes, small, ...reduction });
  return { outputs: [outcomes, own.decision, solution, own.costs, membership, found], metrics, warnings, cutShort };
}

export async function reduceToSegments(
  task: Searcher,
  problem: Ref<ProblemData>,
  data: ChronologicalProblem,
  options: Options,
): Promise<TaskResult> {
  const judge = new HorizonJudge(problem, data);
  const proposer = new SegmentProposer(judge, options);
  const search = new Search([judge], proposer, goalOf(data, options));
  await search.run(task);
  const answer = await answerOf(task, search);
  const small = { model: await proposer.modelOf(task, answer.model), segments: answer.model.segments };
  return horizonResults(task, answer, small);
}
