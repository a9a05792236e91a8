import { resolve } from "node:path";
import { nearest } from "../../task/suggest.ts";
import type { Options, Shape } from "../../task/options.ts";
import { fromPercent } from "../../task/percent.ts";
import type { Mistakes } from "./mistakes.ts";
import { itemsOf, knownEntries, refuse } from "./nodes.ts";
import type { Entries, Node, ScalarNode } from "./nodes.ts";

type Single = Exclude<Shape, { type: "list" | "map" | "record" }>;

function expectation(shape: Single): string {
  switch (shape.type) {
    case "integer":
    case "number":
    case "fraction": {
      const limits = Object.entries({ above: shape.above, "of at least": shape.min, "of at most": shape.max })
        .filter(([, limit]) => limit !== undefined)
        .map(([words, limit]) => ` ${words} ${limit}`)
        .join(" and");
      if (shape.type !== "fraction") return `a ${shape.type === "integer" ? "whole " : ""}number${limits}`;
      return limits
        ? `a number${limits}, or that as a percentage`
        : "a fraction such as 0.01, or a percentage such as 1%";
    }
    case "boolean":
      return "true or false";
    case "choice":
      return `one of ${shape.values.join(", ")}`;
    case "text":
      return "text";
    default:
      return "a path";
  }
}

function accept({ value, text, span }: ScalarNode, shape: Single): string | number | boolean | undefined {
  if (value === null) return undefined;
  switch (shape.type) {
    case "integer":
    case "number":
    case "fraction": {
      const isFraction = shape.type === "fraction";
      const { min = isFraction ? 0 : -Infinity, max = Infinity, above = -Infinity } = shape;
      const fits = shape.type === "integer" ? Number.isSafeInteger : Number.isFinite;
      const read = isFraction && typeof value !== "number" ? fromPercent(text) : value;
      return typeof read === "number" && fits(read) && read >= min && read <= max && read > above ? read : undefined;
    }
    case "boolean":
      return typeof value === "boolean" ? value : undefined;
    case "choice":
      return shape.values.includes(text) ? text : undefined;
    case "text":
      return text;
    default:
      return text === "" ? undefined : resolve(span.source.folder, text);
  }
}

function hintFor(node: Node, shape: Single): string | undefined {
  if (node.kind === "list" || (node.kind === "map" && node.entries.has("from"))) {
    return 'To try several values, make them an axis under "matrix" and write its $name';
  }
  if (node.kind !== "scalar" || typeof node.value !== "string") return undefined;
  if (/^[^,]+,/.test(node.text)) {
    return `Write a list as "[${node.text}]"${shape.type === "choice" ? "" : ", and a number as 1500 or 0.01"}`;
  }
  if (shape.type === "choice") {
    const meant = nearest(node.text, shape.values);
    return meant && `Did you mean "${meant}"?`;
  }
  const numeric = shape.type === "integer" || shape.type === "number" || shape.type === "fraction";
  return numeric && /^[-+]?\d/.test(node.text)
    ? "Write a number without quotes, units or separators, as in 1500 or 0.01"
    : undefined;
}

/** A value inside a param is wrong at the `$name` of the whole. */
const inside = ({ usedAt }: Node, value: Node): Node => (usedAt ? { ...value, usedAt } : value);

function readMap(name: string, node: Node, of: Shape, mistakes: Mistakes): unknown {
  if (node.kind !== "map") return refuse(node, `"${name}"`, 'a mapping of "name: value"', mistakes);
  const entries = [...node.entries].map(([key, entry]) => {
    const unspaced = key.includes(":") && entry.value.kind === "scalar" && entry.value.text === "";
    if (unspaced) mistakes.add(entry.key, `"${key}" has no value`, "Put a space after the colon", node.usedAt);
    return [key, unspaced ? undefined : readValue(key, inside(node, entry.value), of, mistakes)] as const;
  });
  return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
}

function readRecord(name: string, node: Node, fields: Options, mistakes: Mistakes): unknown {
  const names = Object.keys(fields);
  if (node.kind === "broken") return undefined;
  const written: Entries = node.kind === "map" ? node.entries : new Map([[names[0], { key: node.span, value: node }]]);
  const known = knownEntries(written, names, (key) => `unknown key "${key}" in "${name}"`, mistakes);
  let valid = [...written.keys()].every((key) => known.has(key));
  const record: Record<string, unknown> = {};
  for (const [field, option] of Object.entries(fields)) {
    const given = known.get(field)?.value;
    const label = node.kind === "map" ? field : name;
    const value = given ? readValue(label, inside(node, given), option.shape, mistakes) : option.default;
    if (!given && option.required) mistakes.add(node.span, `"${name}" lacks "${field}"`, option.help, node.usedAt);
    if (value !== undefined) record[field] = value;
    else if (given || option.required) valid = false;
  }
  return valid ? record : undefined;
}

/** The value of an option as its stage receives it, or undefined if it is wrong. */
export function readValue(name: string, node: Node, shape: Shape, mistakes: Mistakes): unknown {
  if (shape.type === "map") {
    const isFile = shape.orFile && node.kind === "scalar" && node.value !== null;
    return isFile ? readValue(name, node, { type: "file" }, mistakes) : readMap(name, node, shape.of, mistakes);
  }
  if (shape.type === "record") return readRecord(name, node, shape.fields, mistakes);
  if (shape.type === "list") {
    const values = itemsOf(node).map((item) => readValue(name, item, shape.of, mistakes));
    return values.includes(undefined) ? undefined : values;
  }
  const value = node.kind === "scalar" ? accept(node, shape) : undefined;
  return value ?? refuse(node, `"${name}"`, expectation(shape), mistakes, hintFor(node, shape));
}
