// What the search asks of a kind of problem and of a kind of small model. It knows nothing else of either.
import type { Costs, Decision, Minimised, ProblemData, Sense, Solution } from "../../model/results.ts";
import type { CoordinatingTask } from "../../task/define.ts";
import type { Ref } from "../../task/ref.ts";
import type { Pool } from "./pool.ts";

export type Searcher = CoordinatingTask<unknown, unknown>;

/** A decision, with what it costs on the full problem. */
export interface Priced {
  readonly decision: Ref<Decision>;
  /** It is infinite if the decision is infeasible. */
  readonly value: Minimised;
  /** An estimate only guides the search. A coarse value can be reached, but more work may lower it. */
  readonly accuracy: "estimated" | "coarse" | "full";
  /** Absent from an estimate, and if the decision is infeasible. */
  readonly costs?: Ref<Costs>;
  /** Why it is infeasible, where the judge can say. */
  readonly fault?: string;
}

/** What a slice of work on the full problem has found. */
export interface Slice<P extends Priced> {
  readonly priced: readonly P[];
  readonly bound: Minimised;
}

/** How far the search has come, for a judge to choose its next slice by. */
export interface Spent {
  readonly models: number;
  /** What those small models took, in the unit of `work-limit`. */
  readonly work: number;
  /** The most that a small model may hold. */
  readonly size: number;
  /** No more small models may come, so there is no point in waiting for them. */
  readonly finishing: boolean;
  /** The one small model was given, so only slices can find a better decision. */
  readonly given?: boolean;
}

export interface Judge<P extends Priced> {
  readonly problem: Ref<ProblemData>;
  readonly sense: Sense;
  /** It may settle for an estimate, once that shows a regret well above `tolerated`. */
  price(task: Searcher, label: string, solution: Solution, pool: Pool<P>, tolerated: number): Promise<P>;
  priceInFull(task: Searcher, label: string, priced: P): Promise<P>;
  /** What `improve` would work on, in words, if anything is left to try. It is never asked during a slice. */
  nextSlice(pool: Pool<P>, spent: Spent): string | undefined;
  /** Improves the best decision and the bound. It fails as `impossible` only if the full problem has no optimum. */
  improve(task: Searcher, pool: Pool<P>, spent: Spent): Promise<Slice<P>>;
}

export interface SmallModel {
  /** How many scenarios, segments or periods it holds, and how they were chosen. */
  readonly size: number;
  readonly method: string;
  /** It is the full problem or a relaxation of it, so its bound holds there too. */
  readonly relaxes: boolean;
}

export interface Solved {
  readonly ref: Ref<Solution>;
  readonly solution: Solution;
  /** `proved` is within the gap asked for, `limited` is as close as a leader gets, and `coarse` may be solved again. */
  readonly accuracy: "coarse" | "limited" | "proved";
  readonly work: number;
}

/** A small model that was tried. Its regret is infinite if it gave no feasible decision. */
export interface Tried<M = SmallModel> {
  readonly model: M;
  /** The size that was asked for. */
  readonly asked: number;
  readonly regret: number;
}

export interface ProposalRequest<M, P extends Priced> {
  /** How many were asked for before. */
  readonly number: number;
  readonly size: number;
  readonly tried: readonly (Tried<M> & { readonly solved: readonly Solved[] })[];
  /** One for each problem. */
  readonly pools: readonly Pool<P>[];
}

export interface Proposer<M extends SmallModel, P extends Priced> {
  /** For messages: what a small model and its parts are called, and what to do if none gives a feasible decision. */
  readonly words: { readonly model: string; readonly parts: string; readonly remedy: string };
  propose(task: Searcher, request: ProposalRequest<M, P>): Promise<M>;
  /** Solves it for a problem: coarsely, or else as closely as a leader deserves, after an `earlier` solve. */
  solve(task: Searcher, label: string, model: M, problem: number, start?: P, earlier?: Solved): Promise<Solved>;
  /** What these decisions cost on the small model, if that follows from their prices. */
  inSample?(task: Searcher, model: M, problem: number, decisions: readonly P[]): Promise<Minimised[]>;
  /** Other optimal decisions of the small model than that of this solution. */
  rivals?(task: Searcher, label: string, problem: number, solution: Solution): Promise<Ref<Decision>[]>;
}
