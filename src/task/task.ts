import type { Ref } from "./ref.ts";
import type { JobContext } from "./job.ts";

export type Scalar = string | number | boolean | null;

/** A number that is not finite is stored and shown as null. */
export type Metrics = Readonly<Record<string, Scalar>>;

/** A point of the grid: a value for each of a stage's axes, in the order of `matrix`. */
export type Coords = Readonly<Record<string, Scalar>>;

export function taskLabel({ stage, coords }: { readonly stage: string; readonly coords: Coords }): string {
  const point = Object.entries(coords).map(([axis, value]) => `${axis}=${value}`);
  return point.length === 0 ? stage : `${stage}[${point.join(", ")}]`;
}

export interface Table {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Scalar[])[];
}

/** A user's file, as it was when the task's key was made. `name` is for messages, never for artifacts. */
export interface SourceFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** For a file that was declared as `code`. Like `name`, it is only for messages. */
  readonly sourceMap?: string;
}

export interface Task<Options, Inputs> extends JobContext {
  readonly options: Options;
  readonly inputs: Inputs;
  /** The roles of the files that the stage declared, in their order. */
  readonly roles: readonly string[];
  read(role: string): Promise<SourceFile>;
  /** The task that an input came from, as in `naive[seed=3]`. For error messages: names are no part of a key. */
  origin(input: Ref): string;
}

export interface TaskResult {
  /** One artifact of each kind that the stage gives. */
  readonly outputs: readonly Ref[];
  readonly metrics?: Metrics;
  /** Metrics that count what this run really did. They are 0 when the task is cached. */
  readonly effort?: Readonly<Record<string, number>>;
  /** Detail that the terminal and `--json` show beside the metrics. */
  readonly tables?: readonly Table[];
  /** Stored, and shown on every run. */
  readonly warnings?: readonly string[];
  /** A time limit ended the work early. Every task that depends on this one is marked too. */
  readonly cutShort?: boolean;
}
