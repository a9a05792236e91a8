// Fills the triangle of distances, or a block of its rows.
import { UserError } from "../../task/errors.ts";
import { limits } from "../../task/limits.ts";
import { measureOf, rowStart, type Norm, type Triangle, type Vectors } from "../vectors.ts";
import { panelSize } from "./kernels.ts";
import { comparerOf, runLength, widened } from "./panel.ts";

/** Rows `first` to `end` - 1 of a triangle. */
export interface Block {
  readonly first: number;
  readonly end: number;
}

/** A triangle takes 256 MB at this size. */
const mostInDoublePrecision = 8000;

export const pairsIn = ({ first, end }: Block): number => rowStart(end) - rowStart(first);

export function requireMeasurable(count: number): void {
  if (count <= limits.distanceOutcomes) return;
  throw new UserError({
    reason: `${count} outcomes are too many to hold every distance: the limit is ${limits.distanceOutcomes}`,
    hint: "Draw fewer with a `sample` stage, and evaluate and cluster those",
  });
}

/** Room for a block of the distances between `count` outcomes. */
export function emptyBlock(count: number, block: Block): Triangle {
  requireMeasurable(count);
  return new (count > mostInDoublePrecision ? Float32Array : Float64Array)(pairsIn(block));
}

/** The nearest single-precision number is within 2^-24 of a value, so this one is never above it. */
function roundDown(value: number): number {
  return Math.fround(value) === value ? value : Math.fround(value * (1 - 2 ** -24));
}

/** Writes the distances from some outcomes, at most a panel of them, to all earlier ones. */
type Filler = (rows: Block) => void;

function endless(a: number, b: number): UserError {
  return new UserError({
    reason: `the distance between outcomes ${b + 1} and ${a + 1} is not finite`,
    hint: "Look for an infinite or huge value in them",
  });
}

/** Several times slower, for a processor without SIMD. */
function byPairs(vectors: Vectors, norm: Norm, target: Triangle, origin: number): Filler {
  const measure = measureOf(vectors, norm);
  const single = target instanceof Float32Array;
  return ({ first, end }) => {
    for (let a = first; a < end; a++) {
      for (let b = 0; b < a; b++) {
        const stored = single ? roundDown(measure(a, b)) : measure(a, b);
        if (!(stored < Infinity)) throw endless(a, b);
        target[rowStart(a) - origin + b] = stored;
      }
    }
  };
}

function byPanels({ count, bits, reals }: Vectors, norm: Norm, target: Triangle, origin: number): Filler | undefined {
  const words = widened(bits, count);
  const run = runLength((words.length / 2 + reals.length) / count);
  const [binary, real] = [comparerOf("bits", words, count, run), comparerOf(norm, reals, count, run)];
  if (!binary || !real) return undefined;
  const squared = norm === "l2";
  const single = target instanceof Float32Array;

  const fillRun = ({ first, end }: Block, from: number, to: number): void => {
    const differing = binary.compare(from, to);
    const sums = real.compare(from, to);
    for (let a = first; a < end; a++) {
      const start = rowStart(a) - origin;
      for (let b = from, last = Math.min(a, to), at = a - first; b < last; b++, at += panelSize) {
        const sum = sums[at] + differing[at];
        const distance = squared ? Math.sqrt(sum) : sum;
        const stored = single ? roundDown(distance) : distance;
        if (!(stored < Infinity)) throw endless(a, b);
        target[start + b] = stored;
      }
    }
  };
  return (rows) => {
    binary.hold(rows.first, rows.end);
    real.hold(rows.first, rows.end);
    for (let from = 0; from < rows.end; from += run) fillRun(rows, from, Math.min(from + run, rows.end));
  };
}

type Report = (done: number, total: number) => void;

/** The distances in a block, which do not depend on where it was cut. `report` hears how many pairs are done. */
export function measureBlock(vectors: Vectors, norm: Norm, block: Block, report?: Report): Triangle {
  const target = emptyBlock(vectors.count, block);
  if (target.length === 0) return target;
  const origin = rowStart(block.first);
  const fill = byPanels(vectors, norm, target, origin) ?? byPairs(vectors, norm, target, origin);
  for (let first = block.first; first < block.end; first += panelSize) {
    const end = Math.min(first + panelSize, block.end);
    fill({ first, end });
    report?.(rowStart(end) - origin, target.length);
  }
  return target;
}

/** Every distance between the outcomes. */
export function measureAll(vectors: Vectors, norm: Norm, report?: Report): Triangle {
  return measureBlock(vectors, norm, { first: 0, end: vectors.count }, report);
}
