/** Counts work in distances read, which is repeatable, unless a time limit is stated. */
export class Effort {
  reads = 0;
  readonly #deadline: number | undefined;

  constructor(seconds?: number) {
    this.#deadline = seconds === undefined ? undefined : performance.now() + 1000 * seconds;
  }

  get late(): boolean {
    return this.#deadline !== undefined && performance.now() >= this.#deadline;
  }

  /** Gives a test of whether work may go on: until the time limit, or without one for this many more reads. */
  allow(reads: number): () => boolean {
    const last = this.#deadline === undefined ? this.reads + reads : Infinity;
    return () => this.reads < last && !this.late;
  }
}
