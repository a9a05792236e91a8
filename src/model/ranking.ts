// Compares objectives and ranks scenario sets, allowing for the solver's gaps.
import { relativeGap, signOf, type Sense } from "./results.ts";

/** An objective that is reached, and a proven bound on what it would be with no gap. */
export interface Bounded {
  readonly objective: number;
  readonly bound: number;
}

export const gapOf = ({ objective, bound }: Bounded): number => Math.abs(objective - bound);

/** Whether two objectives differ by no more than the larger of their gaps, or than rounding. */
export function isTie(a: Bounded, b: Bounded): boolean {
  const rounding = 1e-9 * Math.max(Math.abs(a.objective), Math.abs(b.objective));
  return Math.abs(a.objective - b.objective) <= Math.max(gapOf(a), gapOf(b)) + rounding;
}

/** How much worse an objective is than another. It is negative if it is better. */
export function shortfall(sense: Sense, objective: number, other: number): number {
  return signOf(sense) * (objective - other) + 0;
}

/** The first of those with the best objective. */
export function bestOf<T extends { readonly objective: number }>(sense: Sense, candidates: readonly T[]): T {
  return candidates.reduce((best, next) => (shortfall(sense, next.objective, best.objective) < 0 ? next : best));
}

/** The distance from an objective to the best one, relative to the best, and 0 when they differ only by rounding. */
export function relativeRegret(objective: number, best: number): number {
  return relativeGap(best, objective) === 0 ? 0 : Math.abs((objective - best) / best);
}

/** The size of a scenario set, with the out-of-sample objective and bound of its decision. */
export interface Sized extends Bounded {
  readonly size: number;
}

export type Ranked<T> = T & {
  /** Relative to the best objective. */
  readonly regret: number;
  /** Its bound does not prove it worse than the best. */
  readonly tied: boolean;
};

export interface Ranking<T> {
  /** By rising size, and within a size from the best. Equals keep their order. */
  readonly ranked: readonly Ranked<T>[];
  readonly best: number;
  /** The smallest set that ties with the best or is within the tolerance of it, and the best of that size. */
  readonly chosen: Ranked<T>;
}

/** Ranks one or more candidates. `tolerance` is the relative regret that is accepted for a smaller set. */
export function rank<T extends Sized>(sense: Sense, candidates: readonly T[], tolerance = 0): Ranking<T> {
  const best = bestOf(sense, candidates).objective;
  const ranked = candidates
    .map((candidate): Ranked<T> => {
      const regret = relativeRegret(candidate.objective, best);
      return { ...candidate, regret, tied: regret === 0 || shortfall(sense, candidate.bound, best) <= 0 };
    })
    .sort((a, b) => a.size - b.size || shortfall(sense, a.objective, b.objective));
  const [chosen] = ranked.filter(({ tied, regret }) => tied || regret <= tolerance);
  return { ranked, best, chosen };
}

/** A difference between numbers as large as `scale`, or 0 if it is only rounding. */
export const beyondRounding = (difference: number, scale: number): number =>
  Math.abs(difference) <= 1e-9 * Math.abs(scale) ? 0 : difference;
