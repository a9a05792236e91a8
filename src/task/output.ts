import { defineKind } from "./ref.ts";

/** Files that are read together, as regular expressions for their names and for the text that an export starts them with. */
export interface FileFamily {
  readonly names: string;
  readonly start: string;
}

/** A file for the user. It goes to the path of an `output` option, followed by `suffix`, then `name`. */
export interface OutputFile {
  readonly option: string;
  /** For an option that is the stem of several files: ".cor". */
  readonly suffix?: string;
  /** For an option that is a folder: a relative path within it. For a file, "../NAME" is beside it. */
  readonly name?: string;
  /** Text is written as UTF-8. It must not depend on the option's path, which is no part of the task's key. */
  readonly content: string | Uint8Array;
  /** Those of the family that an earlier export left beside this file are removed. Any other one stops the delivery. */
  readonly family?: FileFamily;
}

/** A stage never writes a file itself. It gives this, and the engine delivers it whether the task ran or was cached. */
export const filesKind = defineKind<readonly OutputFile[]>("files");
