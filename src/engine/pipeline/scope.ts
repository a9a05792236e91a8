import { suggest } from "../../task/suggest.ts";
import type { Disk } from "../../task/define.ts";
import { readAxis } from "./axis.ts";
import { readMatrix, type Matrix } from "./matrix.ts";
import type { Mistakes } from "./mistakes.ts";
import { broken, entriesOf, fieldOf, isNull } from "./nodes.ts";
import type { Entries, Node, ScalarNode } from "./nodes.ts";
import type { Top } from "./top.ts";

/** The params and matrix axes of a pipeline, after `--set`. */
export interface Scope extends Matrix {
  readonly names: readonly string[];
  /** Puts each param in the place of its `$name`, and marks each `$name` that is an axis. */
  readonly substitute: (node: Node) => Node;
}

export const notInterpolated = "$name stands only for a whole value: it is not replaced inside other text";

function replaceNames(node: Node, lookUp: (name: string, at: ScalarNode) => Node): Node {
  if (node.kind === "list") return { ...node, items: node.items.map((item) => replaceNames(item, lookUp)) };
  if (node.kind === "map") {
    const entries = new Map(node.entries);
    for (const [name, { key, value }] of entries) entries.set(name, { key, value: replaceNames(value, lookUp) });
    return { ...node, entries };
  }
  if (node.kind !== "scalar" || !node.text.startsWith("$")) return node;
  const rest = node.text.slice(1);
  return rest.startsWith("$") ? { ...node, value: rest, text: rest } : lookUp(rest, node);
}

function hintForUnknown(name: string, names: readonly string[]): string {
  if (names.includes(name.split(/[/\\.\s]/, 1)[0])) return notInterpolated;
  const references = names.map((known) => `$${known}`);
  return suggest(`$${name}`, references) ?? 'Add it to "params" or "matrix", or write $$ for a dollar sign';
}

const RULES = ["include", "exclude"];

const keysOf = (nodes: readonly (Node | undefined)[]): string[] => [
  ...new Set(nodes.flatMap((node) => (node?.kind === "map" ? [...node.entries.keys()] : []))),
];

/** Whether any of a name's values has the field that `$name.field` asks for. It reports if none does. */
function hasField(
  values: readonly Node[],
  [name, ...fields]: readonly string[],
  at: Node,
  mistakes: Mistakes,
): boolean {
  const missing = fields.findIndex((_, depth) => !values.some((value) => fieldOf(value, fields.slice(0, depth + 1))));
  if (missing < 0) return true;
  const known = fields.slice(0, missing);
  const keys = keysOf(values.map((value) => fieldOf(value, known)));
  const hint = suggest(fields[missing], keys) ?? notInterpolated;
  mistakes.add(at.span, `$${[name, ...known].join(".")} has no field "${fields[missing]}"`, hint);
  return false;
}

/** An axis of mappings as a mapping of `$axis.key`, for each key that any of them has. */
export function spread(node: Node, { axes }: Scope): Node {
  if (node.kind !== "axis") return node;
  const values = axes.find(({ name }) => name === node.name)?.values.map((value) => fieldOf(value, node.fields)) ?? [];
  const maps = values.filter((value) => value?.kind === "map");
  if (maps.length === 0 || values.some((value) => value && value.kind !== "map" && !isNull(value))) return node;
  const entries = maps
    .flatMap((map) => [...map.entries])
    .map(([name, { key }]) => [name, { key, value: { ...node, fields: [...node.fields, name] } }] as const);
  return { kind: "map", span: node.span, entries: new Map(entries) };
}

export function readScope(top: Top, overrides: Entries, disk: Disk, mistakes: Mistakes): Scope {
  const [params, matrix] = ["params", "matrix"].map((key) =>
    entriesOf(top.sections.get(key)?.value, `"${key}"`, mistakes),
  );
  const settable = [...new Set([...(params?.keys() ?? []), ...(matrix?.keys() ?? [])])];
  const names = settable.filter((name) => params?.has(name) || !RULES.includes(name));
  const mayBeMisplaced = (name: string): boolean => !params || !matrix || top.strays.includes(name);

  const defined = new Map<string, { readonly node: Node; readonly values: readonly Node[] }>();
  const lookUp = (written: string, at: ScalarNode): Node => {
    const { span } = at;
    const [name, ...fields] = names.includes(written) ? [written] : written.split(".");
    const { node, values = [] } = defined.get(name) ?? {};
    if (node && hasField(values, [name, ...fields], at, mistakes)) {
      return node.kind === "axis" ? { ...node, fields, span } : { ...(fieldOf(node, fields) ?? node), usedAt: span };
    }
    if (!node && names.includes(name)) {
      const hint = "A param may use the params above it, and an axis may use any param";
      mistakes.add(span, `$${name} cannot be used here`, hint);
    } else if (!node && !mayBeMisplaced(name)) {
      mistakes.add(span, `unknown param or axis $${written}`, hintForUnknown(written, names));
    }
    return broken(span);
  };
  const substitute = (node: Node): Node => replaceNames(node, lookUp);
  const valueOf = (name: string, written: Node): Node => substitute(overrides.get(name)?.value ?? written);

  for (const [name, { value }] of params ?? []) {
    const node = valueOf(name, value);
    defined.set(name, { node, values: [node] });
  }
  const written = new Map([...(matrix ?? [])].map(([name, { value }]) => [name, valueOf(name, value)]));
  const listed = [...written].flatMap(([name, node]) =>
    RULES.includes(name) ? [] : readAxis(name, node, disk, mistakes),
  );
  const [include, exclude] = RULES.map((key) => written.get(key));
  const replaced = (name: string): boolean => overrides.has(name) && written.has(name);
  const { axes, boxes } = readMatrix(listed, { include, exclude, replaced }, mistakes);

  for (const { name, values } of axes) {
    const { span } = values[0];
    const key = matrix?.get(name)?.key ?? span;
    const clash = defined.has(name);
    if (clash) mistakes.add(key, `"${name}" is both a param and a matrix axis`, "Rename one of them");
    else if (!names.includes(name)) names.push(name);
    defined.set(name, { node: clash ? broken(key) : { kind: "axis", span: key, name, fields: [] }, values });
  }
  for (const [name, { key }] of overrides) {
    if (mayBeMisplaced(name) || settable.includes(name)) continue;
    const hint = names.includes(name)
      ? `Only "include" gives it. Choose among its values with --where, or set "include" whole`
      : (suggest(name, settable) ?? 'This pipeline has no "params" or "matrix"');
    mistakes.add(key, `"${name}" is neither a param nor a matrix axis`, hint);
  }
  return { names, axes, boxes, substitute };
}
