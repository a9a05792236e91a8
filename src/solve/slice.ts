// What a limited amount of work on all the outcomes has found, for a search that asks for it a slice at a time.
import type { Decision, Minimised, Totals } from "../model/results.ts";
import { defineKind, type Ref } from "../task/ref.ts";
import type { Saved } from "./benders/decomposition.ts";

export interface SolveSlice {
  /** No decision does better. */
  readonly bound: Minimised;
  /** The best decision that it has seen. */
  readonly decision?: Ref<Decision>;
  /** Other decisions that it priced on the way. */
  readonly visited?: readonly { readonly decision: Ref<Decision>; readonly totals: Ref<Totals> }[];
  /** More work would add nothing. */
  readonly finished: boolean;
  /** Where the next slice of the L-shaped method goes on from. */
  readonly saved?: Ref<Saved>;
}

export const sliceKind = defineKind<SolveSlice>("slice");
