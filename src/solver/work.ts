// A clock that counts arithmetic, so that limits on it give the same results on every run and machine.

/** A power of two, so that sums and differences of readings are exact, whatever the thread did before. */
const TICK = 2 ** -30;

let done = 0;

/** This thread's work so far, in nominal seconds: about those of one core under WebAssembly. Only differences matter. */
export const workDone = (): number => done;

export function addWork(seconds: number): void {
  done += Math.ceil(seconds / TICK) * TICK;
}

/** Gives the work that is left of a limit that starts now. */
export function workCountdown(workLimit = Infinity): () => number {
  const start = done;
  return () => workLimit - (done - start);
}

/** The nominal seconds for one step of our own searches: a product and a sum, with the look-ups around them. */
export const STEP_SECONDS = 5e-9;
