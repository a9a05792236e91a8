import * as Effect from "effect/Effect";
import * as Layer from "effect/Layer";
import { deadlineIn, type JobReply, type JobRequest } from "../protocol.ts";
import { prioritySemaphore } from "../priority-semaphore.ts";
import { retryOnCrash, Workers, type JobWatcher } from "../workers.ts";
import type { Dispatcher } from "./dispatcher.ts";
import type { PendingJob } from "./session.ts";

/** Jobs in Redis at a time. Workers find their next one waiting there, and need not wait for the run to post it. */
const WINDOW = 1024;

function attempt<Output, E>(
  dispatcher: Dispatcher,
  request: JobRequest,
  watcher: JobWatcher<Output, E>,
): Effect.Effect<JobReply<Output>> {
  return Effect.callback((resume) => {
    let holder: string | undefined;
    const pending: PendingJob = {
      request: { ...request, deadline: deadlineIn(watcher.timeLeft?.()) },
      timeLeft: watcher.timeLeft,
      rank: watcher.rank,
      started(worker) {
        if (holder !== undefined) watcher.retrying(`the worker ${holder} left a job unfinished`);
        holder = worker;
        watcher.started();
      },
      progress: (progress) => watcher.progress(progress),
      settle(reply) {
        dispatcher.withdraw(pending);
        // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- the worker answers with the named job's output
        resume(Effect.succeed(reply as JobReply<Output>));
      },
    };
    dispatcher.post(pending);
    return Effect.sync(() => dispatcher.withdraw(pending));
  });
}

/** The workers on a queue, however many there are from moment to moment. */
export function queueWorkers(dispatcher: Dispatcher): Layer.Layer<Workers> {
  const acquire = prioritySemaphore(WINDOW);
  return Layer.succeed(
    Workers,
    Workers.of({
      run: Effect.fnUntraced(function* (job, input, watcher) {
        yield* acquire(watcher.rank);
        const output = yield* retryOnCrash(attempt(dispatcher, { job: job.name, input }, watcher), watcher);
        yield* Effect.uninterruptible(watcher.keep(output));
        return output;
      }, Effect.scoped),
    }),
  );
}
