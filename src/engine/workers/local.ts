import * as Effect from "effect/Effect";
import * as Layer from "effect/Layer";
import type { Job } from "../../task/job.ts";
import { deadlineIn, type JobReply } from "./protocol.ts";
import { newRunner, type Runner } from "./process.ts";
import type { ThreadSettings } from "./thread.ts";
import { prioritySemaphore } from "./priority-semaphore.ts";
import { retryOnCrash, Workers, type JobWatcher } from "./workers.ts";

/** A job as brief as this costs no more to redo than to sync, so its worker need not wait for the disk. */
const BRIEF_MS = 5;
const MOST_UNSAVED = 8;

const stop = (thread: Runner): Effect.Effect<void> => Effect.promise(() => thread.stop());

const runOn = Effect.fnUntraced(function* <Input, Output, E>(
  thread: Runner,
  job: Job<Input, Output>,
  input: Input,
  watcher: JobWatcher<Output, E>,
) {
  const attempt: Effect.Effect<JobReply<Output>> = Effect.promise(() =>
    thread.run<Output>({ job: job.name, input, deadline: deadlineIn(watcher.timeLeft?.()) }, (progress) =>
      watcher.progress(progress),
    ),
  ).pipe(
    Effect.onInterrupt(() => stop(thread)),
    Effect.tap((reply) => (reply.ended === "crashed" ? stop(thread) : Effect.void)),
  );

  watcher.started();
  return yield* retryOnCrash(attempt, watcher);
});

/** Up to `count` threads on this machine. */
export function localWorkers(count: number, settings: ThreadSettings): Layer.Layer<Workers> {
  return Layer.effect(
    Workers,
    Effect.gen(function* () {
      const acquire = prioritySemaphore(count);
      // A stack, so that the thread with the warmest caches is reused and none is started without need.
      const idle: Runner[] = [];
      yield* Effect.addFinalizer(() => Effect.forEach(idle, stop, { concurrency: "unbounded" }));
      let unsaved = 0;

      /** Gives what is left to do once the worker is free again. */
      const runWithPermit = Effect.fnUntraced(function* <Input, Output, E>(
        job: Job<Input, Output>,
        input: Input,
        watcher: JobWatcher<Output, E>,
      ) {
        yield* Effect.interruptible(acquire(watcher.rank));
        const thread = yield* Effect.acquireRelease(
          Effect.sync(() => idle.pop() ?? newRunner(settings)),
          (used) => Effect.sync(() => idle.push(used)),
        );
        const began = performance.now();
        const output = yield* Effect.interruptible(runOn(thread, job, input, watcher));
        const keeping = Effect.as(watcher.keep(output), output);
        if (performance.now() - began > BRIEF_MS || unsaved === MOST_UNSAVED) return Effect.succeed(yield* keeping);
        unsaved++;
        return Effect.ensuring(
          keeping,
          Effect.sync(() => unsaved--),
        );
      }, Effect.scoped);

      return Workers.of({
        run: (job, input, watcher) => Effect.uninterruptible(Effect.flatten(runWithPermit(job, input, watcher))),
      });
    }),
  );
}
