import { dot } from "./statistics.ts";

export interface SingularVector {
  /** The singular value: the standard deviation of the outcomes along the direction. */
  readonly value: number;
  /** The share of the total variance that lies along it. */
  readonly explained: number;
  /** A unit vector with one entry for each column. Its largest entry is positive. */
  readonly direction: Float64Array;
}

function rotate(a: Float64Array, b: Float64Array, cos: number, sin: number): void {
  for (let i = 0; i < a.length; i++) {
    const old = a[i];
    a[i] = cos * old - sin * b[i];
    b[i] = sin * old + cos * b[i];
  }
}

/**
 * The singular vectors of columns that hold one value an outcome, largest first, after each column is centred and each
 * outcome weighted by its probability. Those that are only rounding beside the largest are left out.
 * It is Hestenes's one-sided Jacobi method: rotate pairs of columns until all are orthogonal.
 */
export function singularVectors(columns: readonly Float64Array[], probabilities: Float64Array): SingularVector[] {
  const total = probabilities.reduce((sum, probability) => sum + probability, 0);
  const rotated = columns.map((column) => {
    const shifted = column.map((value) => value - column[0]);
    const mean = dot(shifted, probabilities) / total;
    return shifted.map((value, n) => (value - mean) * Math.sqrt(probabilities[n] / total));
  });
  const variance = rotated.reduce((sum, column) => sum + dot(column, column), 0);
  const directions = columns.map((_, i) => Float64Array.from(columns, (__, j) => (i === j ? 1 : 0)));
  for (let sweep = 0, moved = true; moved && sweep < 60; sweep++) {
    moved = false;
    for (let i = 0; i < columns.length; i++) {
      for (let j = 0; j < i; j++) {
        const across = dot(rotated[i], rotated[j]);
        if (!(Math.abs(across) > 1e-15 * variance)) continue;
        const cotangent = (dot(rotated[j], rotated[j]) - dot(rotated[i], rotated[i])) / (2 * across);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent ** 2));
        const cos = 1 / Math.sqrt(1 + tangent ** 2);
        rotate(rotated[i], rotated[j], cos, cos * tangent);
        rotate(directions[i], directions[j], cos, cos * tangent);
        moved = true;
      }
    }
  }
  return rotated
    .map((column, i) => {
      const largest = directions[i].reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
      const direction = directions[i].map((entry) => (largest < 0 ? -entry : entry));
      const squares = dot(column, column);
      return { value: Math.sqrt(squares), explained: squares / variance, direction };
    })
    .filter(({ explained }) => explained > 1e-13)
    .sort((a, b) => b.value - a.value);
}
