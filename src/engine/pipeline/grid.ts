import type { Axis } from "./axis.ts";

/** Every combination of some positions on each axis. A plain matrix is a single box. */
export type Box = ReadonlyMap<Axis, readonly number[]>;

/** A position on each of some axes. */
export type Point = readonly number[];

/** The first `limit` combinations, with the last list changing fastest. */
export function product<T>(lists: readonly (readonly T[])[], limit = Infinity): T[][] {
  const size = lists.reduce((count, { length }) => count * length, 1);
  return Array.from({ length: Math.min(size, limit) }, (_, index) => {
    const items = Array.from<T>({ length: lists.length });
    for (let l = lists.length - 1, rest = index; l >= 0; rest = Math.floor(rest / lists[l--].length)) {
      items[l] = lists[l][rest % lists[l].length];
    }
    return items;
  });
}

function byPosition(a: Point, b: Point): number {
  const differs = a.findIndex((position, axis) => position !== b[axis]);
  return differs < 0 ? 0 : a[differs] - b[differs];
}

/** The combinations of a matrix, as a stage sees them: on its own axes, each once. */
export class Grid {
  readonly #boxes: readonly Box[];

  constructor(boxes: readonly Box[]) {
    this.#boxes = boxes;
  }

  #sides(axes: readonly Axis[]): (readonly number[])[][] {
    // A long side is a whole axis, shared by many boxes: it is told apart by identity, not spelt out.
    const ids = new Map<readonly number[], string>();
    const idOf = (side: readonly number[]): string => {
      if (!ids.has(side)) ids.set(side, side.length === 1 ? String(side[0]) : `#${ids.size}`);
      return ids.get(side) ?? "";
    };
    const all = this.#boxes.map((box) => axes.map((axis) => box.get(axis) ?? []));
    return [...new Map(all.map((sides) => [sides.map(idOf).join(), sides])).values()];
  }

  /** Counted without being built. A point that `include` repeats may count twice. */
  size(axes: readonly Axis[]): number {
    return this.#sides(axes).reduce((sum, sides) => sum + sides.reduce((size, { length }) => size * length, 1), 0);
  }

  /** In the order of the axes' values, with the last axis changing fastest. */
  points(axes: readonly Axis[], limit = Infinity): Point[] {
    const sides = this.#sides(axes);
    if (sides.length === 1) return product(sides[0], limit);
    const all = sides.slice(0, limit).flatMap((lists) => product(lists, limit));
    return all.sort(byPosition).filter((point, n) => n === 0 || byPosition(all[n - 1], point) !== 0);
  }
}

/** Finds, for a point on the axes `from`, the place among `points` of the one that agrees with it on `axes`. */
export function finder(
  axes: readonly Axis[],
  points: readonly Point[],
): (from: readonly Axis[]) => (point: Point) => number {
  return (from) => {
    const columns = axes.map((axis) => from.indexOf(axis));
    return (point) => {
      const sought = columns.map((column) => point[column]);
      let low = 0;
      for (let high = points.length - 1; low < high;) {
        const middle = (low + high) >>> 1;
        if (byPosition(points[middle], sought) < 0) low = middle + 1;
        else high = middle;
      }
      return low;
    };
  };
}
