import type { Effort } from "./effort.ts";
import { ordererOf } from "./order.ts";
import { saving, type MedianProblem } from "./table.ts";

/** Sorted lists take 160 MB at this many entries. */
const mostEntries = 16e6;
/** The work budget is charged this many reads an entry for sorting, and this many for following a list. */
const readsToSort = 100;
const readsToFollow = 1.5;

/** For each point in turn, `width` candidates from the nearest to the farthest. */
interface Neighbours {
  readonly width: number;
  readonly medians: Uint16Array | Uint32Array;
  readonly distances: Float64Array;
}

function sortNeighbours({ table, weights }: MedianProblem, candidates: readonly number[]): Neighbours {
  const [count, width] = [weights.length, candidates.length];
  const medians = new (count > 2 ** 16 ? Uint32Array : Uint16Array)(count * width);
  const distances = new Float64Array(count * width);
  const row = new Float64Array(width);
  const ordered = ordererOf(row);
  for (let point = 0, at = 0; point < count; point++) {
    for (let place = 0; place < width; place++) row[place] = table.between(point, candidates[place]);
    const order = ordered();
    for (let rank = 0; rank < width; rank++, at++) {
      medians[at] = candidates[order[rank]];
      distances[at] = row[order[rank]];
    }
  }
  return { width, medians, distances };
}

/**
 * Works out s_j = Σ w_i max(0, u_i - d_ij) for each candidate j. A radius u_i holds about one in k of the candidates,
 * so sorted lists skip most of the table. They are made only after many passes over it.
 */
export class Savings {
  readonly #problem: MedianProblem;
  readonly #effort: Effort;
  readonly #values: Float64Array;
  #universe: readonly number[];
  #neighbours: Neighbours | undefined;
  /** The reads of the last pass over the lists. */
  #listReads = 0;
  #tableReads = 0;

  constructor(problem: MedianProblem, effort: Effort) {
    this.#problem = problem;
    this.#effort = effort;
    this.#values = new Float64Array(problem.weights.length);
    this.#universe = [...problem.weights.keys()];
  }

  /** Promises that no other candidate will be asked about. */
  narrow(candidates: readonly number[]): void {
    this.#universe = candidates;
    if (!this.#neighbours || candidates.length > this.#neighbours.width / 2) return;
    this.#neighbours = undefined;
    this.#listReads = this.#tableReads = 0;
  }

  /** Indexed by point, and good for these candidates until the next call. */
  at(radii: Float64Array, candidates: readonly number[]): Float64Array {
    const { table, weights } = this.#problem;
    const entries = radii.length * this.#universe.length;
    if (!this.#neighbours && entries <= mostEntries && this.#tableReads > (readsToSort * entries) / 2) {
      this.#neighbours = sortNeighbours(this.#problem, this.#universe);
      this.#effort.reads += readsToSort * entries;
    }
    const reads = radii.length * candidates.length;
    if (this.#neighbours && this.#listReads < reads) {
      this.#listReads = readsToFollow * this.#follow(this.#neighbours, radii);
      this.#effort.reads += this.#listReads;
    } else {
      for (const median of candidates) this.#values[median] = saving(weights, radii, table.to(median));
      this.#tableReads += reads;
      this.#effort.reads += reads;
    }
    return this.#values;
  }

  /** Returns how many entries it read. */
  #follow({ width, medians, distances }: Neighbours, radii: Float64Array): number {
    const { weights } = this.#problem;
    const values = this.#values.fill(0);
    let entries = 0;
    for (let point = 0; point < radii.length; point++) {
      const radius = radii[point];
      const weight = weights[point];
      const start = point * width;
      let at = start;
      for (const end = start + width; at < end && distances[at] < radius; at++) {
        values[medians[at]] += weight * (radius - distances[at]);
      }
      entries += at - start;
    }
    return entries;
  }
}
