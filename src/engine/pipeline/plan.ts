import type { DeclaredFile, StageType } from "../../task/define.ts";
import type { Coords } from "../../task/task.ts";
import type { Expectation } from "./expect.ts";

export interface PlannedTask {
  readonly stage: string;
  readonly type: StageType;
  readonly coords: Coords;
  /** Checked, with defaults filled in and paths absolute. An absent optional one has no entry. */
  readonly options: Readonly<Record<string, unknown>>;
  readonly files: readonly DeclaredFile[];
  /**
   * For each entry of the type's `takes`, the indices of the tasks that give it: none if it is absent or unused.
   * Gathered ones follow the order of `gather`, its last axis changing fastest.
   */
  readonly inputs: Readonly<Record<string, readonly number[]>>;
  /** What its metrics must meet. It is no part of the key. */
  readonly expect?: readonly Expectation[];
}

/** A checked and expanded pipeline. Every task comes after the tasks that it takes inputs from. */
export interface Plan {
  readonly name: string;
  /** The absolute path of the pipeline file. */
  readonly file: string;
  readonly tasks: readonly PlannedTask[];
  /** Lines for the user, on what the file probably does not mean. */
  readonly warnings?: readonly string[];
  /** For part of a pipeline: the files that the rest of it reads, which must not be overwritten either. */
  readonly otherInputs?: readonly string[];
}

/** Every file that the pipeline names as an input, itself included. */
export function filesOf({ file, tasks, otherInputs = [] }: Plan): string[] {
  const read = tasks.flatMap(({ files, type }) => [...files.map(({ path }) => path), type.code?.name ?? []].flat());
  return [...new Set([file, ...otherInputs, ...read])];
}
