// What a search tries next. Nothing here knows the effort, so a longer search begins exactly as a shorter one did.
import type { Random } from "../../math/random.ts";
import type { Method } from "./propose.ts";

/** A set that was tried. Its regret is infinite if it gave no feasible decision. */
export interface Tried {
  readonly method: Method;
  /** The size that was asked for, and the size that the set has. */
  readonly asked: number;
  readonly size: number;
  readonly regret: number;
}

/** The fits need a few decisions to rank, which the other methods supply first. */
const OPENING: readonly Method[] = ["mean matching", "mean matching", "worst outcomes", "ranking fit"];

/** How often each method is expected to give one of the best few sets, before any has. */
const PRIOR: Readonly<Record<Exclude<Method, "ranking fit from the best">, number>> = {
  "ranking fit": 2,
  "worst outcomes": 0.7,
  "mean matching": 0.4,
  sample: 0.1,
};
const LEADERS = 5;

/** Every other set is fitted from the best so far. The rest go to the methods by how often they are among the best. */
export function nextMethod(number: number, tried: readonly Tried[], size: number, random: Random): Method {
  if (number < OPENING.length) return OPENING[number];
  if (number % 2 === 0) return "ranking fit from the best";
  const leaders = tried
    .filter((set) => set.size <= size)
    .sort((a, b) => a.regret - b.regret || 0)
    .slice(0, LEADERS);
  const methods = ["ranking fit", "worst outcomes", "mean matching", "sample"] as const;
  const count = (sets: readonly Tried[], method: Method): number => sets.filter((set) => set.method === method).length;
  return methods[
    random.weighted(
      methods.map((method) => (PRIOR[method] + count(leaders, method)) ** 2 / (3 + count(tried, method))),
    )()
  ];
}

/** A search for a small size begins here, and gives each size so many sets before it doubles or gives up on a long step. */
const FIRST_SIZE = 3;
const SETS_TO_GROW = 6;
const SETS_TO_SHRINK = 10;

/** The size to try for a regret of at most `within`, or nothing if the least size has reached it. */
export function nextSize(tried: readonly Tried[], within: number, least: number, most: number): number | undefined {
  const spent = (size: number): number => tried.filter(({ asked }) => asked === size).length;
  const reached = Math.min(...tried.filter(({ regret }) => regret <= within).map(({ size }) => size));
  if (reached <= least) return undefined;
  if (reached < Infinity) {
    const steps = [0.6, 0.8].map((share) => Math.max(least, Math.min(reached - 1, Math.round(share * reached))));
    return steps.find((size) => spent(size) < SETS_TO_SHRINK) ?? reached - 1;
  }
  let size = Math.min(Math.max(FIRST_SIZE, least), most);
  while (size < most && spent(size) >= SETS_TO_GROW) size = Math.min(2 * size, most);
  return size;
}

const EFFORT = { least: 16, most: 150, chunks: 400 };

/**
 * How many sets to try unless told: fewer where an evaluation has many chunks, or a chunk has few outcomes. With
 * several problems each set costs more and also shows more, so the number falls by their square root.
 */
export function defaultEffort(outcomes: number, chunkSize: number, problems: number): number {
  const affordable = Math.min(EFFORT.most, chunkSize, (EFFORT.chunks * chunkSize) / outcomes);
  return Math.max(EFFORT.least, 2 * Math.round(affordable / Math.sqrt(problems) / 2));
}

/** The regret at which a search of the default effort ends. It grows by 0.1% with every 25 sets, as gains get dearer. */
export const acceptedRegret = (sets: number): number => (sets < EFFORT.least ? 0 : sets * 4e-5);
