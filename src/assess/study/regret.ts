// The two measures of regret, against the best known decision and against the proven bound, and what they allow.
import { beyondRounding, isTie, shortfall, type Bounded } from "../../model/ranking.ts";
import type { Sense } from "../../model/results.ts";
import { featured, isBest, type Study } from "./study.ts";

export interface Regret {
  readonly amount: number;
  /** Null where a share would mean nothing: of zero, or of a bound on the other side of zero. */
  readonly share: number | null;
}

/** The optimum lies between the best known decision and the bound. */
interface Bracket {
  readonly sense: Sense;
  readonly best: { readonly costs: Bounded };
  readonly bound?: number;
}

/** It is 0 for a tie. */
export function behind({ sense }: Bracket, result: Bounded, other: Bounded): Regret {
  const amount = isTie(result, other) ? 0 : shortfall(sense, result.objective, other.objective);
  return { amount, share: other.objective === 0 ? null : amount / Math.abs(other.objective) };
}

/** The most that the true regret can be. A share is monotone in the optimum, so it is largest at one end. */
export function againstBound({ sense, bound, best }: Bracket, objective: number): Regret | undefined {
  if (bound === undefined) return undefined;
  const from = (end: number): number => Math.max(0, beyondRounding(shortfall(sense, objective, end), objective));
  const ends = [bound, best.costs.objective];
  const share = ends[0] * ends[1] > 0 ? Math.max(...ends.map((end) => from(end) / Math.abs(end))) : null;
  return { amount: from(bound), share };
}

export function againstBest(bracket: Bracket, result: Bounded): Regret | "best" | "tied" {
  if (isBest(bracket, result)) return "best";
  return isTie(result, bracket.best.costs) ? "tied" : behind(bracket, result, bracket.best.costs);
}

/** What can be said of one decision. */
export interface Verdict {
  readonly best: number;
  /** Absent if no other decision was tried. */
  readonly toBest?: Regret | "best" | "tied";
  /** It is `reached` if the best known decision is optimal. */
  readonly bound?: { readonly value: number; readonly regret: Regret; readonly reached: boolean };
  /** The set serves several problems. The rest is about the one named, and `regretBound` covers them all. */
  readonly variants?: { readonly count: number; readonly shown: string; readonly regretBound?: number };
  readonly cutShort: boolean;
  /** The regret against the best known may be far below the true one, so a reader must hear this first. */
  readonly doubtful: boolean;
}

/** The regret that `reduce` aims for by default. A wider gap could hide more than users accept. */
const WIDE_GAP = 0.01;

export function verdictOn(bracket: Bracket, result: Bounded, cutShort: boolean): Verdict {
  const best = bracket.best.costs.objective;
  const regret = againstBound(bracket, result.objective);
  const gap = againstBound(bracket, best);
  if (!regret || !gap || bracket.bound === undefined) return { best, cutShort, doubtful: true };
  const reached = gap.amount === 0;
  const doubtful = cutShort || (!reached && (gap.share ?? Infinity) > WIDE_GAP);
  return { best, bound: { value: bracket.bound, regret, reached }, cutShort, doubtful };
}

export function verdictOf(study: Study): Verdict {
  const costs = featured(study);
  const hasRival = study.known.length > 1 || study.searches.size > 0;
  const verdict = {
    ...verdictOn(study, costs, study.cutShort),
    toBest: hasRival ? againstBest(study, costs) : undefined,
  };
  const task = study.chosen?.run.task;
  const count = (task && study.searches.get(task)?.problems) ?? 1;
  if (!task || count === 1) return verdict;
  const { regret, "regret-bound": overAll } = task.metrics;
  const regretBound = typeof overAll === "number" ? overAll : undefined;
  const doubtful = verdict.doubtful || (regretBound ?? Infinity) > Number(regret) + WIDE_GAP;
  return { ...verdict, variants: { count, shown: study.name, regretBound }, doubtful };
}
