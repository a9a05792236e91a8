// Feeds the kernels. Their memory holds one panel and one run of rows, however many outcomes there are.
import { kernels, panelSize } from "./kernels.ts";

/** Compares a panel of outcomes with runs of others, in one part of their vectors. */
export interface Comparer {
  /** Makes outcomes `first` to `end` - 1 the panel. */
  hold(first: number, end: number): void;
  /** The sum for outcome `first + r` and the panel's pth is at `r * panelSize + p`, until the next call. */
  compare(first: number, end: number): Float64Array;
}

/** As many rows as stay in a processor's cache beside the panel, given their width in 8-byte cells. */
export const runLength = (cells: number): number => Math.max(1, Math.min(128, Math.floor(2 ** 13 / cells)));

/** Binary coordinates in whole 64-bit words. */
export function widened(bits: Int32Array, count: number): Int32Array {
  const words = bits.length / count;
  if (words % 2 === 0) return bits;
  const wide = new Int32Array(count * (words + 1));
  for (let n = 0; n < count; n++) wide.set(bits.subarray(n * words, (n + 1) * words), n * (words + 1));
  return wide;
}

/** `values` has a row of 8-byte cells for each of `count` outcomes. Gives nothing on a processor without SIMD. */
export function comparerOf(
  routine: "bits" | "l1" | "l2",
  values: Int32Array | Float64Array,
  count: number,
  run: number,
): Comparer | undefined {
  // Cells move as halves, because a word of bits that is read as a double may be a NaN, whose bits can change.
  const source = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  const halves = source.length / count;
  const rowsAt = 4 * halves * panelSize;
  const resultsAt = rowsAt + 4 * halves * run;
  const instance = kernels()?.(resultsAt + 8 * run * panelSize);
  if (!instance) return undefined;
  const memory = new Int32Array(instance.buffer);
  const results = new Float64Array(instance.buffer, resultsAt, run * panelSize);
  const kernel = instance.routines[routine];
  return {
    hold(first, end) {
      for (let n = first; n < end; n++) {
        for (let from = n * halves, to = 2 * (n - first); from < (n + 1) * halves; from += 2, to += 2 * panelSize) {
          memory[to] = source[from];
          memory[to + 1] = source[from + 1];
        }
      }
    },
    compare(first, end) {
      if (halves === 0) return results;
      memory.set(source.subarray(first * halves, end * halves), rowsAt / 4);
      kernel(0, rowsAt, rowsAt, rowsAt + 4 * halves * (end - first), resultsAt);
      return results;
    },
  };
}
