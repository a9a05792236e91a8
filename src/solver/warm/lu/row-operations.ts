import type { SparseVector } from "../sparse-vector.ts";
import { Lines } from "./lines.ts";

/** Looking up the operations that concern an entry costs about as much as trying this many. */
const LOOKUP = 8;

/** A series of operations that each add multiples of some rows to one row. A sparse vector meets few of them. */
export class RowOperations {
  /** The entries visited since `clear`. */
  work = 0;

  readonly #multiples: Lines;
  readonly #targets: Int32Array;
  #count = 0;
  /** For each row, the operations that read it and those that change it, in rising order. */
  readonly #readers: Lines;
  readonly #writers: Lines;
  /** A bit for each operation that has yet to be tried. */
  readonly #waiting: Int32Array;

  constructor(size: number, most: number) {
    this.#multiples = new Lines(most);
    this.#targets = new Int32Array(most);
    this.#readers = new Lines(size);
    this.#writers = new Lines(size);
    this.#waiting = new Int32Array((most >> 5) + 1);
  }

  clear(): void {
    this.#multiples.clear();
    this.#readers.clear();
    this.#writers.clear();
    this.#count = this.work = 0;
  }

  /** Appends the operation that adds to `target` each other row, times `factor` and its entry in `multiples`. */
  add(target: number, factor: number, multiples: SparseVector): void {
    const t = this.#count++;
    this.#targets[t] = target;
    this.#writers.add(target, t, 1);
    for (let s = 0; s < multiples.count; s++) {
      const i = multiples.support[s];
      if (i === target) continue;
      this.#multiples.add(t, i, factor * multiples.values[i]);
      this.#readers.add(i, t, 1);
    }
  }

  /** Makes those operations of row i wait that come after `from` and before `to`. */
  #wake({ starts, ends, indices }: Lines, i: number, from: number, to: number): void {
    for (let e = starts[i]; e < ends[i]; e++) {
      const t = indices[e];
      if (t > from && t < to) this.#waiting[t >> 5] |= 1 << t;
    }
    this.work += ends[i] - starts[i];
  }

  /** Makes all operations wait, or those that concern the vector. It says whether it chose. */
  #begin(vector: SparseVector, concerned: Lines): boolean {
    const count = this.#count;
    const waiting = this.#waiting;
    const chooses = LOOKUP * (vector.count + LOOKUP) < count;
    if (chooses) for (let s = 0; s < vector.count; s++) this.#wake(concerned, vector.support[s], -1, count);
    else for (let word = 0; word <= count >> 5; word++) waiting[word] = word < count >> 5 ? -1 : ~(-1 << count);
    this.work += chooses ? count >> 5 : count;
    return chooses;
  }

  apply(vector: SparseVector): void {
    const { starts, ends, indices, values } = this.#multiples;
    const x = vector.values;
    const waiting = this.#waiting;
    const chooses = this.#begin(vector, this.#readers);
    let work = 0;
    for (let word = 0, last = this.#count >> 5; word <= last; word++) {
      for (let bits = waiting[word]; bits !== 0; bits = waiting[word] &= ~(bits & -bits)) {
        const t = (word << 5) + 31 - Math.clz32(bits & -bits);
        let sum = 0;
        const start = starts[t];
        const end = ends[t];
        for (let e = start; e < end; e++) sum += values[e] * x[indices[e]];
        work += end - start;
        if (sum === 0) continue;
        const target = this.#targets[t];
        if (chooses && x[target] === 0) this.#wake(this.#readers, target, t, this.#count);
        vector.add(target, sum);
      }
    }
    this.work += work;
  }

  applyTransposed(vector: SparseVector): void {
    const { starts, ends, indices, values } = this.#multiples;
    const x = vector.values;
    const waiting = this.#waiting;
    const chooses = this.#begin(vector, this.#writers);
    for (let word = this.#count >> 5; word >= 0; word--) {
      while (waiting[word] !== 0) {
        const t = (word << 5) + 31 - Math.clz32(waiting[word]);
        waiting[word] ^= 1 << t;
        const factor = x[this.#targets[t]];
        if (factor === 0) continue;
        for (let e = starts[t], end = ends[t]; e < end; e++) {
          if (chooses && x[indices[e]] === 0) this.#wake(this.#writers, indices[e], -1, t);
          vector.add(indices[e], factor * values[e]);
        }
        this.work += ends[t] - starts[t];
      }
    }
  }
}
