/** The rows or the columns of a sparse matrix that grows: line i's entries are at `starts[i]` up to `ends[i]`. */
export class Lines {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Adding an entry may replace these two. */
  indices: Int32Array;
  values: Float64Array;
  /** Where the room of each line ends, and that of all of them. */
  readonly #limits: Int32Array;
  #used = 0;

  constructor(count: number) {
    this.starts = new Int32Array(count);
    this.ends = new Int32Array(count);
    this.#limits = new Int32Array(count);
    this.indices = new Int32Array(8 * count);
    this.values = new Float64Array(8 * count);
  }

  clear(): void {
    this.starts.fill(0);
    this.ends.fill(0);
    this.#limits.fill(0);
    this.#used = 0;
  }

  add(line: number, index: number, value: number): void {
    if (this.ends[line] === this.#limits[line]) this.#widen(line);
    const at = this.ends[line]++;
    this.indices[at] = index;
    this.values[at] = value;
  }

  /** The entry must be there. */
  remove(line: number, index: number): void {
    const { indices, values } = this;
    const last = --this.ends[line];
    let at = last;
    while (indices[at] !== index) at--;
    indices[at] = indices[last];
    values[at] = values[last];
  }

  /** Moves a line behind all others, with room for as many entries again. */
  #widen(line: number): void {
    const start = this.starts[line];
    const length = this.ends[line] - start;
    const to = this.#limits[line] === this.#used ? start : this.#used;
    this.#used = to + 2 * length + 4;
    if (this.#used > this.indices.length) this.#grow();
    const { indices, values } = this;
    for (let k = 0; to !== start && k < length; k++) {
      indices[to + k] = indices[start + k];
      values[to + k] = values[start + k];
    }
    this.starts[line] = to;
    this.ends[line] = to + length;
    this.#limits[line] = this.#used;
  }

  #grow(): void {
    const { indices, values } = this;
    this.indices = new Int32Array(2 * this.#used);
    this.values = new Float64Array(2 * this.#used);
    this.indices.set(indices);
    this.values.set(values);
  }
}
