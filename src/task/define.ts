import type { Code } from "./code/code.ts";
import type { LimitedTask } from "./deadline.ts";
import type { Kind, Ref } from "./ref.ts";
import type { InputRefs, Inputs, Results, SetMethod } from "./inputs.ts";
import type { Job } from "./job.ts";
import type { Options, OptionValues } from "./options.ts";
import type { Metrics, Task, TaskResult } from "./task.ts";

/** A mistake in a stage's options, found before any work starts. It is shown at `option`, or else at the stage. */
export interface OptionMistake {
  readonly option?: string;
  readonly reason: string;
  readonly hint?: string;
}

/** The little that checking a pipeline may ask of the file system. Paths are absolute. */
export interface Disk {
  kind(path: string): "file" | "folder" | undefined;
  /** The names in a folder, sorted; none if it is not one. */
  list(folder: string): readonly string[];
  /** The files that match a pattern, sorted. */
  glob(pattern: string, kind?: "file" | "folder"): readonly string[];
  read(path: string): Uint8Array;
}

/** A file that a task reads. Its role and content are in the key. If it is missing, `option` is underlined. */
export interface DeclaredFile {
  readonly role: string;
  readonly path: string;
  readonly option: string;
  /** It is TypeScript: the task reads it bundled with what it imports, and that is what the key holds. */
  readonly code?: boolean;
  /** The task reads the file's SHA-256, in hexadecimal, in place of its bytes. The store gets no copy. */
  readonly hashOnly?: boolean;
}

export interface SubtaskRequest<O extends Options, I extends Inputs> {
  readonly label: string;
  readonly inputs: Partial<InputRefs<I>>;
  readonly options?: Partial<OptionValues<O>>;
}

export interface Subtask {
  output<T>(kind: Kind<T>): Ref<T>;
  readonly metrics: Metrics;
  readonly warnings: readonly string[];
  /** Its effort in this run. It is empty if it was stored, or another task asked for it first. */
  readonly effort: Metrics;
  /** A time limit or a deadline ended it early. */
  readonly cutShort: boolean;
}

/** A task that runs on the main thread, and so does nothing slow itself: it hands work to the workers. */
export interface CoordinatingTask<Values, Refs> extends Task<Values, Refs> {
  /**
   * Runs one of the stage's `jobs`. Its output is a checkpoint: a resumed task that asks for the same job with the
   * same input gets it back at once, with `resumed` set.
   */
  run<Input, Output>(job: Job<Input, Output>, input: Input): Promise<{ output: Output; resumed: boolean }>;
  /** Its key in the store. An artifact that holds this is shared with no other task. */
  readonly key: string;
  /** Deletes an artifact that holds `key` and that nothing links to, such as a warm start that has been replaced. */
  discard(ref: Ref): Promise<void>;
  /** How long the task has been at work in this run. Time in which all its jobs waited for a worker does not count. */
  seconds(): number;
  /**
   * The same task with a deadline, for when `seconds()` reaches `seconds`. The jobs and subtasks that are asked of it
   * read that through `timeLeft`. `grace` seconds later they are cancelled, and the task is marked as cut short.
   */
  until(seconds: number, grace?: number): LimitedTask;
  /**
   * Has a built-in stage type run as a task of its own, so that it is cached, resumed, and shared with equal tasks of
   * the pipeline. Options that are left out take their defaults. `label` says what it is for: "round 2".
   */
  subtask<O extends Options, I extends Inputs>(type: StageType<O, I>, request: SubtaskRequest<O, I>): Promise<Subtask>;
}

interface Declaration<O extends Options, I extends Inputs> {
  /** What `uses` says. */
  readonly name: string;
  /** Raise it whenever the same options and inputs would give other artifacts or metrics. */
  readonly version: number;
  /** It or one of its subtasks calls the solver, whose name and version are then in its key. A user's stage always may. */
  readonly solves?: boolean;
  /** The stage's entry in the manual. Its first sentence stands alone as a summary. */
  readonly help: string;
  /** The stage as a pipeline would write it, in YAML's flow style. */
  readonly example: string;
  readonly options: O;
  readonly takes: I;
  readonly gives: readonly Kind[];
  /** Optional inputs that it gives too, whenever it is given them. */
  readonly passesOn?: readonly Kind[];
  /** What each metric means, in the order in which the terminal shows them. */
  readonly metrics: Readonly<Record<string, string>>;
  /** Set by fewcast on a stage from a user's file: what is keyed, and sent to the workers. */
  readonly code?: Code;
  /** Inputs that these options leave unused, so that they are neither awaited nor in the key, or make required. */
  adjustInputs?(options: OptionValues<O>): { readonly [K in keyof I]?: "required" | "unused" };
  /** For a stage that makes a scenario set: the method that these options stand for. */
  method?(options: OptionValues<O>): SetMethod;
  /** What its results mean to the answer and the report. */
  results?(options: OptionValues<O>): Results;
  /** Rules that span several options. */
  check?(options: OptionValues<O>): readonly OptionMistake[];
  /** The files behind the stage's `path` options. `folder` is that of the pipeline file. */
  files?(options: OptionValues<O>, disk: Disk, folder: string): readonly (DeclaredFile | OptionMistake)[];
}

interface OnWorker<O extends Options, I extends Inputs> extends Declaration<O, I> {
  /** Does the whole task on one worker. */
  compute(task: Task<OptionValues<O>, InputRefs<I>>): Promise<TaskResult>;
}

interface OnMainThread<O extends Options, I extends Inputs> extends Declaration<O, I> {
  readonly jobs: readonly Job[];
  /** The other stage types that it may ask for. Their versions are in its key, so asking for any other is an error. */
  readonly subtasks?: readonly StageType[];
  coordinate(task: CoordinatingTask<OptionValues<O>, InputRefs<I>>): Promise<TaskResult>;
}

export type StageType<O extends Options = Options, I extends Inputs = Inputs> = OnWorker<O, I> | OnMainThread<O, I>;

/** The jobs and subtasks of some work that several stage types do. */
export interface Parts {
  readonly jobs: readonly Job[];
  readonly subtasks: readonly StageType[];
}

/** Declares a stage type. Workers load stage files too, so one must not import Effect. */
export function defineStage<const O extends Options, const I extends Inputs>(type: StageType<O, I>): StageType<O, I> {
  return type;
}
