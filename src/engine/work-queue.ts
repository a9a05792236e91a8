// A fiber weighs many times more than a task that waits, so a grid's tasks queue as plain data for a few fibers.
import * as Effect from "effect/Effect";

/** How long the fibers may keep the thread from workers' replies, timers and Ctrl-C. */
const SLICE_MS = 10;

/** Gives a function that queues an item. Items are begun in their order, and at most `width` are under way at once. */
export function lane<Item, R>(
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

  // A slice is over when the event loop has turned, which items that wait only for promises never make it do.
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
