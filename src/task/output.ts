import { defineKind } from "./ref.ts";

/** A file for the user. It goes to the path of an `output` option, followed by `suffix`, then `name`. */
export interface OutputFile {
  readonly option: string;
  /** For an option that is the stem of several files: ".cor". */
  readonly suffix?: string;
  /** For an option that is a folder: a relative path within it. For a file, "../NAME" is beside it. */
  readonly name?: string;
  /** Text is written as UTF-8. It must not depend on the option's path, which is no part of the task's key. */
  readonly content: string | Uint8Array;
}

/** A stage never writes a file itself. It gives this, and the engine delivers it whether the task ran or was cached. */
export const filesKind = defineKind<readonly OutputFile[]>("files");
