import { rowStart, type Measure, type Triangle } from "../../math/vectors.ts";

/** Distances from points to medians, however they are stored. None is negative. */
export interface DistanceTable {
  readonly between: Measure;
  /** From every point to this median. The next call may overwrite it. */
  to(median: number): Float64Array;
}

export interface MedianProblem {
  readonly table: DistanceTable;
  readonly weights: Float64Array;
  readonly size: number;
}

/** Σ w_i max(0, u_i - d_i), without the branch that a processor would fail to predict. */
export function saving(weights: Float64Array, radii: Float64Array, column: Float64Array): number {
  let twice = 0;
  for (let point = 0; point < column.length; point++) {
    const inside = radii[point] - column[point];
    twice += weights[point] * (inside + Math.abs(inside));
  }
  return twice / 2;
}

const tableOf = (columns: readonly Float64Array[]): DistanceTable => ({
  between: (point, median) => columns[median][point],
  to: (median) => columns[median],
});

/** Copies all distances, so that those to one median lie side by side. */
export function denseTable(count: number, between: Measure): DistanceTable {
  const columns = Array.from({ length: count }, (_, median) => {
    const column = new Float64Array(count);
    for (let point = 0; point < count; point++) column[point] = between(point, median);
    return column;
  });
  return tableOf(columns);
}

/** A dense copy is the fastest to scan, and takes 200 MB at this size. */
const mostDense = 5000;
/** This many columns are copied together, so that each row of the triangle is fetched from memory less often. */
const tile = 64;

/** For each median, its distances from the later points. In a triangle each of these lies in another row. */
function laterDistances(triangle: Triangle, rows: Int32Array, starts: Int32Array): Triangle[] {
  const Column = triangle instanceof Float32Array ? Float32Array : Float64Array;
  const columns = Array.from(rows, (_, median) => new Column(rows.length - median - 1));
  for (let first = 0; first < rows.length; first += tile) {
    for (let point = first + 1; point < rows.length; point++) {
      for (let median = first, end = Math.min(first + tile, point); median < end; median++) {
        columns[median][point - median - 1] = triangle[starts[point] + rows[median]];
      }
    }
  }
  return columns;
}

/** Both halves of the matrix, from one pass over the triangle. */
function unfolded(triangle: Triangle, rows: Int32Array, starts: Int32Array): Float64Array[] {
  const columns = Array.from(rows, () => new Float64Array(rows.length));
  for (let first = 0; first < rows.length; first += tile) {
    for (let point = first + 1; point < rows.length; point++) {
      const own = columns[point];
      for (let median = first, end = Math.min(first + tile, point); median < end; median++) {
        own[median] = columns[median][point] = triangle[starts[point] + rows[median]];
      }
    }
  }
  return columns;
}

/** The distances among some rows of a triangle, which are in rising order. */
export function triangleTable(triangle: Triangle, rows: Int32Array): DistanceTable {
  const starts = rows.map(rowStart);
  if (rows.length <= mostDense) return tableOf(unfolded(triangle, rows, starts));

  const between: Measure = (a, b) => (a === b ? 0 : triangle[a > b ? starts[a] + rows[b] : starts[b] + rows[a]]);
  const column = new Float64Array(rows.length);
  let later: Triangle[] | undefined;
  const to = (median: number): Float64Array => {
    later ??= laterDistances(triangle, rows, starts);
    const start = starts[median];
    if (rows[median] === median) column.set(triangle.subarray(start, start + median));
    else for (let point = 0; point < median; point++) column[point] = triangle[start + rows[point]];
    column[median] = 0;
    column.set(later[median], median + 1);
    return column;
  };
  return { between, to };
}
