import type { Kind, Ref } from "./ref.ts";

/** How far a long piece of work has come. Report as often as is convenient: the engine thins reports out. */
export interface Progress {
  /**
   * What a search is doing, in a few plain words: "trying set 7". Once a task has said this, only reports that say it
   * are about its whole problem, and the others are about a part.
   */
  readonly doing?: string;
  readonly done?: number;
  readonly total?: number;
  /** What `done` counts, in the plural: "outcomes". */
  readonly unit?: string;
  readonly objective?: number;
  readonly bound?: number;
  /** Of the best scenario set so far, as a fraction. */
  readonly regret?: number;
}

export interface JobContext {
  /** Reads an artifact. Recent ones are kept and shared between jobs, so never change what this returns. */
  load<T>(ref: Ref<T>): Promise<T>;
  save<T>(kind: Kind<T>, value: T): Promise<Ref<T>>;
  progress(progress: Progress): void;
  /** Seconds until the deadline that it inherited: 0 once that has passed, and Infinity if there is none. */
  timeLeft(): number;
  /**
   * Call it before running anything that came with the pipeline. It throws a `UserError` on a worker that does not
   * allow that. `what` is a noun phrase for the message: "the program solve.py".
   */
  requireTrust(what: string): void;
}

/**
 * A function that runs on a worker. Its input and output are plain data, as in an artifact, and small: large values
 * travel as refs. The same input must give the same output on any worker, whatever ran there before.
 */
export interface Job<Input = unknown, Output = unknown> {
  /** Unique among all jobs: "evaluate/chunk". */
  readonly name: string;
  run(input: Input, context: JobContext): Promise<Output>;
  /**
   * Whether `timeLeft` made it end early with this output, which then is no checkpoint. A job without this is never
   * told of a deadline, only cancelled at it.
   */
  isCutShort?(output: Output): boolean;
}

export function defineJob<Input, Output>(
  name: string,
  run: (input: Input, context: JobContext) => Promise<Output>,
  isCutShort?: (output: Output) => boolean,
): Job<Input, Output> {
  return { name, run, isCutShort };
}
