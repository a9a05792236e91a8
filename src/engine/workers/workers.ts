import * as Context from "effect/Context";
import * as Effect from "effect/Effect";
import type { Job, Progress } from "../../task/job.ts";
import { TaskError } from "../errors.ts";
import type { JobReply } from "./protocol.ts";

export interface JobWatcher<Output, E> {
  /** When the task's first job started, or Infinity if none has. The oldest task goes first, and so finishes early. */
  readonly rank: number;
  /** Asked as the job starts, if the job is to be told. */
  readonly timeLeft?: () => number;
  started(): void;
  progress(progress: Progress): void;
  retrying(cause: string): void;
  /**
   * Unless the job took next to no time, its worker waits for this: at most one job each is done but not kept.
   * A worker on a queue never waits, as that would cost a round trip for each job.
   */
  keep(output: Output): Effect.Effect<void, E>;
}

/** Runs a job, and once more if it crashes its worker. */
export function retryOnCrash<Output, E>(
  attempt: Effect.Effect<JobReply<Output>>,
  watcher: JobWatcher<Output, E>,
): Effect.Effect<Output, TaskError> {
  return Effect.gen(function* () {
    let reply = yield* attempt;
    if (reply.ended === "crashed") {
      watcher.retrying(reply.message);
      reply = yield* attempt;
    }
    if (reply.ended === "done") return reply.output;
    const { ended: failure, message: reason, finding } = reply;
    return yield* new TaskError({ failure, reason, finding, retried: failure === "crashed" });
  });
}

export interface WorkersApi {
  /** Waits for a free worker. Interrupting stops the job, even inside the solver. */
  run<Input, Output, E>(
    job: Job<Input, Output>,
    input: Input,
    watcher: JobWatcher<Output, E>,
  ): Effect.Effect<Output, TaskError | E>;
}

export class Workers extends Context.Service<Workers, WorkersApi>()("fewcast/Workers") {}
