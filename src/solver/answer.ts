// What a checked solve is asked, and what it answers.
import type { SolverOptions, RunSettings } from "./backend.ts";

export interface CheckedSettings extends RunSettings {
  readonly options?: SolverOptions;
  /** A point of a MIP to improve on, or only its first columns. It is ignored unless it leads to a feasible point. */
  readonly start?: Float64Array;
}

/** A point that has whole integers and meets every row and bound, with its objective as computed from the point. */
export interface CheckedPoint {
  readonly objective: number;
  readonly values: Float64Array;
}

export interface Solution extends CheckedPoint {
  /** `optimal` is within the gap asked for. `feasible` is not proved to it, for want of work or precision. */
  readonly status: "optimal" | "feasible" | "time-limit";
  readonly bound: number;
  /** For an optimal LP: the rows' duals, which prove the bound. */
  readonly duals?: Float64Array;
}

/** `failed` means that no attempt gave an answer that passed the check. */
export interface NoSolution {
  readonly status: "infeasible" | "unbounded" | "out-of-time" | "failed";
}

export type Answer = Solution | NoSolution;

/**
 * Figures of a program whose costs have been scaled, in its stated units. What is 0 but for rounding becomes 0 here,
 * where the scale is known, so that all later comparisons can be relative.
 */
export function unscaled(
  { objective, bound }: Pick<Solution, "objective" | "bound">,
  scale: number,
): Pick<Solution, "objective" | "bound"> {
  if (Math.abs(objective) <= 1e-11) return { objective: 0, bound: Math.abs(bound) <= ABSOLUTE_GAP ? 0 : bound / scale };
  return { objective: objective / scale, bound: bound / scale + 0 };
}

/** Solvers close a gap only to about 1e-6, in costs that have been scaled. */
export const ABSOLUTE_GAP = 2e-6;

/** Gives the seconds that are left of a time limit that starts now. */
export function countdown(timeLimit = Infinity): () => number {
  const deadline = performance.now() / 1000 + timeLimit;
  return () => deadline - performance.now() / 1000;
}
