import { nearest, suggest } from "../../task/suggest.ts";
import type { Scalar } from "../../task/task.ts";
import type { Mistakes, Span } from "./mistakes.ts";

interface Written {
  readonly span: Span;
  /** The `$name` that brought this value to where it is used. */
  readonly usedAt?: Span;
}

export interface ScalarNode extends Written {
  readonly kind: "scalar";
  readonly value: Scalar;
  /** As it was written, without quotes: "007" for the number 7. */
  readonly text: string;
  /** For a null that nobody wrote: the axis or field that a combination or a mapping leaves out. */
  readonly leftOut?: string;
}

export interface Entry {
  readonly key: Span;
  readonly value: Node;
}

export type Entries = ReadonlyMap<string, Entry>;

/** A value and where it was written. A `broken` one has been reported, so whatever meets it stays silent. */
export type Node =
  | ScalarNode
  | (Written & { readonly kind: "list"; readonly items: readonly Node[] })
  | (Written & { readonly kind: "map"; readonly entries: Entries })
  | (Written & { readonly kind: "axis"; readonly name: string; readonly fields: readonly string[] })
  | (Written & { readonly kind: "broken" });

export const broken = (span: Span): Node => ({ kind: "broken", span });

export const nullAt = (span: Span): ScalarNode => ({ kind: "scalar", span, value: null, text: "null" });

/** Follows keys into nested mappings. */
export function fieldOf(node: Node | undefined, [first, ...rest]: readonly string[]): Node | undefined {
  if (first === undefined || node?.kind === "broken") return node;
  return node?.kind === "map" ? fieldOf(node.entries.get(first)?.value, rest) : undefined;
}

export const isNull = (node: Node): boolean => node.kind === "scalar" && node.value === null;

function describe(node: Node): string {
  if (node.kind === "axis") return "a matrix axis";
  if (node.kind === "list") return "a list";
  if (node.kind !== "scalar") return "a mapping";
  return typeof node.value === "string" ? JSON.stringify(node.value) : node.text;
}

/** Reports that `what` must be something else than it is. */
export function refuse(node: Node, what: string, expected: string, mistakes: Mistakes, hint?: string): undefined {
  if (node.kind === "broken") return;
  if (node.kind === "scalar" && node.leftOut !== undefined) {
    const reason = `${what} must be ${expected}, and some of the matrix has no $${node.leftOut}`;
    mistakes.add(node.span, reason, `Give every combination its "${node.leftOut}"`, node.usedAt);
    return;
  }
  const empty = node.kind === "scalar" && node.text === "";
  const reason = empty
    ? `${what} has no value: it must be ${expected}`
    : `${what} must be ${expected}, not ${describe(node)}`;
  mistakes.add(node.span, reason, hint, node.usedAt);
}

/** A lone value stands for a list of one. */
export function itemsOf(node: Node): readonly Node[] {
  if (node.kind !== "list") return [node];
  const { items, usedAt } = node;
  return usedAt ? items.map((item) => ({ ...item, usedAt })) : items;
}

/** Every value that is neither a list nor a mapping, however deep. */
export function leavesOf(node: Node): readonly Node[] {
  if (node.kind === "list") return node.items.flatMap(leavesOf);
  return node.kind === "map" ? [...node.entries.values()].flatMap(({ value }) => leavesOf(value)) : [node];
}

export function textOf(node: Node, what: string, mistakes: Mistakes): string | undefined {
  if (node.kind === "scalar" && node.value !== null && node.text !== "") return node.text;
  return refuse(node, what, "a name", mistakes);
}

/** A mapping that is left out or empty has no entries. Undefined means that it is wrong. */
export function entriesOf(node: Node | undefined, what: string, mistakes: Mistakes): Entries | undefined {
  if (node === undefined || isNull(node)) return new Map();
  return node.kind === "map" ? node.entries : refuse(node, what, 'a mapping of "name: value"', mistakes);
}

/**
 * Reports the keys that are not `valid`. A misspelt key leaves a broken value under the right one, so that its absence
 * is not a second mistake.
 */
export function knownEntries(
  entries: Entries,
  valid: readonly string[],
  unknown: (key: string) => string,
  mistakes: Mistakes,
  hintFor: (key: string) => string | undefined = () => undefined,
): Entries {
  const known = new Map([...entries].filter(([name]) => valid.includes(name)));
  for (const [name, { key }] of entries) {
    if (valid.includes(name)) continue;
    const hint = hintFor(name) ?? (name.includes(":") ? "Put a space after the colon" : undefined);
    mistakes.add(key, unknown(name), hint ?? suggest(name, valid));
    const meant = nearest(name.split(/[:=\s]/, 1)[0], valid);
    if (meant !== undefined && !known.has(meant)) known.set(meant, { key, value: broken(key) });
  }
  return known;
}
