// What a search for a small set found, beside the set itself.
import type { LinearModel } from "../../model/linear/model.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { Costs, Decision } from "../../model/results.ts";
import { defineKind, type Ref } from "../../task/ref.ts";

/** With several problems, it is about the one with the worst regret. */
export interface Reduction {
  readonly scenarios: Ref<Outcomes>;
  /** For a chronological problem: the small model, with the decision's own names, and the first step of each segment. */
  readonly small?: { readonly model: Ref<LinearModel>; readonly segments: Int32Array };
  /** The costs of the set's decision. */
  readonly costs: Ref<Costs>;
  /** The best decision found by any means, and its costs. */
  readonly bestDecision: Ref<Decision>;
  readonly bestCosts: Ref<Costs>;
  /** No decision does better than this. */
  readonly bound: number | null;
  /** Each set in the order in which it was tried. Its regret is null if it gave no feasible decision. */
  readonly sets: readonly {
    readonly size: number;
    readonly method: string;
    /** The full evaluations that had been spent by then. */
    readonly evaluations: number;
    readonly regret: number | null;
  }[];
}

export const reductionKind = defineKind<Reduction>("reduction");
