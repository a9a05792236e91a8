import type { Operation } from "./chronology.ts";
import type { Outcomes } from "./outcomes.ts";
import type { Risk } from "./risk.ts";
import { defineKind, type Ref } from "../task/ref.ts";

/** Objectives, costs and bounds keep the model's own sign: when maximising, a bound is an upper one. */
export type Sense = "minimise" | "maximise";

/** A stored problem. Its `type` says which reader in `open.ts` understands the rest. */
export interface ProblemData {
  readonly type: string;
}

/** First-stage values, apart from how they were found, so that equal decisions share one evaluation. */
export interface Decision {
  readonly problem: Ref<ProblemData>;
  readonly variables: readonly string[];
  readonly values: Float64Array;
}

/** `optimal` is within the gap asked for. `feasible` is a decision that the method could not prove to that gap. */
export type SolveStatus = "optimal" | "feasible" | "time-limit";

/** How a decision was found, and how good it is on the outcomes that it was solved over. */
export interface Solution {
  readonly decision: Ref<Decision>;
  readonly outcomes: Ref<Outcomes>;
  readonly sense: Sense;
  readonly objective: number;
  readonly bound: number;
  readonly status: SolveStatus;
  /** For a small model of a chronological problem, if it is an LP: each limit's price while the decision may change too. */
  readonly prices?: Float64Array;
}

/** What one decision costs on every outcome. */
export interface Costs {
  readonly decision: Ref<Decision>;
  readonly outcomes: Ref<Outcomes>;
  readonly sense: Sense;
  readonly firstStage: number;
  /** Per outcome, the recourse of a feasible second stage, and a proven bound on the best one. */
  readonly recourse: Float64Array;
  readonly bounds: Float64Array;
  /** `firstStage` plus the probability-weighted sum of `recourse`, and of `bounds`. With `risk`, their measure. */
  readonly objective: number;
  readonly bound: number;
  readonly risk?: Risk;
  /** Outcomes of probability 0 in which the second stage has no optimum. The expected recourse stands in for theirs. */
  readonly unsolved?: Int32Array;
  /** Per outcome, the figures by which the problem explains its recourse, if it has any. */
  readonly details?: readonly { readonly name: string; readonly values: Float64Array }[];
  /** For a chronological problem. */
  readonly operation?: Operation;
}

declare const smallerIsBetter: unique symbol;

/** An objective, a cost or a bound with the sign that makes smaller better, whatever the model's sense. */
export type Minimised = number & { readonly [smallerIsBetter]?: true };

/** A decision's total cost in each outcome, as `Minimised`. It is infinite where the decision is infeasible. */
export type Totals = Float64Array;

export const totalsKind = defineKind<Totals>("totals");
export const problemKind = defineKind<ProblemData>("problem");
export const decisionKind = defineKind<Decision>("decision");
export const solutionKind = defineKind<Solution>("solution");
export const costsKind = defineKind<Costs>("costs");

/** 1 when minimising, -1 when maximising: times this, smaller is always better. */
export function signOf(sense: Sense): 1 | -1 {
  return sense === "minimise" ? 1 : -1;
}

// Adding 0 turns -0 into 0.
export const minimised = (sense: Sense, value: number): Minimised => signOf(sense) * value + 0;
export const toUserSense = (sense: Sense, value: Minimised): number => signOf(sense) * value + 0;

/** |objective - bound| / |objective|, and 0 when they differ only by rounding. It is the same in any unit of cost. */
export function relativeGap(objective: number, bound: number): number {
  const apart = Math.abs(objective - bound);
  return apart <= 1e-9 * Math.abs(objective) ? 0 : apart / Math.abs(objective);
}
