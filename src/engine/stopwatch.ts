/** A task's own time: it excludes time in which all its jobs are waiting for a worker. */
export class Stopwatch {
  /** Whether each job has started. */
  readonly #jobs = new Map<symbol, boolean>();
  #running = 0;
  #counted = 0;
  #since = performance.now();

  seconds(): number {
    const now = performance.now();
    if (this.#jobs.size === 0 || this.#running > 0) this.#counted += now - this.#since;
    this.#since = now;
    return this.#counted / 1000;
  }

  note(job: symbol, state: "waiting" | "running" | "done"): void {
    this.seconds();
    this.#running += Number(state === "running") - Number(this.#jobs.get(job) ?? false);
    if (state === "done") this.#jobs.delete(job);
    else this.#jobs.set(job, state === "running");
  }
}
