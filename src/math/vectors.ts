// Vectors with binary and real coordinates, and the distances between them.

/** One vector an outcome. Both parts are row-major, and coordinates that never vary are left out. */
export interface Vectors {
  readonly count: number;
  /** The binary coordinates, 32 to a word. */
  readonly bits: Int32Array;
  readonly reals: Float64Array;
}

export const norms = ["l1", "l2"] as const;
export type Norm = (typeof norms)[number];

/** The part of a symmetric matrix below its diagonal, row by row. */
export type Triangle = Float64Array | Float32Array;

/** The distance between two outcomes, by their rows. */
export type Measure = (a: number, b: number) => number;

/** The population count of Warren's Hacker's Delight, 5-1. */
export function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function measureOf({ count, bits, reals }: Vectors, norm: Norm): Measure {
  const words = (bits.length / count) | 0;
  const width = (reals.length / count) | 0;
  const squared = norm === "l2";
  return (a, b) => {
    let differing = 0;
    for (let i = a * words, j = b * words, end = i + words; i < end; i++, j++) {
      const word = bits[i] ^ bits[j];
      if (word !== 0) differing += countBits(word);
    }
    let sum = 0;
    for (let i = a * width, j = b * width, end = i + width; i < end; i++, j++) {
      const apart = reals[i] - reals[j];
      sum += squared ? apart * apart : Math.abs(apart);
    }
    return squared ? Math.sqrt(sum + differing) : sum + differing;
  };
}

/** Where a row starts in a triangle. */
export const rowStart = (row: number): number => (row * (row - 1)) >>> 1;
