import type { Stopwatch } from "./stopwatch.ts";

/** Whether the time ran out, or the work was not needed after all. */
export type Ending = "late" | "unneeded";

/** A time on a task's stopwatch, and the work that is cancelled then. It lies within any deadline around it. */
export class Deadline {
  readonly #stopwatch: Stopwatch;
  readonly #inherited: () => number;
  /** Those around it, and itself. */
  readonly #chain: readonly Deadline[];
  readonly #work = new Set<(ending: Ending) => void>();
  #seconds = Infinity;
  #cancelAt = Infinity;
  #ending: Ending | undefined;
  #clearAlarm: (() => void) | undefined;

  /** `inherited` gives the seconds that the task has left from those who asked for it. */
  constructor(stopwatch: Stopwatch, inherited: () => number, around: readonly Deadline[] = []) {
    this.#stopwatch = stopwatch;
    this.#inherited = inherited;
    this.#chain = [...around, this];
  }

  inner(): Deadline {
    return new Deadline(this.#stopwatch, this.#inherited, this.#chain);
  }

  timeLeft(): number {
    const first = Math.min(...this.#chain.map((each) => (each.#ending ? 0 : each.#seconds)));
    return Math.max(0, Math.min(first - this.#stopwatch.seconds(), this.#inherited()));
  }

  move(seconds: number, grace = 0): void {
    if (Number.isNaN(seconds + grace)) throw new RangeError("a deadline must be a number of seconds");
    if (this.#ending) return;
    this.#seconds = seconds;
    this.#cancelAt = seconds + grace;
    this.#clearAlarm?.();
    this.#clearAlarm = this.#stopwatch.alarm(this.#cancelAt, () => this.end("late"));
  }

  end(ending: Ending): void {
    this.#ending ??= ending;
    this.#clearAlarm?.();
    for (const cancel of this.#work) cancel(this.#ending);
  }

  /** Why no more work may start. It reads the clock, as a chain of cached answers never lets an alarm ring. */
  ending(): Ending | undefined {
    const now = this.#stopwatch.seconds();
    for (const each of this.#chain) {
      if (!each.#ending && now >= each.#cancelAt) each.end("late");
      if (each.#ending) return each.#ending;
    }
    return undefined;
  }

  /** Has `cancel` called when it ends, until the function that this gives is called. */
  watch(cancel: (ending: Ending) => void): () => void {
    for (const each of this.#chain) each.#work.add(cancel);
    return () => {
      for (const each of this.#chain) each.#work.delete(cancel);
    };
  }
}
