import * as Deferred from "effect/Deferred";
import * as Effect from "effect/Effect";
import * as Exit from "effect/Exit";
import * as Fiber from "effect/Fiber";
import { cachingLoader } from "./store/loader.ts";
import type { TaskRecord } from "./store/records.ts";
import { Store } from "./store/store.ts";
import type { TaskError } from "./errors.ts";
import { Events } from "./events.ts";
import { execute, type Allowance, type WorkResult, type Shared, type Work } from "./execute.ts";
import type { Journal } from "./journal.ts";

export const cached = (record: TaskRecord): WorkResult => ({
  status: "cached",
  record,
  effort: {},
  seconds: 0,
  subtasks: [],
});

const fromStoreOrWork = Effect.fnUntraced(function* (work: Work, shared: Shared, allowance: Allowance) {
  const stored = work.forced ? "missing" : yield* (yield* Store).task(work.key);
  if (typeof stored !== "string") return cached(stored.found);
  if (stored === "damaged") (yield* Events).emit({ type: "damaged", task: work.task });
  shared.journal.note(work.task, { status: "unfinished" });
  return yield* execute(work, shared, allowance);
});

/** One attempt at a key's work. It belongs to all who wait for it, and has as long as the most patient of them. */
class Claim implements Allowance {
  readonly ended = Deferred.makeUnsafe<Exit.Exit<WorkResult, TaskError>>();
  readonly waiters = new Set<{ readonly timeLeft: () => number }>();
  readonly forced: boolean;
  fiber: Fiber.Fiber<unknown, unknown> | undefined;
  hurried = false;
  /** It was cancelled, or a deadline shaped how it ended, so it is no answer for whoever asks next. */
  spent = false;

  constructor(forced: boolean) {
    this.forced = forced;
  }

  timeLeft(): number {
    const left = Math.max(0, ...[...this.waiters].map((waiter) => waiter.timeLeft()));
    this.hurried ||= left < Infinity;
    return left;
  }
}

const begin = Effect.fnUntraced(function* (claim: Claim, earlier: Claim | undefined, work: Work, shared: Shared) {
  // It follows an earlier attempt, since the two would share a folder of checkpoints.
  const doing = Effect.andThen(
    earlier ? Deferred.await(earlier.ended) : Effect.void,
    fromStoreOrWork(work, shared, claim),
  );
  const fiber = yield* Effect.forkDetach(Effect.interruptible(doing), { startImmediately: true });
  claim.fiber = fiber;
  fiber.addObserver((exit) => {
    claim.fiber = undefined;
    claim.spent ||= Exit.isSuccess(exit) ? exit.value.provisional === true : claim.hurried;
    Deferred.doneUnsafe(claim.ended, Effect.succeed(exit));
  });
});

/**
 * Its `resultOf` gives a result from an equal task of this run, from the store, or by doing the work, in that order.
 * Work is interrupted when the last task that waits for it leaves, and only then. So a stop travels from a task down to
 * its jobs, and nobody who still waits ever sees it as a failure.
 */
export const share: (environment: string, journal: Journal) => Effect.Effect<Shared, never, Store> = Effect.fnUntraced(
  function* (environment, journal) {
    const claims = new Map<string, Claim>();

    const join = Effect.fnUntraced(function* (work: Work, waiter: { readonly timeLeft: () => number }) {
      const earlier = claims.get(work.key);
      const equal = earlier && !earlier.spent && (earlier.forced || !work.forced) ? earlier : undefined;
      const claim = equal ?? new Claim(work.forced);
      claim.waiters.add(waiter);
      claims.set(work.key, claim);
      if (!equal) yield* begin(claim, earlier, work, shared);
      return { claim, first: !equal };
    });

    const shared: Shared = {
      environment,
      journal,
      load: cachingLoader((yield* Store).folder),
      resultOf: Effect.fnUntraced(function* (work, timeLeft = () => Infinity) {
        const waiter = { timeLeft };
        for (;;) {
          const { exit, first, spent } = yield* Effect.acquireUseRelease(
            join(work, waiter),
            (joined) =>
              Effect.map(Deferred.await(joined.claim.ended), (ended) => ({
                exit: ended,
                first: joined.first,
                spent: joined.claim.spent,
              })),
            ({ claim }) => {
              claim.waiters.delete(waiter);
              if (claim.waiters.size > 0 || !claim.fiber) return Effect.void;
              claim.spent = true;
              return Fiber.interrupt(claim.fiber);
            },
          );
          if (first) return yield* exit;
          // Another task's deadline cut it short, so one that has time left goes on from the checkpoints.
          if (!spent || timeLeft() === 0) return { ...cached((yield* exit).record), provisional: spent };
        }
      }),
    };
    return shared;
  },
);
