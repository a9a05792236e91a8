/** Stands for an entry that has cancelled, which must not look unlisted. */
export const CANCELLED = 1e-100;

/** A vector whose entries are 0, but for those that the first `count` of `support` list. */
export class SparseVector {
  readonly values: Float64Array;
  readonly support: Int32Array;
  count = 0;

  constructor(length: number) {
    this.values = new Float64Array(length);
    // One more, so that an index can be written before it is known to count.
    this.support = new Int32Array(length + 1);
  }

  clear(): void {
    const { values, support, count } = this;
    for (let s = 0; s < count; s++) values[support[s]] = 0;
    this.count = 0;
  }

  add(index: number, value: number): void {
    const old = this.values[index];
    if (old === 0) this.support[this.count++] = index;
    this.values[index] = old + value || CANCELLED;
  }

  copy(from: SparseVector): void {
    this.clear();
    const { values, support } = this;
    for (let s = 0; s < from.count; s++) {
      const i = from.support[s];
      support[s] = i;
      values[i] = from.values[i];
    }
    this.count = from.count;
  }
}
