import * as Deferred from "effect/Deferred";
import * as Effect from "effect/Effect";
import type * as Scope from "effect/Scope";
import { cachingLoader } from "./store/loader.ts";
import type { TaskRecord } from "./store/records.ts";
import { Store } from "./store/store.ts";
import type { TaskError } from "./errors.ts";
import { Events } from "./events.ts";
import { execute, type WorkResult, type Shared, type Work } from "./execute.ts";
import type { Journal } from "./journal.ts";

export const cached = (record: TaskRecord): WorkResult => ({
  status: "cached",
  record,
  effort: {},
  seconds: 0,
  subtasks: [],
});

const fromStoreOrWork = Effect.fnUntraced(function* (work: Work, shared: Shared) {
  const stored = work.forced ? "missing" : yield* (yield* Store).task(work.key);
  if (typeof stored !== "string") return cached(stored.found);
  if (stored === "damaged") (yield* Events).emit({ type: "damaged", task: work.task });
  shared.journal.note(work.task, { status: "unfinished" });
  return yield* execute(work, shared);
});

/** Its `resultOf` gives a result from an equal task of this run, from the store, or by doing the work, in that order. */
export const share: (environment: string, journal: Journal) => Effect.Effect<Shared, never, Store | Scope.Scope> =
  Effect.fnUntraced(function* (environment, journal) {
    const run = yield* Effect.scope;
    const claimed = new Map<string, { claim: Deferred.Deferred<WorkResult, TaskError>; forced: boolean }>();
    const shared: Shared = {
      environment,
      journal,
      load: cachingLoader((yield* Store).folder),
      resultOf: Effect.fnUntraced(function* (work) {
        const duplicate = claimed.get(work.key);
        if (duplicate && (duplicate.forced || !work.forced))
          return cached((yield* Deferred.await(duplicate.claim)).record);
        const claim = Deferred.makeUnsafe<WorkResult, TaskError>();
        claimed.set(work.key, { claim, forced: work.forced });
        // Forced work follows an equal task that is not forced, since the two would share a folder of checkpoints.
        const earlier = duplicate ? Effect.ignore(Deferred.await(duplicate.claim)) : Effect.void;
        const doing = Effect.andThen(earlier, fromStoreOrWork(work, shared));
        // The work belongs to the run, not to the task that asked first: that one may fail while others wait.
        yield* Effect.forkIn(Deferred.into(doing, claim), run, { startImmediately: true });
        return yield* Deferred.await(claim);
      }),
    };
    return shared;
  });
