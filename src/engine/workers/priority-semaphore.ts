import * as Deferred from "effect/Deferred";
import * as Effect from "effect/Effect";
import type * as Scope from "effect/Scope";

/**
 * Lets `count` jobs run at a time: those of the lowest rank first, and equals in their order. A permit is held until
 * its scope closes. Effect's `Semaphore` has no priorities, and without them every task of a grid would finish late.
 */
export function prioritySemaphore(count: number): (rank: number) => Effect.Effect<void, never, Scope.Scope> {
  const waiting = new Map<number, Set<() => void>>();
  let free = count;

  const leave = (rank: number, admit: () => void): boolean => {
    const was = waiting.get(rank)?.delete(admit) ?? false;
    if (waiting.get(rank)?.size === 0) waiting.delete(rank);
    return was;
  };

  const admitNext = (): void => {
    while (free > 0 && waiting.size > 0) {
      let lowest = Infinity;
      for (const rank of waiting.keys()) lowest = Math.min(lowest, rank);
      const [admit] = waiting.get(lowest) ?? [];
      leave(lowest, admit);
      free--;
      admit();
    }
  };

  return Effect.fnUntraced(function* (rank) {
    const admitted = Deferred.makeUnsafe<void>();
    const admit = (): void => void Deferred.doneUnsafe(admitted, Effect.void);
    yield* Effect.acquireRelease(
      Effect.sync(() => {
        waiting.set(rank, (waiting.get(rank) ?? new Set<() => void>()).add(admit));
        admitNext();
      }),
      () =>
        Effect.sync(() => {
          if (!leave(rank, admit)) free++;
          admitNext();
        }),
    );
    yield* Deferred.await(admitted);
  });
}
