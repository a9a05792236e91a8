import { basename } from "node:path";
import type { DeclaredFile, Disk, OptionMistake } from "./define.ts";

/** The files of a `path` option that lists names or globs: in the order of the list, then of their names, each once. */
export function matchingFiles(
  { path: patterns }: { readonly path: readonly string[] },
  disk: Disk,
): (DeclaredFile | OptionMistake)[] {
  const option = "path";
  if (patterns.length === 0) return [{ option, reason: "name at least one file" }];
  const seen = new Set<string>();
  return patterns.flatMap<DeclaredFile | OptionMistake>((pattern, entry) => {
    const literal = disk.kind(pattern) !== undefined || !/[*?[{]/.test(pattern);
    // Excel keeps a lock file beside a workbook that is open.
    const paths = literal ? [pattern] : disk.glob(pattern).filter((path) => !basename(path).startsWith("~$"));
    if (paths.length === 0) return [{ option, reason: "no file matches this pattern", hint: `Looked for ${pattern}` }];
    const fresh = paths.filter((path) => !seen.has(path));
    for (const path of fresh) seen.add(path);
    return fresh.map((path, match) => ({ role: `path[${entry}][${match}]`, path, option }));
  });
}

/** Which entry of the list named the file that has this role. */
export function entryOf(role: string): number {
  return Number.parseInt(role.slice("path[".length), 10);
}
