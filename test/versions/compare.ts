/** For each stage type: the versions that enter its keys, and the key and results of each of its tasks. */
export type Fingerprints = Record<
  string,
  { version: number; solver: string; tasks: Record<string, { key: string; results: string }> }
>;

/**
 * A sentence for each stage type that gives other results under a recorded key, so that users' stores would answer with
 * the old ones. A task whose inputs changed has another key, so it is never blamed for the stage that made them.
 */
export function versionsToRaise(before: Fingerprints, now: Fingerprints): string[] {
  return Object.entries(now).flatMap(([type, { version, tasks }]) => {
    const known = new Map(Object.values(before[type]?.tasks ?? {}).map(({ key, results }) => [key, results]));
    const changed = Object.entries(tasks).filter(([, { key, results }]) => (known.get(key) ?? results) !== results);
    if (changed.length === 0) return [];
    const names = changed.map(([name]) => `"${name}"`).join(", ");
    return `Raise the version in stages/${type}.ts to ${version + 1}: the results of ${names} changed under the same key.`;
  });
}
