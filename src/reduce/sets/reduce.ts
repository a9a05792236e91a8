// From the options of `reduce` to a search among weighted sets of outcomes, and from its answer to the stage's results.
import { distinctWeights, type Outcomes } from "../../model/outcomes.ts";
import type { ProblemData } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import type { CoordinatingTask } from "../../task/define.ts";
import { UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import { suggest } from "../../task/suggest.ts";
import type { TaskResult } from "../../task/task.ts";
import { answerOf } from "../search/answer.ts";
import { DEFAULT_WITHIN, LEAST_EFFORT, type Goal } from "../search/policy.ts";
import { reductionKind } from "../search/result.ts";
import { Search } from "../search/search.ts";
import type { HoldOut } from "../split.ts";
import { judgeOnHoldOut, requireUnseen } from "./hold-out.ts";
import { OutcomesJudge } from "./judge.ts";
import { membershipJob } from "./membership.ts";
import { SetProposer } from "./proposer.ts";
import type { Steps } from "./steps.ts";

interface Options {
  readonly size: number | undefined;
  readonly within: number | undefined;
  readonly keep: readonly string[];
  readonly invent: boolean;
  readonly effort: number | undefined;
  readonly gap: number | undefined;
  readonly "time-limit": number | undefined;
  readonly seed: number;
}

interface Inputs {
  readonly problems: readonly Ref<ProblemData>[];
  readonly outcomes: readonly Ref<Outcomes>[];
  readonly "hold-out": Ref<HoldOut> | undefined;
}

type ReduceTask = CoordinatingTask<Options, Inputs>;

/** A search for a small size begins here. */
const FIRST_SIZE = 3;
const EFFORT = { most: 150, chunks: 400 };

/**
 * How many sets to try unless told: fewer where an evaluation has many chunks, or a chunk has few outcomes. With
 * several problems each set costs more and also shows more, so the number falls by their square root.
 */
function defaultEffort(outcomes: number, chunkSize: number, problems: number): number {
  const affordable = Math.min(EFFORT.most, chunkSize, (EFFORT.chunks * chunkSize) / outcomes);
  return Math.max(LEAST_EFFORT, 2 * Math.round(affordable / Math.sqrt(problems) / 2));
}

function commonOutcomes(task: ReduceTask): Ref<Outcomes> {
  const [first, ...rest] = task.inputs.outcomes;
  const other = rest.find(({ hash }) => hash !== first.hash);
  if (!other) return first;
  throw new UserError({
    reason: `${task.origin(first)} and ${task.origin(other)} give different outcomes, so no one set can stand for both`,
    hint: "Gather only the axes that change the problem",
  });
}

function keptRows({ ids }: Outcomes, keep: readonly string[]): number[] {
  return [...new Set(keep)].map((id) => {
    if (ids.includes(id)) return ids.indexOf(id);
    throw new UserError({ reason: `\`keep\` names "${id}", but no outcome has that id`, hint: suggest(id, ids) });
  });
}

function goalOf(options: Options, judges: readonly OutcomesJudge[], kept: number): Goal {
  const { size = Infinity, effort, gap, "time-limit": timeLimit } = options;
  const distinct = distinctWeights(judges[0].outcomes).size;
  const within = options.within ?? (size === Infinity ? DEFAULT_WITHIN : undefined);
  const chunkSize = Math.min(...judges.map(({ opened }) => opened.chunkSize));
  return {
    sizes: { least: Math.max(1, kept), first: FIRST_SIZE, most: Math.min(size, distinct + kept) },
    whole: within === undefined && size >= distinct + kept,
    within,
    effort: effort ?? defaultEffort(distinct, chunkSize, judges.length),
    frugal: effort === undefined,
    gap,
    timeLimit,
  };
}

export async function reduceToSet(task: ReduceTask, steps: Steps): Promise<TaskResult> {
  const { options, inputs } = task;
  const { "hold-out": holdOut } = inputs;
  const outcomes = commonOutcomes(task);
  if (holdOut) await requireUnseen(task, outcomes, holdOut);
  const history = await task.load(outcomes);
  const keep = keptRows(history, options.keep);
  const judges = await Promise.all(
    [...new Map(inputs.problems.map((ref) => [ref.hash, ref])).values()].map(
      async (problem) =>
        new OutcomesJudge(steps, { problem, outcomes }, openProblem(await task.load(problem)), history, options.seed),
    ),
  );
  const proposer = new SetProposer(judges, { ...options, keep });
  const search = new Search(judges, proposer, goalOf(options, judges, keep.length));
  await search.run(task);

  const { model: set, problems, shown, solution, reduction, ...answer } = await answerOf(task, search);
  const { scenarios, rows } = set;
  const { own, best } = problems[shown];
  const isObserved = rows.every((row) => row < history.ids.length);
  const [{ stored: totals }] = isObserved ? [best] : await proposer.withInvented(task, shown, [best]);
  const { output: membership } = await task.run(membershipJob, { outcomes, scenarios, totals, rows });
  // Equal problems are searched once, but users count them all.
  const listed = inputs.problems.map(({ hash }) => judges.findIndex(({ problem }) => problem.hash === hash));
  const finalists = listed.map((p) => {
    const { problem, sense, opened } = judges[p];
    return { problem, sense, risk: opened.risk, own: problems[p].own.decision, best: problems[p].best.decision };
  });
  const unseen = holdOut && (await judgeOnHoldOut(task, holdOut, finalists));
  const { risk } = judges[shown].opened;
  const { ids, probabilities } = await task.load(scenarios);
  const columns = ["objective", "best", "regret", "bound", "regret-bound"] as const;
  const tables = [
    { title: "The chosen scenarios", columns: ["id", "probability"], rows: ids.map((id, s) => [id, probabilities[s]]) },
    {
      title: "The set on each problem",
      columns: ["problem", ...columns],
      rows: listed.map((p, k) => [k + 1, ...columns.map((column) => problems[p].figures[column])]),
    },
  ];
  const found = await task.save(reductionKind, { scenarios, ...reduction });
  return {
    outputs: [scenarios, own.decision, solution, own.costs, membership, found],
    metrics: {
      ...answer.metrics,
      ...(risk && riskFigures(await task.load(own.costs), risk.level, history.probabilities)),
      ...unseen?.metrics,
    },
    tables: tables.slice(0, listed.length > 1 ? 2 : 1),
    warnings: [...answer.warnings, ...(unseen?.warnings ?? [])],
    cutShort: answer.cutShort,
  };
}
