// What a way of solving a problem over its outcomes must offer.
import type { Outcomes } from "../model/outcomes.ts";
import type { Solved, TwoStageProblem } from "../model/problem.ts";
import type { Decision, ProblemData, Sense } from "../model/results.ts";
import type { CoordinatingTask } from "../task/define.ts";
import type { Job, JobContext } from "../task/job.ts";
import type { Ref } from "../task/ref.ts";

export interface Subject {
  readonly problem: Ref<ProblemData>;
  readonly outcomes: Ref<Outcomes>;
}

export interface SolveRequest {
  readonly subject: Subject;
  /** The user left the method open, so it may hand the solve to another. */
  readonly auto: boolean;
  readonly gap: number;
  readonly timeLimit?: number;
  /** A method that works in rounds stops after so many passes over the outcomes, with the best that it has. */
  readonly mostRounds?: number;
}

export interface Found extends Solved {
  readonly sense: Sense;
  readonly variables: readonly string[];
  /** Present if the problem was decomposed. */
  readonly rounds?: number;
  readonly warnings?: readonly string[];
}

export type Coordinator = Pick<
  CoordinatingTask<unknown, unknown>,
  "run" | "load" | "save" | "progress" | "seconds" | "origin"
>;

export interface SolveMethod {
  /** What `method` says. */
  readonly name: string;
  readonly jobs: readonly Job[];
  /** Why it cannot solve the problem, if it cannot. */
  refusal?(problem: TwoStageProblem): string | undefined;
  /** Whether `auto` should take it over the methods that are listed after it. This runs on a worker. */
  suits(problem: TwoStageProblem, subject: Subject, context: JobContext): Promise<boolean>;
  /** `starts` are decisions that it may start from. */
  solve(task: Coordinator, request: SolveRequest, starts: readonly Ref<Decision>[]): Promise<Found>;
}
