import type { Ref } from "../task/ref.ts";
import type { ChronologicalProblem, Operation } from "./chronology.ts";
import type { Rounding } from "./expected-value.ts";
import type { Outcomes } from "./outcomes.ts";
import type { JobContext, Progress } from "../task/job.ts";
import type { LinearProblem } from "./linear/model.ts";
import type { ProblemData, Sense, SolveStatus } from "./results.ts";
import type { Risk } from "./risk.ts";

/** Why first-stage values are not a decision. */
export interface Violation {
  /** The first-stage variables to blame: one for a bound, and all that a broken row holds. */
  readonly variables: readonly string[];
  /** A whole clause: `"x" is 2, above its upper bound of 1`. */
  readonly reason: string;
}

/** The part of a problem that needs no solver. Values are in the order of `variables`. */
export interface FirstStage {
  readonly sense: Sense;
  readonly variables: readonly string[];
  firstStageCost(values: Float64Array): number;
  /** The first bound, integrality or first-stage row that the values break, if any. */
  check(values: Float64Array): Violation | undefined;
}

/** Whoever decides whether a user's own code may run. */
export type Host = Pick<JobContext, "requireTrust">;

export interface NoOptimum {
  readonly status: "infeasible" | "unbounded";
  /** Which rows cannot be met, where the problem can tell. */
  readonly reason?: string;
}

export interface Recourse {
  /** `optimal` is within the gap asked for; `feasible` could not be proved to it. */
  readonly status: "optimal" | "feasible";
  /** The cost of a feasible second stage, and a proven bound on the best one. */
  readonly value: number;
  readonly bound: number;
  /** The decision's first-stage cost, from a problem that is `opaque`. */
  readonly firstStage?: number;
  /** Figures that say what the cost is made of, under the same names for every outcome. */
  readonly details?: Readonly<Record<string, number>>;
  readonly operation?: Operation;
}

/**
 * The second stage under one decision. It stays warm from one outcome to the next, but a new session never depends
 * on an earlier one: the same outcomes in the same order give the same bytes.
 */
export interface RecourseSession {
  /** Results come in the outcomes' order. `ids` name the outcomes in an error. */
  solve(outcomes: readonly Float64Array[], ids?: readonly string[]): Promise<(Recourse | NoOptimum)[]>;
  close(): void;
}

export interface SolveSettings {
  /** A problem that runs a user's program does not solve without it. */
  readonly host?: Host;
  readonly method: "auto" | "extensive";
  readonly gap: number;
  /** In seconds. A problem with integers that has no decision by then goes on until its first. */
  readonly timeLimit?: number;
  /** In the units of `workDone`. A problem with integers then stops as `feasible`, once it has a decision and a bound. */
  readonly workLimit?: number;
  /** Either limit holds even if there is no decision yet. */
  readonly strictLimits?: boolean;
  /** A decision to improve on. It is ignored where it cannot help. */
  readonly start?: Float64Array;
  readonly progress?: (progress: Progress) => void;
  /** The measure to solve for in place of the mean. A problem that has one sets this, unless its caller has. */
  readonly risk?: Risk;
}

export interface Solved {
  readonly status: SolveStatus;
  readonly values: Float64Array;
  /** First-stage cost plus the weighted sum of recourse, and a proven bound on it. */
  readonly objective: number;
  readonly bound: number;
}

export type Relaxed = Pick<Solved, "values" | "bound">;

/** A limit came before any decision was found. */
export interface OutOfTime {
  readonly status: "out-of-time";
}

/** What a problem's numbers mean, so that results can be told in its own terms. */
export interface Traits {
  /** How many days one outcome lasts. */
  readonly days?: number;
  /** Each first-stage variable moves one `item` earlier or later, in steps of so many `minutes`. */
  readonly shifts?: { readonly item: string; readonly minutes: number };
  /** Each random variable is the weather at an airport in one period: 1 if it is good, and 0 if it is bad. */
  readonly weather?: boolean;
  /** It is one model of a whole horizon, which is its only outcome. */
  readonly chronological?: ChronologicalProblem;
}

/**
 * All that stages know of a problem. An outcome's variables bind by name, in any order; one that the problem does
 * not have is a `UserError`.
 */
export interface TwoStageProblem extends FirstStage {
  /** Only a user's program knows the first stage: `check` passes everything, and `firstStageCost` is NaN. */
  readonly opaque?: boolean;
  /** The problems that it was made from. They have the same first stage, so their decisions are its own too. */
  readonly originals: readonly Ref<ProblemData>[];
  /** The objective is this measure of the total cost, and not its mean. `linear` and `recourse` know nothing of it. */
  readonly risk?: Risk;
  readonly traits?: Traits;
  /** Which variables of a mean outcome it needs rounded. */
  readonly rounding: Rounding;
  /** The relative gaps that apply when a pipeline states none. */
  readonly defaultGap: { readonly solve: number; readonly evaluate: number };
  /** How many outcomes make a few hundred milliseconds of evaluation. It must depend on the problem alone. */
  readonly chunkSize: number;
  /** Its recourse is found by a search in whole numbers, which a limit on work can cut short. */
  readonly integerRecourse?: boolean;
  /** Each call for recourse has a high fixed cost, such as starting a process, so it should hold a whole chunk. */
  readonly costlyCalls?: boolean;
  /**
   * Present if the duals of `linear` may be used to solve it. `preferred` says that it has no better solver of its own
   * than the extensive form, and `chunkSize` is that of the linear form.
   */
  readonly duals?: { readonly preferred: boolean; readonly chunkSize: number };
  /**
   * The problem as an ordinary two-stage MIP, for outcomes that list these `variables`. Its first-stage columns start
   * with the decision's variables, and any others follow from those.
   */
  linear?(variables: readonly string[]): LinearProblem;
  /** The same problem with each first-stage cost moved by its `shift`, which breaks ties another way. */
  tilted?(shift: (variable: number, cost: number) => number): ProblemData;
  /** Throws a `UserError` for values that `linear` would take and the problem itself does not. */
  requireOutcomes?(outcomes: Outcomes): void;
  /**
   * A session for outcomes that list these `variables`. The decision must have passed `check`. `workLimit` is for each
   * outcome's integer recourse, in the units of `workDone`. A limit that is not reached changes nothing.
   */
  recourse(
    decision: Float64Array,
    variables: readonly string[],
    gap: number,
    host: Host,
    workLimit?: number,
  ): Promise<RecourseSession>;
  /**
   * The best decision over the outcomes, whose probabilities are weights and need not sum to 1. With no outcomes it
   * is the best for the first stage alone. Integer variables come back as whole numbers.
   */
  solve(outcomes: Outcomes, settings: SolveSettings): Promise<Solved | NoOptimum | OutOfTime>;
  /**
   * Present if a relaxation gives nearly the bound of `solve`, and a decision of unknown cost, in far less time. A good
   * decision to `start` from makes it faster still.
   */
  relax?(outcomes: Outcomes, settings: SolveSettings, start?: Float64Array): Promise<Relaxed>;
}
