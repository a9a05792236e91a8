// A fiber takes far more memory than a waiting task, so a grid's tasks queue as plain data for a few fibers.
// Fibers that take from Effect's `Queue` are about as fast, but hold up timers and Ctrl-C for as long as items wait
// only for promises: through the whole of 100,000 such items, against one slice at a time here.
import * as Effect from "effect/Effect";

/** How long the fibers may keep the thread from workers' replies, timers and Ctrl-C. */
const SLICE_MS = 10;

/** Gives a function that queues an item. Items are begun in their order, and at most `width` are under way at once. */
export function workQueue<Item, R>(
  width: number,
  fork: (effect: Effect.Effect<void, never, R>) => void,
  handle: (item: Item) => Effect.Effect<void, never, R>,
): (item: Item) => void {
  let arrived: Item[] = [];
  let next: Item[] = [];
  let fibers = 0;
  let slice: { readonly ends: number; readonly over: Promise<void> } | undefined;

  const take = (): Item | undefined => {
    if (next.length === 0) [next, arrived] = [arrived.reverse(), next];
    return next.pop();
  };

  // A time slice ends at the next iteration of the event loop. Awaiting promises alone never reaches one.
  const newSlice = (): NonNullable<typeof slice> => ({
    ends: performance.now() + SLICE_MS,
    over: new Promise((resolve) => setImmediate(resolve)).then(() => (slice = undefined)),
  });

  const drain = Effect.gen(function* () {
    for (let item = take(); item !== undefined; item = take()) {
      yield* handle(item);
      const { ends, over } = (slice ??= newSlice());
      if (performance.now() > ends) yield* Effect.promise(() => over);
    }
    fibers--;
  });

  return (item) => {
    arrived.push(item);
    if (fibers === width) return;
    fibers++;
    fork(drain);
  };
}
