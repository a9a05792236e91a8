import type { Finding } from "../../task/errors.ts";
import type { Progress } from "../../task/job.ts";

export interface JobRequest {
  readonly job: string;
  readonly input: unknown;
  /** As `Date.now()` counts on the worker's machine. */
  readonly deadline?: number;
}

export const deadlineIn = (seconds = Infinity): number | undefined =>
  seconds < Infinity ? Date.now() + 1000 * seconds : undefined;

/**
 * `refused` is for the user to mend, `unavailable` is a fault of the store or the queue, `bug` is ours, and after
 * `crashed` the worker must be replaced.
 */
export type Failure = "refused" | "unavailable" | "bug" | "crashed";

export type JobReply<Output = unknown> =
  | { readonly ended: "done"; readonly output: Output }
  | { readonly ended: Failure; readonly message: string; readonly finding?: Finding };

export interface ProgressMessage {
  readonly progress: Progress;
}
