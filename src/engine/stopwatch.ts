/** A timer set for longer than this rings at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;

interface Alarm {
  readonly seconds: number;
  readonly ring: () => void;
}

/** A task's own time: it excludes time in which all its jobs are waiting for a worker. */
export class Stopwatch {
  /** Whether each job has started. */
  readonly #jobs = new Map<symbol, boolean>();
  readonly #alarms = new Set<Alarm>();
  #timer: NodeJS.Timeout | undefined;
  #running = 0;
  #counted = 0;
  #since = performance.now();
  #closed = false;

  get #ticking(): boolean {
    return this.#jobs.size === 0 || this.#running > 0;
  }

  seconds(): number {
    const now = performance.now();
    if (this.#ticking) this.#counted += now - this.#since;
    this.#since = now;
    return this.#counted / 1000;
  }

  note(job: symbol, state: "waiting" | "running" | "done"): void {
    this.seconds();
    const ticked = this.#ticking;
    this.#running += Number(state === "running") - Number(this.#jobs.get(job) ?? false);
    if (state === "done") this.#jobs.delete(job);
    else this.#jobs.set(job, state === "running");
    if (this.#ticking !== ticked) this.#setTimer();
  }

  /** Rings once it shows `seconds`. It gives a function that takes the alarm back. */
  alarm(seconds: number, ring: () => void): () => void {
    const alarm = { seconds, ring };
    if (seconds < Infinity) this.#alarms.add(alarm);
    this.#setTimer();
    return () => void this.#alarms.delete(alarm);
  }

  /** No alarm rings after this. */
  close(): void {
    this.#closed = true;
    this.#setTimer();
  }

  #setTimer(): void {
    clearTimeout(this.#timer);
    if (this.#closed || this.#alarms.size === 0) return;
    const left = [...this.#alarms].reduce((first, { seconds }) => Math.min(first, seconds), Infinity) - this.seconds();
    if (left > 0 && !this.#ticking) return;
    this.#timer = setTimeout(() => this.#ringDue(), Math.min(Math.max(0, Math.ceil(1000 * left)), LONGEST_TIMER_MS));
  }

  #ringDue(): void {
    for (const alarm of this.#alarms) if (alarm.seconds <= this.seconds() && this.#alarms.delete(alarm)) alarm.ring();
    this.#setTimer();
  }
}
