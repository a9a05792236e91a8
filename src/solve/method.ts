// What a way of solving a problem over its outcomes must offer.
import type { Outcomes } from "../model/outcomes.ts";
import type { Solved, TwoStageProblem } from "../model/problem.ts";
import type { ProblemData, Sense } from "../model/results.ts";
import type { Job, JobContext } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";
import type { Budget } from "./budget.ts";

export interface Subject {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
}

export interface SolveRequest {
  readonly subject: Subject;
  /** The user left the method open, so it may hand the solve to another. */
  readonly auto: boolean;
  readonly gap: number;
}

export interface Found extends Solved {
  readonly sense: Sense;
  readonly variables: readonly string[];
  /** Present if the problem was decomposed. */
  readonly rounds?: number;
  readonly warnings?: readonly string[];
}

export interface SolveMethod {
  /** What `method` says. */
  readonly name: string;
  readonly jobs: readonly Job[];
  /** Why it cannot solve the problem, if it cannot. */
  refusal?(problem: TwoStageProblem): string | undefined;
  /** Whether `auto` should take it over the methods that are listed after it. This runs on a worker. */
  suits(problem: TwoStageProblem, subject: Subject, context: JobContext): Promise<boolean>;
  /** `starts` are the values of decisions that it may start from. They meet the first stage. */
  solve(budget: Budget, request: SolveRequest, starts: readonly Float64Array[]): Promise<Found>;
}
