/** In the order in which each key first appears. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

export const distinct = <T>(items: readonly T[], keyOf: (item: T) => unknown): T[] =>
  groupBy(items, keyOf).map(([first]) => first);
