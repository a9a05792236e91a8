import { defineKind } from "../ref.ts";

/** A user's TypeScript file and all that it imports, as one CommonJS script. */
export interface Code {
  /** The file, as it is shown to the user. */
  readonly name: string;
  /** It has no comments, layout or absolute paths, so a key can hold it. */
  readonly script: string;
  /** Leads from the script back to the user's lines. It changes with a comment, so no key may hold it. */
  readonly sourceMap: string;
}

export const codeKind = defineKind<Code>("code");

export const isCodePath = (path: string): boolean => /\.[cm]?[jt]s$/i.test(path);
