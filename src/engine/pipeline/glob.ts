// Finds the files that fit a pattern. Real names hold (, [ and {, so those are first taken as they are.
import { readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import fastGlob from "fast-glob";
import { UserError } from "../../task/errors.ts";
import { diskCause } from "../store/files.ts";

const ABSENT = new Set<unknown>(["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG"]);

/** Undefined if nothing is there. Any other failure is an error, since it may hide files that were meant. */
function look<T>(path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    if (ABSENT.has(error.code)) return undefined;
    throw new UserError({
      place: { file: "path" in error ? String(error.path) : path },
      reason: `cannot look for files here: ${diskCause(error)}`,
      hint: "Make it readable, or name only what lies outside it",
    });
  }
}

export const namesIn = (folder: string): string[] => look(folder, () => readdirSync(folder).sort()) ?? [];

const statOf = (path: string): Stats | undefined => look(path, () => statSync(path));

/** As in a shell, a wildcard does not match the dot that starts a hidden name. */
function segmentPattern(segment: string): RegExp {
  const escaped = segment.normalize().replaceAll(/[\\^$.+()[\]{}|]/g, String.raw`\$&`);
  const body = escaped.replaceAll("?", ".").replaceAll(/\*+/g, ".*");
  return new RegExp(`^${segment.startsWith(".") ? "" : String.raw`(?!\.)`}${body}$`, "su");
}

/** The paths below `path` that fit the segments, in which only `*`, `?` and `**` are special. */
function walk(path: string, segments: readonly string[], above: readonly string[] = []): string[] {
  if (segments.length === 0) return [path];
  const [segment, ...rest] = segments;
  if (!/[*?]/.test(segment)) return walk(join(path, segment), rest);
  const pattern = segmentPattern(segment);
  // macOS may store an accent apart from its letter.
  const fitting = namesIn(path).flatMap((name) => (pattern.test(name.normalize()) ? join(path, name) : []));
  if (segment !== "**") return fitting.flatMap((child) => walk(child, rest));
  const real = fitting.length > 0 ? realpathSync(path) : path;
  // A link may lead back to a folder that holds it.
  if (above.includes(real)) return [];
  const folders = fitting.filter((child) => statOf(child)?.isDirectory());
  const deeper = folders.flatMap((child) => walk(child, segments, [...above, real]));
  return [...(rest.length > 0 ? walk(path, rest) : fitting), ...deeper];
}

/** Parentheses are a group only in `(a|b)`, `@(a)`, `!(a)` and `+(a)`. */
const withPlainParentheses = (pattern: string): string =>
  pattern.replaceAll(/\\.|\[[^\]]*\]|[@!+]\([^()]*\)|\([^()]*\|[^()]*\)|[()]/g, (part) =>
    part.length === 1 ? `[${part}]` : part,
  );

/** What fits a pattern, written with `/`, below a folder. Sets and alternatives apply if nothing fits without them. */
export function glob(folder: string, pattern: string, kind: "file" | "folder"): string[] {
  const isWanted = (path: string): boolean | undefined => statOf(path)?.[kind === "file" ? "isFile" : "isDirectory"]();
  const plain = [...new Set(walk(folder, pattern.split("/")))].filter(isWanted);
  if (plain.length > 0 || !/[[{|\\]|[@!+]\(/.test(pattern)) return plain.sort();
  const found = look(folder, () => fastGlob.sync(withPlainParentheses(pattern), { cwd: folder, onlyFiles: false }));
  return (found ?? [])
    .map((name) => join(folder, name))
    .filter(isWanted)
    .sort();
}
