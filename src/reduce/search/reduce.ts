// From the options of `reduce` to a search, and from the search to its answer.
import { distinctWeights, type Outcomes } from "../../model/outcomes.ts";
import { relativeRegret } from "../../model/ranking.ts";
import { signOf, type ProblemData, type Solution } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { riskFigures } from "../../solve/risk-costs.ts";
import type { CoordinatingTask } from "../../task/define.ts";
import { findingOf, UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import { suggest } from "../../task/suggest.ts";
import type { Metrics } from "../../task/task.ts";
import type { Finalists } from "./hold-out.ts";
import type { MembershipRequest } from "./membership.ts";
import { Pool } from "./pool.ts";
import type { Reduction } from "./result.ts";
import { defaultEffort } from "./schedule.ts";
import { Search, type Attempt } from "./search.ts";
import type { Steps } from "./steps.ts";

interface Options {
  readonly size: number | undefined;
  readonly within: number | undefined;
  readonly keep: readonly string[];
  readonly invent: boolean;
  readonly effort: number | undefined;
  readonly "time-limit": number | undefined;
  readonly seed: number;
}

type ReduceTask = CoordinatingTask<
  Options,
  { readonly problems: readonly Ref<ProblemData>[]; readonly outcomes: Ref<Outcomes> }
>;

export interface Reduced {
  /** The problem with the worst regret, which all the rest is about. */
  readonly problem: Ref<ProblemData>;
  readonly solution: Ref<Solution>;
  readonly reduction: Reduction;
  readonly membership: MembershipRequest;
  readonly finalists: readonly Finalists[];
  readonly metrics: Metrics;
  /** The set's regret on each problem. */
  readonly regrets: readonly Readonly<Record<"objective" | "best" | "regret" | "bound" | "regretBound", number>>[];
  readonly warnings: readonly string[];
  readonly cutShort: boolean;
}

const DEFAULT_WITHIN = 0.01;

export const percent = (fraction: number): string => `${Number((100 * fraction).toPrecision(3))}%`;

export function commonOutcomes(
  task: Pick<ReduceTask, "origin">,
  [first, ...rest]: readonly Ref<Outcomes>[],
): Ref<Outcomes> {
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

function noSet({ attempts, failures }: Search, size: number): UserError {
  const [failure] = failures;
  if (attempts.every(({ results }) => results.length === 0)) {
    return new UserError({ reason: `Every set failed. In ${failure.message}`, finding: findingOf(failure) });
  }
  return new UserError({
    reason: `None of ${attempts.length} sets of up to ${size} scenarios led to a decision that is feasible in every outcome`,
    hint: "Raise `size` or `effort`, or allow `invent`",
  });
}

function warningsOf(
  search: Search,
  leader: Attempt,
  regret: number,
  within: number | undefined,
  size: number,
): string[] {
  const warnings = search.failures.slice(0, 3).map(({ message }) => `Went on without ${message}`);
  if (!search.pools.every(({ anchored }) => anchored)) {
    warnings.push(
      "No decision was found over more outcomes than a set holds, so `best` is weak and the true regret may be far larger",
    );
  }
  const worst = search.regretOf(leader);
  if (worst > regret + 1e-4 + 0.1 * regret) {
    const other = worst < Infinity ? `has a regret of ${percent(worst)}` : "is infeasible in some outcome";
    warnings.push(
      `Another solver may find another decision that is as good over these scenarios, and ${other}. No set was found without such a tie`,
    );
  }
  if (within !== undefined && worst > within) {
    const capped = search.attempts.some(({ asked }) => asked === size);
    const stop = search.cutShort
      ? "The time limit came"
      : capped
        ? `The cap of ${size} scenarios came`
        : "The effort ran out";
    const advice = search.cutShort ? "`time-limit`" : capped ? "`size` or `effort`" : "`effort`";
    warnings.push(
      `${stop} before a regret of ${percent(within)} was reached. This is the best set found. Raise ${advice}`,
    );
  }
  return warnings;
}

export async function reduce(task: ReduceTask, steps: Steps): Promise<Reduced> {
  const { options, inputs } = task;
  const outcomes = await task.load(inputs.outcomes);
  const refs = [...new Map(inputs.problems.map((ref) => [ref.hash, ref])).values()];
  const pools = await Promise.all(
    refs.map(async (ref) => new Pool(task, steps, ref, openProblem(await task.load(ref)), inputs.outcomes)),
  );
  const keep = keptRows(outcomes, options.keep);
  const distinct = distinctWeights(outcomes).size;
  const within = options.within ?? (options.size === undefined ? DEFAULT_WITHIN : undefined);
  const size = Math.min(options.size ?? Infinity, distinct + keep.length);
  const { invent, seed, "time-limit": timeLimit } = options;
  const effort =
    options.effort ?? defaultEffort(distinct, Math.min(...pools.map(({ problem }) => problem.chunkSize)), pools.length);
  const settings = {
    outcomes: inputs.outcomes,
    distinct,
    size,
    within,
    keep,
    invent,
    effort,
    frugal: options.effort === undefined,
    timeLimit,
    seed,
  };
  const search = new Search(task, steps, pools, settings);
  await search.run();

  const { leader } = search;
  if (!leader) throw noSet(search, size);
  const answers = pools.map((pool, p) => {
    const { solution, evaluated } = leader.results[p];
    const { best = evaluated } = pool;
    const sign = signOf(pool.problem.sense);
    const regret = pool.regretOf(evaluated.value);
    const proved = Math.min(pool.bound, best.value);
    const regretBound = proved > -Infinity ? relativeRegret(evaluated.value, proved) : Infinity;
    return { pool, solution, evaluated, best, sign, regret, proved, regretBound };
  });
  const { pool, solution, evaluated, best, sign, regret, proved } = answers.reduce((worst, next) =>
    next.regret > worst.regret ? next : worst,
  );
  if (!evaluated.costs || !best.costs) throw new Error("the leading set has no feasible decision");
  // Equal problems are searched once, but users count them all.
  const listed = inputs.problems.map(({ hash }) => answers[refs.findIndex((ref) => ref.hash === hash)]);
  const bound = Number.isFinite(proved) ? sign * proved + 0 : null;
  const sets = search.attempts.map((attempt) => {
    const worst = search.regretOf(attempt);
    const { method, evaluations, set } = attempt;
    return { size: set.rows.length, method, evaluations, regret: worst < Infinity ? worst : null };
  });
  const { risk } = pool.problem;
  return {
    problem: pool.ref,
    solution,
    reduction: {
      scenarios: leader.set.scenarios,
      costs: evaluated.costs,
      bestDecision: best.decision,
      bestCosts: best.costs,
      bound,
      sets,
    },
    membership: {
      outcomes: inputs.outcomes,
      scenarios: leader.set.scenarios,
      totals: best.stored,
      rows: leader.set.rows,
    },
    finalists: listed.map((answer) => ({
      problem: answer.pool.ref,
      sign: answer.sign,
      risk: answer.pool.problem.risk,
      own: answer.evaluated.decision,
      best: answer.best.decision,
    })),
    metrics: {
      objective: sign * evaluated.value + 0,
      best: sign * best.value + 0,
      bound,
      regret,
      "regret-bound": Math.max(...answers.map(({ regretBound }) => regretBound)),
      "in-sample": (await task.load(solution)).objective,
      size: leader.set.rows.length,
      evaluations: search.evaluations,
      ...(risk && riskFigures(await task.load(evaluated.costs), risk.level, outcomes.probabilities)),
    },
    regrets: listed.map((answer) => ({
      objective: answer.sign * answer.evaluated.value,
      best: answer.sign * answer.best.value,
      regret: answer.regret,
      bound: answer.sign * answer.proved,
      regretBound: answer.regretBound,
    })),
    warnings: warningsOf(search, leader, regret, within, size),
    cutShort: search.cutShort,
  };
}
