import { basename, isAbsolute, relative, resolve, sep } from "node:path";
import { UserError } from "../../task/errors.ts";
import type { Disk } from "../../task/define.ts";
import type { Scalar } from "../../task/task.ts";
import type { Mistakes } from "./mistakes.ts";
import { broken, isNull, itemsOf, knownEntries, refuse } from "./nodes.ts";
import type { Node, ScalarNode } from "./nodes.ts";
import { RANGE_KEYS, readRange } from "./range.ts";

export interface Axis {
  readonly name: string;
  /** Never empty: an axis that could not be read has one broken value. */
  readonly values: readonly Node[];
  /** For a key that `include` adds: the axes whose values it was added to. */
  readonly follows: readonly string[];
}

function spelling(node: Node): string {
  if (node.kind === "list") return `[${node.items.map(spelling).join(", ")}]`;
  if (node.kind !== "map") return String(coordinate(node));
  return `{${[...node.entries].map(([name, { value }]) => `${name}: ${spelling(value)}`).join(", ")}}`;
}

/** What a value is called in a task's coordinates. A mapping goes by its `name`, if it has one. */
export function coordinate(node: Node): Scalar {
  if (node.kind === "scalar") return node.value;
  const name = node.kind === "map" ? node.entries.get("name")?.value : undefined;
  if (name) return coordinate(name);
  return node.kind === "list" || node.kind === "map" ? spelling(node) : null;
}

function matches(name: string, pattern: Node, disk: Disk, mistakes: Mistakes): ScalarNode[] | undefined {
  if (pattern.kind !== "scalar" || isNull(pattern)) return refuse(pattern, '"glob"', "a pattern", mistakes);
  const { folder } = pattern.span.source;
  const kind = /[/\\]$/.test(pattern.text) ? "folder" : "file";
  let found: readonly string[];
  try {
    // Excel keeps a lock file beside a workbook that is open.
    found = disk.glob(resolve(folder, pattern.text), kind).filter((path) => !basename(path).startsWith("~$"));
  } catch (thrown) {
    if (!(thrown instanceof UserError)) throw thrown;
    const { hint, ...fields } = thrown.fields;
    mistakes.add(pattern.span, new UserError(fields).message, hint, pattern.usedAt);
    return undefined;
  }
  if (found.length === 0) {
    const hint = `Looked for ${resolve(folder, pattern.text)}${kind === "file" ? '. For folders, end it with "/"' : ""}`;
    mistakes.add(pattern.span, `no ${kind} matches the pattern of axis "${name}"`, hint, pattern.usedAt);
    return undefined;
  }
  // Relative, so that every checkout has the same coordinates and shards.
  return found.map((path) => {
    const text = (isAbsolute(pattern.text) ? path : relative(folder, path)).replaceAll(sep, "/");
    return { ...pattern, value: text, text };
  });
}

function readGlob(name: string, patterns: Node, disk: Disk, mistakes: Mistakes): readonly Node[] | undefined {
  const items = listed(name, patterns, mistakes);
  const found = items?.map((pattern) => matches(name, pattern, disk, mistakes));
  if (!found?.every((paths) => paths !== undefined)) return undefined;
  return [...new Map(found.flat().map((path) => [path.text, path])).values()];
}

function listed(name: string, node: Node, mistakes: Mistakes): readonly Node[] | undefined {
  const items = isNull(node) ? [] : itemsOf(node);
  if (items.length > 0) return items;
  const hint = "Give a list such as [1, 2], or a range such as { from: 1, to: 10 }";
  mistakes.add(node.span, `axis "${name}" has no values`, hint, node.usedAt);
  return undefined;
}

function readList(name: string, node: Node, mistakes: Mistakes): readonly Node[] | undefined {
  const seen = new Set<string>();
  return listed(name, node, mistakes)?.map((item) => {
    const label = String(coordinate(item));
    const repeated = item.kind !== "broken" && seen.has(label);
    seen.add(label);
    if (!repeated) return item;
    mistakes.add(item.span, `axis "${name}" has the value ${label} twice`, "Remove one of them", item.usedAt);
    return broken(item.span);
  });
}

function readValues(name: string, node: Node, disk: Disk, mistakes: Mistakes): readonly Node[] | undefined {
  if (node.kind === "scalar" && node.text.includes("*")) return readGlob(name, node, disk, mistakes);
  if (node.kind !== "map") return readList(name, node, mistakes);
  if (RANGE_KEYS.some((key) => node.entries.has(key))) return readRange(node.entries, node.span, mistakes);
  const glob = node.entries.get("glob");
  if (!glob) return [node];
  knownEntries(node.entries, ["glob"], (key) => `unknown key "${key}" beside "glob"`, mistakes);
  return readGlob(name, glob.value, disk, mistakes);
}

export function readAxis(name: string, node: Node, disk: Disk, mistakes: Mistakes): Axis {
  return { name, values: readValues(name, node, disk, mistakes) ?? [broken(node.span)], follows: [] };
}
