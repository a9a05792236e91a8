// Sparse non-negative least squares: minimise wᵀKw - 2·Σw over w ≥ 0 with few entries that are not 0. Members are
// added greedily and then swapped. Goodnight's sweep operator (1979) prices every move from one row per member.

/** A positive definite matrix, given by its diagonal and by one row at a time. */
export interface Kernel {
  readonly diagonal: Float64Array;
  row(index: number): Float64Array;
}

interface Member {
  readonly index: number;
  readonly kernel: Float64Array;
  /** For each candidate, this member's coefficient when the candidate is regressed on the members. */
  readonly share: Float64Array;
  /** Its row of the inverse of the members' own kernel. */
  readonly inverse: number[];
  weight: number;
}

interface Move {
  readonly gain: number;
  readonly enters: number;
  /** A position among the members. */
  readonly leaves?: number;
}

/** Gains below this are rounding. */
const TOLERANCE = 1e-11;

function addMultiple(to: Float64Array | number[], factor: number, from: ArrayLike<number>): void {
  for (let n = 0; n < from.length; n++) to[n] += factor * from[n];
}

class Subset {
  readonly members: Member[] = [];
  readonly #kernel: Kernel;
  readonly #inside: Uint8Array;
  /** 1 - Kw: positive where some weight on a candidate would help. */
  readonly #slope: Float64Array;
  /** The part of each candidate's diagonal entry that the members leave unexplained. */
  readonly #novelty: Float64Array;

  constructor(kernel: Kernel) {
    this.#kernel = kernel;
    this.#inside = new Uint8Array(kernel.diagonal.length);
    this.#slope = new Float64Array(kernel.diagonal.length).fill(1);
    this.#novelty = kernel.diagonal.slice();
  }

  add(index: number): void {
    const kernel = this.#kernel.row(index);
    const shares = this.members.map(({ share }) => share[index]);
    const rest = kernel.slice();
    this.members.forEach((member, m) => addMultiple(rest, -shares[m], member.kernel));
    const pivot = rest[index];
    const share = rest.map((value) => value / pivot);
    const weight = this.#slope[index] / pivot;
    this.members.forEach((member, m) => {
      addMultiple(member.share, -shares[m], share);
      addMultiple(member.inverse, shares[m] / pivot, shares);
      member.inverse.push(-shares[m] / pivot);
      member.weight -= shares[m] * weight;
    });
    addMultiple(this.#slope, -weight, rest);
    for (let n = 0; n < rest.length; n++) this.#novelty[n] -= rest[n] * share[n];
    this.members.push({ index, kernel, share, weight, inverse: [...shares, -1].map((value) => -value / pivot) });
    this.#inside[index] = 1;
  }

  remove(position: number): void {
    const [{ index, share, inverse, weight }] = this.members.splice(position, 1);
    const [pivot] = inverse.splice(position, 1);
    for (const member of this.members) {
      const factor = -member.inverse.splice(position, 1)[0] / pivot;
      addMultiple(member.share, factor, share);
      addMultiple(member.inverse, factor, inverse);
      member.weight += factor * weight;
    }
    addMultiple(this.#slope, weight, share);
    for (let n = 0; n < share.length; n++) this.#novelty[n] += (share[n] * share[n]) / pivot;
    this.#inside[index] = 0;
  }

  /** Whether the other members keep a positive weight when a candidate enters with this one. */
  #staysPositive(enters: number, weight: number, leaves?: number): boolean {
    if (leaves === undefined) return this.members.every((member) => member.weight > member.share[enters] * weight);
    const gone = this.members[leaves];
    const freed = (gone.weight - gone.share[enters] * weight) / gone.inverse[leaves];
    return this.members.every(
      (member, m) => m === leaves || member.weight > member.share[enters] * weight + gone.inverse[m] * freed,
    );
  }

  /** The best candidate to add, or to put in the place of the member at `leaves`, if any helps. */
  best(leaves?: number): Move | undefined {
    const gone = leaves === undefined ? undefined : this.members[leaves];
    const freed = gone?.weight ?? 0;
    const pivot = gone?.inverse[leaves ?? 0] ?? 1;
    let move: Move | undefined;
    for (let enters = 0; enters < this.#inside.length; enters++) {
      const share = gone ? gone.share[enters] : 0;
      const slope = this.#slope[enters] + share * freed;
      if (slope <= 0 || this.#inside[enters]) continue;
      const weight = slope / (this.#novelty[enters] + (share * share) / pivot);
      const gain = slope * weight - (freed * freed) / pivot;
      if (gain <= (move?.gain ?? 0) + TOLERANCE || !this.#staysPositive(enters, weight, leaves)) continue;
      move = { gain, enters, leaves };
    }
    return move;
  }

  bestSwap(): Move | undefined {
    const moves = this.members.flatMap((_, position) => this.best(position) ?? []);
    return moves.sort((a, b) => b.gain - a.gain).at(0);
  }
}

/** At most `size` indices with positive weights, which no single addition or swap improves, within a cap on moves. */
export function fitSubset(kernel: Kernel, size: number): Map<number, number> {
  const subset = new Subset(kernel);
  for (let moves = 0; moves < 50 + 4 * size; moves++) {
    const move = (subset.members.length < size ? subset.best() : undefined) ?? subset.bestSwap();
    if (!move) break;
    if (move.leaves !== undefined) subset.remove(move.leaves);
    subset.add(move.enters);
  }
  return new Map(subset.members.map(({ index, weight }) => [index, weight]));
}
