// How a task asks for work until a time. docs/internals/engine.md has the rules.
import type { CoordinatingTask } from "./define.ts";

/** What `run` and `subtask` reject with once their work is no longer waited for. */
export class Cancelled extends Error {
  override readonly name = "Cancelled";

  constructor() {
    super("the work was stopped before it had a result");
  }
}

/** Gives nothing in place of work that was cancelled. */
export function unlessCancelled<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((thrown: unknown) => {
    if (thrown instanceof Cancelled) return undefined;
    throw thrown;
  });
}

/** The same task, but whatever is asked of it has a deadline. */
export interface LimitedTask extends CoordinatingTask<unknown, unknown> {
  /** Sets another deadline, as `until` does, also for the work under way. What has been cancelled stays so. */
  moveDeadline(seconds: number, grace?: number): void;
  /** Cancels its work now, as no longer needed. Unlike a deadline, this does not mark the task as cut short. */
  cancel(): void;
}
