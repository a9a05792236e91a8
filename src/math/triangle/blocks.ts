import { rowStart } from "../vectors.ts";
import { panelSize } from "./kernels.ts";
import type { Block } from "./measure.ts";

/** How many outcomes there are, and how many 32-bit words and real coordinates each has. A word costs about as much. */
export interface Shape {
  readonly count: number;
  readonly width: number;
}

/** A block's distances pass through the store once more, which costs each about as much as 100 coordinates do. */
const leastWidth = 500;
/** In coordinates compared: about a tenth of a second. */
const workPerBlock = 6e8;
const blocks = { least: 4, most: 64 };

/** Cuts a triangle into blocks of about equal work, or leaves it whole where sharing it out would not pay. */
export function cutBlocks({ count, width }: Shape): Block[] {
  const parts = Math.min(blocks.most, Math.floor((rowStart(count) * width) / workPerBlock));
  if (width < leastWidth || parts < blocks.least) return [{ first: 0, end: count }];
  // The rows before r hold about r² / 2 pairs.
  const cut = (part: number): number => panelSize * Math.floor((count * Math.sqrt(part / parts)) / panelSize);
  const firsts = [...new Set(Array.from({ length: parts }, (_, part) => cut(part)))];
  return firsts.map((first, place) => ({ first, end: firsts[place + 1] ?? count }));
}
