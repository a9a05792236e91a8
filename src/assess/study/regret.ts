// The two measures of regret: against the best known decision, and against the proven bound.
import { beyondRounding, isTie, shortfall, type Bounded } from "../../model/ranking.ts";
import type { Study } from "./study.ts";

export interface Regret {
  readonly amount: number;
  /** Null where a share would mean nothing: of zero, or of a bound on the other side of zero. */
  readonly share: number | null;
}

/** It is 0 for a tie. */
export function behind({ sense }: Study, result: Bounded, other: Bounded): Regret {
  const amount = isTie(result, other) ? 0 : shortfall(sense, result.objective, other.objective);
  return { amount, share: other.objective === 0 ? null : amount / Math.abs(other.objective) };
}

export function againstBound({ sense, bound, best }: Study, objective: number): Regret | undefined {
  if (bound === undefined) return undefined;
  const amount = Math.max(0, beyondRounding(shortfall(sense, objective, bound), objective));
  return { amount, share: bound * best.costs.objective > 0 ? amount / Math.abs(bound) : null };
}
