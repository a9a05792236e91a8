import type { SparseVector } from "../sparse-vector.ts";
import { Lines } from "./lines.ts";

/** What is left of a cancelled entry. */
const ZERO = 1e-13;

/** Whether any of a vector's entries has a line that is not empty. */
function meets({ support, count }: SparseVector, starts: Int32Array, ends: Int32Array): boolean {
  for (let s = 0; s < count; s++) if (ends[support[s]] > starts[support[s]]) return true;
  return false;
}

/**
 * A matrix that is triangular once its rows and columns are put in the order of their pivots. Column i has its pivot in
 * row i. A solve visits only the entries that it makes nonzero, so its cost does not grow with the matrix. See Hall and
 * McKinnon, "Hyper-sparsity in the revised simplex method and how to exploit it" (2005).
 */
export class Triangle {
  /** The entries off the diagonal. */
  readonly columns: Lines;
  readonly rows: Lines;
  readonly diagonal: Float64Array;
  /** The entries visited so far. */
  work = 0;

  /** Whether a column's entries are in rows with earlier pivots. A lower triangle's pivots are all 1. */
  readonly #upper: boolean;
  readonly #rankOf: Int32Array;
  readonly #byRank: Int32Array;
  #ranks = 0;
  /** A bit for each rank that a solve has yet to visit, and a bit for each word of those that is not 0. */
  readonly #waiting: Int32Array;
  readonly #words: Int32Array;

  /** There is room for `spare` pivots more than it has rows. */
  constructor(size: number, shape: "lower" | "upper", spare = 0) {
    this.columns = new Lines(size);
    this.rows = new Lines(size);
    this.diagonal = new Float64Array(size);
    this.#upper = shape === "upper";
    this.#rankOf = new Int32Array(size);
    this.#byRank = new Int32Array(size + spare);
    this.#waiting = new Int32Array(((size + spare) >> 5) + 1);
    this.#words = new Int32Array(((size + spare) >> 10) + 1);
  }

  clear(): void {
    this.columns.clear();
    this.rows.clear();
    this.#ranks = 0;
  }

  /** Makes row and column i the last in the order. */
  pivot(i: number, value: number): void {
    this.diagonal[i] = value;
    this.#rankOf[i] = this.#ranks;
    this.#byRank[this.#ranks++] = i;
  }

  add(row: number, column: number, value: number): void {
    this.columns.add(column, row, value);
    this.rows.add(row, column, value);
  }

  /** Empties row and column i. */
  remove(i: number): void {
    const { rows, columns } = this;
    for (let e = columns.starts[i]; e < columns.ends[i]; e++) rows.remove(columns.indices[e], i);
    for (let e = rows.starts[i]; e < rows.ends[i]; e++) columns.remove(rows.indices[e], i);
    columns.ends[i] = columns.starts[i];
    rows.ends[i] = rows.starts[i];
  }

  /** Multiplies a vector by the inverse. */
  solve(vector: SparseVector): void {
    this.#substitute(vector, this.columns, this.#upper);
  }

  solveTransposed(vector: SparseVector): void {
    this.#substitute(vector, this.rows, !this.#upper);
  }

  #substitute(vector: SparseVector, { starts, ends, indices, values }: Lines, backwards: boolean): void {
    if (!this.#upper && !meets(vector, starts, ends)) return;
    const { values: x, support } = vector;
    const { diagonal } = this;
    const rankOf = this.#rankOf;
    const byRank = this.#byRank;
    const waiting = this.#waiting;
    const words = this.#words;
    // Backwards, rank r takes turn last - r, which is `~r + last + 1`.
    const flip = backwards ? -1 : 0;
    const base = backwards ? this.#ranks : 0;
    // With few words, it costs less to look at them all.
    const large = words.length > 1;
    if (!large) words[0] = -1 >>> (32 - waiting.length);
    let count = 0;
    let work = vector.count;
    for (let s = 0; s < vector.count; s++) {
      const turn = (rankOf[support[s]] ^ flip) + base;
      waiting[turn >> 5] |= 1 << turn;
      if (large) words[turn >> 10] |= 1 << (turn >> 5);
    }
    for (let group = 0; group < words.length; group++) {
      for (let open = words[group]; open !== 0; open = words[group] &= ~(open & -open)) {
        const word = (group << 5) + 31 - Math.clz32(open & -open);
        for (let bits = waiting[word]; bits !== 0; bits = waiting[word] &= ~(bits & -bits)) {
          const i = byRank[((word << 5) + 31 - Math.clz32(bits & -bits) - base) ^ flip];
          if (Math.abs(x[i]) < ZERO) {
            x[i] = 0;
            continue;
          }
          const factor = (x[i] /= diagonal[i]);
          const end = ends[i];
          support[count++] = i;
          work += 3 + end - starts[i];
          for (let e = starts[i]; e < end; e++) {
            const k = indices[e];
            const turn = (rankOf[k] ^ flip) + base;
            x[k] -= factor * values[e];
            waiting[turn >> 5] |= 1 << turn;
            if (large) words[turn >> 10] |= 1 << (turn >> 5);
          }
        }
      }
    }
    vector.count = count;
    this.work += work;
  }
}
