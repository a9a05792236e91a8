import * as Context from "effect/Context";
import * as Data from "effect/Data";
import type * as Effect from "effect/Effect";
import type { Finding } from "../../task/errors.ts";
import type { Job, Progress } from "../../task/job.ts";
import type { JobReply } from "./protocol.ts";

export class JobFailed extends Data.TaggedError("JobFailed")<{
  readonly message: string;
  readonly finding?: Finding;
  /** The job itself threw a `UserError`. */
  readonly refused?: boolean;
}> {}

/** How a job's last attempt failed. One that crashed has had its retry. */
export function jobFailed({ ended, message, finding }: Exclude<JobReply, { ended: "done" }>): JobFailed {
  const told = ended === "crashed" ? `${message} (again, on a fresh worker)` : message;
  return new JobFailed({ message: told, finding, refused: ended === "refused" });
}

export interface JobWatcher<Output, E> {
  /** When the task's first job started, or Infinity if none has. The oldest task goes first, and so finishes early. */
  readonly rank: number;
  started(): void;
  progress(progress: Progress): void;
  retrying(cause: string): void;
  /**
   * Unless the job took next to no time, its worker waits for this: at most one job each is done but not kept.
   * A worker on a queue never waits, as that would cost a round trip for each job.
   */
  keep(output: Output): Effect.Effect<void, E>;
}

export interface WorkersApi {
  /** Waits for a free worker. Interrupting stops the job, even inside the solver. */
  run<Input, Output, E>(
    job: Job<Input, Output>,
    input: Input,
    watcher: JobWatcher<Output, E>,
  ): Effect.Effect<Output, JobFailed | E>;
}

export class Workers extends Context.Service<Workers, WorkersApi>()("fewcast/Workers") {}
