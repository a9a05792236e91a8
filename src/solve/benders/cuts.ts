// The optimality and feasibility cuts found so far.
import { dot } from "../../math/statistics.ts";
import type { Shape } from "./parts.ts";

/** constant + slope · x */
export interface Plane {
  readonly constant: number;
  readonly slope: Float64Array;
}

/** The plane is at most the weighted recourse of the outcomes in `group`. In `FEASIBILITY` it is at most 0. */
export interface Cut extends Plane {
  readonly group: number;
}

export const FEASIBILITY = -1;

/** Cuts as they travel to a worker. Cut k's slope starts at k times the number of first-stage columns. */
export interface PackedCuts {
  readonly groups: Int32Array;
  readonly constants: Float64Array;
  readonly slopes: Float64Array;
}

export function pack(cuts: readonly Cut[]): PackedCuts {
  const width = cuts.at(0)?.slope.length ?? 0;
  const slopes = new Float64Array(cuts.length * width);
  cuts.forEach(({ slope }, k) => slopes.set(slope, k * width));
  return {
    groups: Int32Array.from(cuts, ({ group }) => group),
    constants: Float64Array.from(cuts, ({ constant }) => constant),
    slopes,
  };
}

export function cutsOf({ groups, constants, slopes }: PackedCuts): Cut[] {
  const width = slopes.length / groups.length;
  return Array.from(groups, (group, k) => ({
    group,
    constant: constants[k],
    slope: slopes.subarray(k * width, (k + 1) * width),
  }));
}

export const maxNorm = (values: Float64Array): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

export const valueAt = ({ constant, slope }: Plane, point: Float64Array): number => constant + dot(slope, point);

export function highestAt(cuts: readonly Cut[], point: Float64Array): Map<number, { cut: Cut; height: number }> {
  const tops = new Map<number, { cut: Cut; height: number }>();
  for (const cut of cuts) {
    const height = valueAt(cut, point);
    if (height > (tops.get(cut.group)?.height ?? -Infinity)) tops.set(cut.group, { cut, height });
  }
  return tops;
}

/** How many linking binaries differ from those of `point`. */
export function hamming({ first, linking }: Shape, point: Float64Array): Plane {
  const slope = new Float64Array(point.length);
  for (const j of linking) slope[j] = point[j] === first.columns.lower[j] ? 1 : -1;
  return { constant: -dot(slope, point), slope };
}

/**
 * The integer L-shaped cut (Laporte and Louveaux, 1993), on top of an LP cut in place of a constant lower bound:
 * cut(x) + (recourse - cut(point)) (1 - hamming(x)). It is exact at `point`. One step away it is the LP cut, whose
 * slope is the first stage's reduced costs, and further away it is below that.
 */
export function lifted(cut: Cut, recourse: number, point: Float64Array, steps: Plane): Cut {
  const rise = Math.max(recourse - valueAt(cut, point), 0);
  return {
    group: cut.group,
    constant: cut.constant + rise * (1 - steps.constant),
    slope: cut.slope.map((value, j) => value - rise * steps.slope[j]),
  };
}

/** Rules out the linking binaries from which `steps` counts, and no others. */
export function exclusion(steps: Plane): Cut {
  return { group: FEASIBILITY, constant: 1 - steps.constant, slope: steps.slope.map((value) => -value) };
}

const MOST_FEASIBILITY_CUTS = 32;

/** The feasibility cuts that `point` breaks most. Many outcomes give parallel ones, of which one is enough. */
export function deepest(cuts: readonly Cut[], point: Float64Array): Cut[] {
  const kept = new Map<string, Cut>();
  const ranked = cuts.map((cut) => ({ cut, depth: valueAt(cut, point) })).sort((a, b) => b.depth - a.depth);
  for (const { cut } of ranked) {
    const direction = new Float32Array(cut.slope).join();
    if (!kept.has(direction)) kept.set(direction, cut);
    if (kept.size === MOST_FEASIBILITY_CUTS) break;
  }
  return [...kept.values()];
}

/** An optimality cut that has not been binding for this many master problems may go. */
const MOST_IDLE = 15;

export interface Ages {
  readonly idle: readonly number[];
  readonly pinned: number;
}

export class CutPool {
  #held: { readonly cut: Cut; idle: number }[];
  #pinned: number;

  constructor(cuts: readonly Cut[], { idle, pinned }: Ages = { idle: [], pinned: 0 }) {
    this.#held = cuts.map((cut, k) => ({ cut, idle: idle[k] ?? 0 }));
    this.#pinned = pinned;
  }

  get ages(): Ages {
    return { idle: this.#held.map(({ idle }) => idle), pinned: this.#pinned };
  }

  /** Keeps the cuts that raise the model at `point`, and says how many those were. */
  add(cuts: readonly Cut[], point: Float64Array): number {
    const model = highestAt(this.since(0), point);
    const useful = cuts.filter((cut) => {
      const height = valueAt(cut, point);
      const top = Math.max(model.get(cut.group)?.height ?? -Infinity, cut.group === FEASIBILITY ? 0 : -Infinity);
      return height - 1e-12 * Math.max(1, Math.abs(height)) > top;
    });
    this.#held.push(...useful.map((cut) => ({ cut, idle: 0 })));
    return useful.length;
  }

  get size(): number {
    return this.#held.length;
  }

  /** The cuts that came after the pool had `size`, if none has been dropped since. */
  since(size: number): Cut[] {
    return this.#held.slice(size).map(({ cut }) => cut);
  }

  /** The cuts so far stay for good. */
  pin(): void {
    this.#pinned = this.#held.length;
  }

  /** Takes a flag for each cut that the last master problem had. */
  age(binding: Uint8Array): void {
    binding.forEach((flag, k) => (this.#held[k].idle = flag ? 0 : this.#held[k].idle + 1));
  }

  /** Drops idle cuts, and gives a flag for each cut that there was: whether it stays. */
  prune(mostIdle = MOST_IDLE): boolean[] {
    const stays = this.#held.map(
      ({ cut, idle }, k) => k < this.#pinned || idle < mostIdle || cut.group === FEASIBILITY,
    );
    this.#held = this.#held.filter((_, k) => stays[k]);
    return stays;
  }

  packed(wanted: (cut: Cut) => boolean = () => true, more: readonly Cut[] = []): PackedCuts {
    return pack([...this.#held.map(({ cut }) => cut).filter(wanted), ...more]);
  }
}
