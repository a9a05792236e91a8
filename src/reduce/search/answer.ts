// From a finished search to what the `reduce` stage states, for any kind of small model.
import { relativeGap, solutionKind, toUserSense, type Costs, type Solution } from "../../model/results.ts";
import { findingOf, UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { Metrics } from "../../task/task.ts";
import type { Priced, Searcher, SmallModel } from "./parts.ts";
import type { Reduction } from "./result.ts";
import { isMuchWorse, type Search } from "./search.ts";

/** The leader on one problem. Its figures are in the user's sense, and a missing bound is infinite. */
export interface OnProblem<P> {
  readonly own: P & { readonly costs: Ref<Costs> };
  readonly best: P & { readonly costs: Ref<Costs> };
  readonly solution: Solution;
  readonly figures: Readonly<Record<"objective" | "best" | "regret" | "bound" | "regret-bound", number>>;
}

export interface Answer<M, P> {
  readonly model: M;
  readonly problems: readonly OnProblem<P>[];
  /** The problem with the worst regret, which all the rest is about. */
  readonly shown: number;
  readonly solution: Ref<Solution>;
  readonly reduction: Omit<Reduction, "scenarios">;
  readonly metrics: Metrics;
  readonly warnings: readonly string[];
  readonly cutShort: boolean;
}

const percent = (fraction: number): string => `${Number((100 * fraction).toPrecision(3))}%`;

function feasible<P extends Priced>(priced: P | undefined): P & { readonly costs: Ref<Costs> } {
  if (!priced?.costs) throw new Error("the leader has no feasible decision");
  return { ...priced, costs: priced.costs };
}

function noAnswer({ standings, failures, proposer, goal }: Search<SmallModel, Priced>): UserError {
  const { model, parts, remedy } = proposer.words;
  const [failure] = failures;
  if (failure && standings.every(({ solved }) => solved.length === 0)) {
    return new UserError({ reason: `Every ${model} failed. In ${failure.message}`, finding: findingOf(failure) });
  }
  const fault = standings.flatMap(({ results }) => results.flatMap(({ own }) => own.fault ?? [])).at(-1);
  const where = fault ? `. In the last, ${fault}` : " in every outcome";
  return new UserError({
    reason: `None of ${standings.length} ${model}s of up to ${goal.sizes.most} ${parts} led to a decision that is feasible${where}`,
    hint: remedy,
  });
}

/** A solve that is further than this from its bound is worth a warning, unless the user has allowed as much. */
const NOTABLE_GAP = 0.005;

function warningsOf(search: Search<SmallModel, Priced>, { regret, gap }: Record<"regret" | "gap", number>): string[] {
  const { leader, goal, firstAnswer, pools, standings, cutShort } = search;
  const { model, parts } = search.proposer.words;
  const { within, timeLimit = Infinity, sizes } = goal;
  const worst = leader?.regret ?? Infinity;
  const warnings = search.failures.slice(0, 3).map(({ message }) => `Went on without ${message}`);
  if (firstAnswer > timeLimit) {
    warnings.push(`The search waited past its time limit of ${timeLimit} s, because it had no feasible decision yet`);
  }
  if (!search.hasImproved && pools.some(({ bound }) => bound === -Infinity)) {
    const found = goal.given
      ? "No other decision was found"
      : `No decision was found by other means than these ${model}s`;
    warnings.push(`${found}, so \`best\` is weak and the true regret may be far larger`);
  }
  if (
    leader?.solved.some(({ accuracy }) => accuracy !== "proved") &&
    gap > (goal.gap ?? NOTABLE_GAP) &&
    gap < Infinity
  ) {
    warnings.push(
      `The ${goal.given ? "given" : "chosen"} ${model} was solved only to a gap of ${percent(gap)}, so a longer solve of it may give another decision`,
    );
  }
  if (isMuchWorse(worst, regret)) {
    const other = worst < Infinity ? `has a regret of ${percent(worst)}` : "is infeasible in some outcome";
    warnings.push(
      `Another solver may find another decision that is as good over these ${parts}, and ${other}. No ${model} was found without such a tie`,
    );
  }
  if (within !== undefined && worst > within) {
    const [stop, advice] = cutShort
      ? ["The time limit came", "`time-limit`"]
      : standings.some(({ asked }) => asked === sizes.most)
        ? [`The cap of ${sizes.most} ${parts} came`, "`size` or `effort`"]
        : ["The effort ran out", "`effort`"];
    warnings.push(
      `${stop} before a regret of ${percent(within)} was reached. This is the best ${model} found. Raise ${advice}`,
    );
  }
  return warnings;
}

export async function answerOf<M extends SmallModel, P extends Priced>(
  task: Searcher,
  search: Search<M, P>,
): Promise<Answer<M, P>> {
  const { leader, pools } = search;
  if (!leader) throw noAnswer(search);
  const problems = pools.map((pool, p): OnProblem<P> => {
    const { solution } = leader.solved[p];
    const own = feasible(leader.results[p].own);
    const best = feasible(pool.best);
    const stated = (value: number): number => toUserSense(solution.sense, value);
    return {
      own,
      best,
      solution: { ...solution, decision: own.decision, objective: stated(leader.results[p].inSample) },
      figures: {
        objective: stated(own.value),
        best: stated(best.value),
        bound: stated(pool.bound),
        regret: pool.regretOf(own.value),
        "regret-bound": pool.regretBoundOf(own.value),
      },
    };
  });
  const regrets = problems.map(({ figures }) => figures.regret);
  const shown = regrets.indexOf(Math.max(...regrets));
  const { own, best, solution, figures } = problems[shown];
  const gap = Math.max(...problems.map((each) => relativeGap(each.solution.objective, each.solution.bound)));
  return {
    model: leader.model,
    problems,
    shown,
    solution: await task.save(solutionKind, solution),
    reduction: {
      costs: own.costs,
      bestDecision: best.decision,
      bestCosts: best.costs,
      bound: Number.isFinite(figures.bound) ? figures.bound : null,
      sets: search.standings.map(({ model: { size, method }, evaluations, regret }) => {
        return { size, method, evaluations, regret: regret < Infinity ? regret : null };
      }),
    },
    metrics: {
      ...figures,
      "regret-bound": Math.max(...problems.map((each) => each.figures["regret-bound"])),
      "in-sample": solution.objective,
      gap,
      size: leader.model.size,
      evaluations: search.evaluations,
      "recourse-solves": search.recourseSolves,
    },
    warnings: warningsOf(search, { regret: figures.regret, gap }),
    cutShort: search.cutShort,
  };
}
