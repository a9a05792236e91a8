import type { StageType } from "../define.ts";
import type { Kind } from "../ref.ts";

/** What users' code needs from the folders above this one. The entry points supply it. */
export interface Host {
  /** What the code imports from "fewcast". */
  readonly exports: object;
  /** The built-in stage types that the code can ask for. */
  readonly subtasks: readonly StageType[];
  /** Throws a `UserError` if the code is about to save a malformed artifact. */
  checkArtifact(kind: Kind, value: unknown): void;
}

let load: (() => Promise<Host>) | undefined;

/** Takes a loader, so that a run with no code of the user's never loads the host. */
export function provideHost(loader: () => Promise<Host>): void {
  load = loader;
}

export function loadHost(): Promise<Host> {
  if (!load) throw new Error("the entry point has not called provideHost");
  return load();
}
