// Dense symmetric matrices, stored by row, of which only the lower triangle is used.

/** Adds up weight × v vᵀ over vectors v. Taking four at a time saves most of the reads and writes of the matrix. */
export class SumOfSquares {
  readonly #matrix: Float64Array;
  /** The waiting vectors, interleaved. */
  readonly #vectors: Float64Array;
  readonly #weights = new Float64Array(4);
  #waiting = 0;

  constructor(n: number) {
    this.#matrix = new Float64Array(n * n);
    this.#vectors = new Float64Array(4 * n);
  }

  /** It leaves `vector` at 0. */
  take(vector: Float64Array, weight: number): void {
    const vectors = this.#vectors;
    for (let j = 0, at = this.#waiting; j < vector.length; j++, at += 4) {
      vectors[at] = vector[j];
      vector[j] = 0;
    }
    this.#weights[this.#waiting++] = weight;
    if (this.#waiting === 4) this.total();
  }

  total(): Float64Array {
    const matrix = this.#matrix;
    const v = this.#vectors;
    const weights = this.#weights;
    const n = v.length >> 2;
    for (let i = 0; i < n; i++) {
      const a = weights[0] * v[4 * i];
      const b = weights[1] * v[4 * i + 1];
      const c = weights[2] * v[4 * i + 2];
      const d = weights[3] * v[4 * i + 3];
      if (a === 0 && b === 0 && c === 0 && d === 0) continue;
      for (let at = i * n, k = 0; k <= 4 * i; at++, k += 4) {
        matrix[at] += a * v[k] + b * v[k + 1] + (c * v[k + 2] + d * v[k + 3]);
      }
    }
    weights.fill(0);
    this.#waiting = 0;
    return matrix;
  }
}

/** Overwrites the lower triangle with its Cholesky factor. A direction that rounding has wiped out is frozen. */
export function factorise(matrix: Float64Array, n: number): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = matrix[i * n + j];
      let sum = entry;
      for (let k = 0; k < j; k++) sum -= matrix[i * n + k] * matrix[j * n + k];
      matrix[i * n + j] = j < i ? sum / matrix[j * n + j] : sum > 1e-15 * entry ? Math.sqrt(sum) : 1e64;
    }
  }
}

/** Solves the system whose Cholesky factor is given, in place. */
export function substitute(factor: Float64Array, values: Float64Array): void {
  const n = values.length;
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < i; k++) values[i] -= factor[i * n + k] * values[k];
    values[i] /= factor[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    values[i] /= factor[i * n + i];
    for (let k = 0; k < i; k++) values[k] -= factor[i * n + k] * values[i];
  }
}
