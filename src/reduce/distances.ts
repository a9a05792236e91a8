import { defineKind, type Ref } from "../task/ref.ts";
import type { Features, Vectors } from "./features.ts";
import type { Outcomes } from "../model/outcomes.ts";

export const norms = ["l1", "l2"] as const;
export type Norm = (typeof norms)[number];

/** The part of a symmetric matrix below its diagonal, row by row. */
export type Triangle = Float64Array | Float32Array;

export interface Distances {
  readonly features: Ref<Features>;
  readonly outcomes: Ref<Outcomes>;
  readonly norm: Norm;
  /** In single precision it is rounded down, so that a lower bound on these distances holds for the true ones. */
  readonly triangle: Triangle;
}

export const distancesKind = defineKind<Distances>("distances");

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
