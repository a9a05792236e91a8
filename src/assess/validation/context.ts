// What the parts of a validation are given.
import { findingOf } from "../../task/errors.ts";
import type { Costs, Decision, Sense, Solution } from "../../model/results.ts";
import type { Distances } from "../../reduce/distances.ts";
import type { Features } from "../../reduce/features.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { HoldOut } from "../../reduce/split.ts";
import type { CoordinatingTask } from "../../task/define.ts";
import type { Ref } from "../../task/ref.ts";
import type { Gathered } from "./gathered.ts";
import type { Trial } from "../trials.ts";
import type { WaitAndSee } from "../../solve/wait-and-see.ts";

interface Options {
  readonly vss: boolean;
  readonly evpi: boolean;
  readonly bound: boolean;
  readonly replications: number | undefined;
  readonly "replication-size": number;
  readonly confidence: number;
}

interface Inputs extends Gathered {
  readonly everyCosts: readonly Ref<Costs>[];
  readonly features: Ref<Features> | undefined;
  readonly distances: Ref<Distances> | undefined;
  readonly holdOut: Ref<HoldOut> | undefined;
  readonly waitAndSee: Ref<WaitAndSee> | undefined;
}

export type ValidatingTask = CoordinatingTask<Options, Inputs>;

/** Work that other stage types do, as subtasks. */
export interface Steps {
  /** The mean outcome, and how many of its variables were rounded. */
  mean(outcomes: Ref<Outcomes>): Promise<{ scenario: Ref<Outcomes>; rounded: number }>;
  sample(label: string, outcomes: Ref<Outcomes>, draw: number): Promise<Ref<Outcomes>>;
  solve(label: string, outcomes: Ref<Outcomes>): Promise<Solution>;
  evaluate(label: string, decision: Ref<Decision>, outcomes: Ref<Outcomes>): Promise<Costs>;
  waitAndSee(outcomes: Ref<Outcomes>): Promise<Ref<WaitAndSee>>;
  /** The bound from groups of the outcomes, if they prove one that the objective `reached` does not beat. */
  bound(outcomes: Ref<Outcomes>, reached: number, guide?: Ref<Costs>): Promise<number | undefined>;
}

export interface Context {
  readonly task: ValidatingTask;
  readonly steps: Steps;
  readonly trials: readonly Trial[];
  readonly sense: Sense;
  /** The outcomes that every decision was evaluated on. */
  readonly data: Ref<Outcomes>;
}

/** A part of the validation, and what the user must know about it. */
export interface WithWarnings<T> {
  readonly value: T;
  readonly warnings: readonly string[];
}

/** Why a step has no answer. */
export interface Refused {
  readonly refused: string;
}

/** Any other failure, such as a crash or a full disk, must fail the task, or it would be cached as a result. */
export async function unlessImpossible<T>(step: Promise<T>): Promise<T | Refused> {
  try {
    return await step;
  } catch (thrown) {
    if (thrown instanceof Error && findingOf(thrown) === "impossible") return { refused: thrown.message };
    throw thrown;
  }
}
