import { relativeGap, signOf } from "../../model/results.ts";
import type { Candidate } from "./candidates.ts";

export interface Ranked extends Candidate {
  readonly size: number;
  readonly objective: number;
  /** The distance to the best objective, relative to it. */
  readonly regret: number;
  /** Its evaluation's bound does not prove it worse than the best. */
  readonly tied: boolean;
}

export interface Choice {
  /** By rising size, and within a size from the best. Equals keep their order. */
  readonly ranked: readonly Ranked[];
  readonly best: number;
  readonly chosen: Ranked;
}

/** The smallest set that ties with the best or is within `tolerance` of it, and the best of that size. */
export function choose(candidates: readonly Candidate[], tolerance: number): Choice {
  const sign = signOf(candidates[0].costs.value.sense);
  const best = sign * candidates.reduce((least, { costs }) => Math.min(least, sign * costs.value.objective), Infinity);
  const ranked = candidates
    .map((candidate): Ranked => {
      const { objective, bound } = candidate.costs.value;
      const regret = relativeGap(best, objective) === 0 ? 0 : Math.abs((objective - best) / best);
      const tied = regret === 0 || sign * bound <= sign * best;
      return { ...candidate, size: candidate.set.ids.length, objective, regret, tied };
    })
    .sort((a, b) => a.size - b.size || sign * (a.objective - b.objective));
  const [chosen] = ranked.filter(({ tied, regret }) => tied || regret <= tolerance);
  return { ranked, best, chosen };
}
