import type { Kind, Ref } from "./ref.ts";
import type { Metrics, Table } from "./task.ts";

declare const arrivesAs: unique symbol;

/** One thing that a stage takes. It is matched by kind with what the stages in `needs` give. */
export interface Input<T = unknown> {
  /** Absent for `input.tasks`, which takes whatever there is. */
  readonly kind?: string;
  /**
   * `one`: from the last needed stage that gives the kind. `gathered`: from that stage, at every gathered point.
   * `every`: from each task of each needed stage that gives it, once.
   */
  readonly count: "one" | "gathered" | "every";
  readonly required: boolean;
  /** Set by `input.lineage`. */
  readonly upstream?: true;
  readonly [arrivesAs]?: T;
}

/** A finished task, for stages that present or compare others. */
export interface GivenTask {
  readonly stage: string;
  readonly uses: string;
  readonly coords: Metrics;
  /** The names of `coords`, in the pipeline's order. */
  readonly axes: readonly string[];
  /** Without paths. */
  readonly options: Readonly<Record<string, unknown>>;
  /** As when cached, so that they are the same on every run. */
  readonly metrics: Metrics;
  readonly tables: readonly Table[];
  readonly outputs: readonly Ref[];
  readonly cutShort: boolean;
}

/** How a scenario set was made. It is no part of the set, so that equal sets from different methods share a solve. */
export interface SetMethod {
  readonly name: string;
  readonly family: "sampling" | "clustering" | "other";
  /** What it does, in a newcomer's words: "draws its scenarios at random". */
  readonly meaning?: string;
  /** For a small model that is no weighted set: what the task's metric `size` counts, such as "segment". */
  readonly unit?: string;
}

export type Work = "solves" | "evaluations" | "recourse" | "search";

/** What a task's results mean. The answer, the report and the exports know no more of its stage type. */
export interface Results {
  /**
   * - `answer`: a whole trial, with the best decision and the bound. It is a result even if later stages use it.
   * - `evaluation`: the costs of one decision, which complete the trial of the solve that found it.
   * - `selection`: one of the trials of other tasks, as the answer.
   * - `pool`: the costs of many decisions, with no solve behind them.
   * - `rounds`: a decision from several solves, which its own table explains.
   * - `review`, `output`: it assesses or writes the results of other tasks, which stay results for that.
   */
  readonly role?: "answer" | "evaluation" | "selection" | "pool" | "rounds" | "review" | "output";
  /** For a selection: the regret that it accepts for a smaller set. */
  readonly tolerance?: number;
  /** How much of each kind of work it does: a number, or the metric that counts it. */
  readonly work?: Readonly<Partial<Record<Work, number | string>>>;
}

/** A task of a lineage. */
export interface TracedTask extends Omit<GivenTask, "tables"> {
  /** Whether its stage is listed in `needs`, and not only upstream of one that is. */
  readonly needed: boolean;
  /** For each input of its type, the places in the lineage of the tasks that gave it. */
  readonly givers: Readonly<Partial<Record<string, readonly number[]>>>;
  readonly warnings: readonly string[];
  /** For a task whose stage type states the method of the scenario set that it gives. */
  readonly method?: SetMethod;
  readonly results?: Results;
}

export type Inputs = Readonly<Record<string, Input>>;
export type InputRefs<I extends Inputs> = { readonly [K in keyof I]: I[K] extends Input<infer T> ? T : never };

export const input = {
  one: <T>(kind: Kind<T>): Input<Ref<T>> => ({ kind: kind.name, count: "one", required: true }),
  optional: <T>(kind: Kind<T>): Input<Ref<T> | undefined> => ({ kind: kind.name, count: "one", required: false }),
  gathered: <T>(kind: Kind<T>, { required = true }: { required?: boolean } = {}): Input<readonly Ref<T>[]> => ({
    kind: kind.name,
    count: "gathered",
    required,
  }),
  every: <T>(kind: Kind<T>, { required = true }: { required?: boolean } = {}): Input<readonly Ref<T>[]> => ({
    kind: kind.name,
    count: "every",
    required,
  }),
  /** Every task of every needed stage. This puts their names and coordinates in the key. */
  tasks: (): Input<readonly GivenTask[]> => ({ count: "every", required: true }),
  /** Those tasks and all that they depend on, each once and after its dependencies. */
  lineage: (): Input<readonly TracedTask[]> => ({ count: "every", required: true, upstream: true }),
};
