import type { Ref } from "../../task/ref.ts";
import type { ProblemData, Sense } from "../../model/results.ts";

/** The folder, in the program's working directory, that holds what it is asked and what it answers. */
export const EXCHANGE = "fewcast";

export interface ProgramFile {
  /** Relative to the program's working directory, with `/` between folders. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** A problem that a user's program solves, evaluates, or both. It holds the files, so any worker can run it. */
export interface ProgramProblem extends ProblemData {
  readonly type: "program";
  readonly solve?: readonly string[];
  readonly evaluate?: readonly string[];
  readonly files: readonly ProgramFile[];
  /** The hashes of the files that the commands name by absolute path, so that an edit makes this another problem. */
  readonly inPlace?: readonly ProgramFile[];
  readonly format: "csv" | "json";
  readonly sense: Sense;
  readonly variables: readonly string[];
  /** Seconds for each process. */
  readonly timeout?: number;
  readonly chunkSize: number;
  /** The problem that knows the first stage, and does the half that has no command. */
  readonly base?: ProblemData;
  /** The problems that it was made from, whose decisions are its own too. */
  readonly originals: readonly Ref<ProblemData>[];
}

export function isProgram(data: ProblemData): data is ProgramProblem {
  return data.type === "program";
}
