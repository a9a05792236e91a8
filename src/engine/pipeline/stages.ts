import { resolve } from "node:path";
import { isCodePath } from "../../task/code/code.ts";
import { UserError } from "../../task/errors.ts";
import { nearest, suggest } from "../../task/suggest.ts";
import type { StageType } from "../../task/define.ts";
import type { Axis } from "./axis.ts";
import type { Files } from "./files.ts";
import { Mistakes } from "./mistakes.ts";
import type { Span } from "./mistakes.ts";
import { broken, entriesOf, isNull, itemsOf, knownEntries, leavesOf, textOf } from "./nodes.ts";
import type { Entries, Entry, Node } from "./nodes.ts";
import { spread, type Scope } from "./scope.ts";
import { readValue } from "./values.ts";

export interface Name {
  readonly name: string;
  readonly span: Span;
}

/** An entry of `stages`, as far as it could be read. */
export interface Stage extends Name {
  readonly type?: StageType;
  /** Only the options that the type has. Undefined if they could not be read. */
  readonly options?: Entries;
  readonly expect?: Node;
  /** The axes that the options and `expect` mention, in the order of `matrix`. */
  readonly mentions: readonly Axis[];
  /** False if a mistake may be hiding an axis that the options mention. */
  readonly mentionsKnown: boolean;
  /** The names in `needs` and `gather`. Undefined stands for one that could not be read. */
  readonly needs: readonly (Name | undefined)[];
  readonly gather: readonly (Name | undefined)[];
  /** Where to point when something is missing from `needs`. */
  readonly needsSpan: Span;
}

interface Context {
  readonly scope: Scope;
  readonly types: readonly StageType[];
  readonly ownStage?: (path: string) => StageType | UserError | undefined;
  readonly files: Files;
  readonly mistakes: Mistakes;
}

function readNames(node: Node | undefined, key: string, mistakes: Mistakes): (Name | undefined)[] {
  const seen = new Set<string>();
  return (node === undefined || isNull(node) ? [] : itemsOf(node)).map((item) => {
    const name = textOf(item, `an entry of "${key}"`, mistakes);
    if (name === undefined) return undefined;
    if (seen.has(name)) {
      mistakes.add(item.span, `"${name}" is in "${key}" twice`, "Remove one of them");
      return undefined;
    }
    seen.add(name);
    return { name, span: item.span };
  });
}

function readOwnType(written: string, node: Node, { ownStage, files, mistakes }: Context): StageType | undefined {
  const path = resolve(node.span.source.folder, written);
  const type = files.expect(path, node) ? ownStage?.(path) : undefined;
  if (!(type instanceof UserError)) return type;
  const { hint, ...fields } = type.fields;
  mistakes.add(node.span, new UserError(fields).message, hint, node.usedAt);
  return undefined;
}

function readType(node: Node, context: Context): StageType | undefined {
  const { types, mistakes } = context;
  const name = textOf(node, '"uses"', mistakes);
  if (name === undefined) return undefined;
  if (isCodePath(name) || /^\.\.?\//.test(name)) return readOwnType(name, node, context);
  const type = types.find((candidate) => candidate.name === name);
  const names = types.map((candidate) => candidate.name);
  if (!type) mistakes.add(node.span, `unknown stage type "${name}"`, suggest(name, names), node.usedAt);
  return type;
}

function readOptions(written: Entries, type: StageType, { scope, mistakes }: Context): Entries {
  const valid = Object.keys(type.options);
  const hintFor = (key: string): string | undefined => {
    if (["needs", "gather", "expect"].includes(key)) return `Put "${key}" beside "with", not inside it`;
    return valid.length === 0 ? "It takes no options" : undefined;
  };
  const options = new Map(
    knownEntries(written, valid, (key) => `${type.name} has no option "${key}"`, mistakes, hintFor),
  );
  for (const [name, { key, value }] of options) {
    if (value.kind !== "scalar" || !scope.names.includes(value.text)) continue;
    if (readValue(name, value, type.options[name].shape, new Mistakes()) !== undefined) continue;
    const hint = `Write $${value.text} for the param or axis`;
    mistakes.add(value.span, `"${name}" cannot be the text "${value.text}"`, hint, value.usedAt);
    options.set(name, { key, value: broken(value.span) });
  }
  return options;
}

function writtenOptions(node: Node | undefined, type: StageType | undefined, context: Context): Entries | undefined {
  const entries = entriesOf(node && spread(node, context.scope), '"with"', context.mistakes);
  // The name of an axis's mapping labels it.
  const labelled = node?.kind === "axis" && node.fields.length === 0 && !type?.options.name;
  return entries && labelled ? new Map([...entries].filter(([name]) => name !== "name")) : entries;
}

function readStage(name: string, { key: span, value }: Entry, context: Context): Stage {
  const { scope, types, mistakes } = context;
  const entries = entriesOf(value, `stage "${name}"`, mistakes);
  if (!entries) return { name, span, mentions: [], mentionsKnown: false, needs: [], gather: [], needsSpan: span };

  const keys = ["uses", "needs", "with", "gather", "expect"];
  const isOption = (key: string): boolean => types.some((type) => Object.hasOwn(type.options, key));
  const hintFor = (key: string): string | undefined => (isOption(key) ? 'Options go under "with"' : undefined);
  const fields = knownEntries(entries, keys, (key) => `unknown key "${key}" in a stage`, mistakes, hintFor);
  const field = (key: string): Node | undefined => {
    const node = fields.get(key)?.value;
    return node && scope.substitute(node);
  };
  // A key that resembles no valid one may stand for any that is absent.
  const stray = [...entries.keys()].some((key) => !fields.has(key) && (isOption(key) || !nearest(key, keys)));

  const uses = field("uses");
  if (!uses && !stray) {
    const names = types.map((type) => type.name);
    mistakes.add(span, `stage "${name}" has no "uses"`, `Name its type, one of: ${names.join(", ")}`);
  }
  const type = uses && readType(uses, context);
  const written = stray && !fields.has("with") ? undefined : writtenOptions(field("with"), type, context);
  const expect = field("expect");
  const options = type && written && readOptions(written, type, context);
  const nodes = [...(written?.values() ?? []), ...(options?.values() ?? [])].map((entry) => entry.value);
  const values = [...nodes, expect ?? []].flat().flatMap(leavesOf);
  const astray = (key: string): boolean => !fields.has(key) && (stray || (!!written?.has(key) && !options?.has(key)));
  return {
    name,
    span,
    type,
    options,
    expect,
    mentions: scope.axes.filter((axis) => values.some((node) => node.kind === "axis" && node.name === axis.name)),
    mentionsKnown: written !== undefined && values.every((node) => node.kind !== "broken"),
    needs: astray("needs") ? [undefined] : readNames(field("needs"), "needs", mistakes),
    gather: astray("gather") ? [undefined] : readNames(fields.get("gather")?.value, "gather", mistakes),
    needsSpan: fields.get("needs")?.key ?? span,
  };
}

export function readStages(entries: Entries, context: Context): Stage[] {
  return [...entries].map(([name, entry]) => readStage(name, entry, context));
}
