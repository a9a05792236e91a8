import { isAlias, isMap, isScalar, isSeq, parseDocument } from "yaml";
import type { ParsedNode, Scalar, YAMLMap } from "yaml";
import { limits } from "../../task/limits.ts";
import type { Mistakes, Source, Span } from "./mistakes.ts";
import { broken, itemsOf, refuse, textOf } from "./nodes.ts";
import type { Entry, Node } from "./nodes.ts";
import { syntaxMistakes } from "./syntax.ts";

function scalar({ value, source }: Scalar.Parsed, span: Span): Node {
  const plain = value === null || typeof value === "number" || typeof value === "boolean";
  return { kind: "scalar", span, value: plain ? value : source, text: source };
}

class Converter {
  readonly #anchors = new Map<string, { node: Node; size: number }>();
  readonly #span: (start: number, end: number) => Span;
  readonly #mistakes: Mistakes;
  #size = 0;
  #repeated = 0;

  constructor(span: (start: number, end: number) => Span, mistakes: Mistakes) {
    this.#span = span;
    this.#mistakes = mistakes;
  }

  convert(parsed: ParsedNode | null, near: Span): Node {
    if (parsed === null) return { kind: "scalar", span: near, value: null, text: "" };
    const [start, end] = parsed.range;
    const span = start === end ? near : this.#span(start, end);
    if (isAlias(parsed)) return this.#alias(parsed.source, span);
    const before = this.#size++;
    let node = broken(span);
    if (isScalar(parsed)) node = scalar(parsed, span);
    if (isSeq(parsed)) node = { kind: "list", span, items: parsed.items.map((item) => this.convert(item, span)) };
    if (isMap(parsed)) node = this.#map(parsed, span);
    if (parsed.anchor) this.#anchors.set(parsed.anchor, { node, size: this.#size - before });
    return node;
  }

  #alias(name: string, span: Span): Node {
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      const hint = `An anchor "&${name}" must end before its alias. Quote text that starts with "*"`;
      this.#mistakes.add(span, `unknown anchor "${name}"`, hint);
      return broken(span);
    }
    if (this.#repeated > limits.aliasedValues) return broken(span);
    this.#size += anchor.size;
    this.#repeated += anchor.size;
    if (this.#repeated <= limits.aliasedValues) return anchor.node;
    const reason = `aliases repeat more than ${limits.aliasedValues.toLocaleString("en")} values`;
    this.#mistakes.add(span, reason, "Use a param or a matrix axis instead");
    return broken(span);
  }

  #map(parsed: YAMLMap.Parsed, span: Span): Node {
    const entries = new Map<string, Entry>();
    const own = new Set<string>();
    let whole = true;
    for (const pair of parsed.items) {
      const key = this.convert(pair.key, span);
      const value = this.convert(pair.value, key.span);
      const name = textOf(key, "a key", this.#mistakes);
      if (name === undefined) {
        whole = false;
      } else if (name === "<<") {
        whole = this.#merge(value, entries) && whole;
      } else if (own.has(name)) {
        this.#mistakes.add(key.span, `"${name}" is given twice`, "Remove or rename one of them");
      } else {
        own.add(name);
        entries.set(name, { key: key.span, value });
      }
    }
    return whole ? { kind: "map", span, entries } : broken(span);
  }

  #merge(value: Node, entries: Map<string, Entry>): boolean {
    const items = itemsOf(value);
    for (const item of items) {
      if (item.kind !== "map") refuse(item, 'what "<<" merges', "a mapping", this.#mistakes);
      else for (const [name, entry] of item.entries) if (!entries.has(name)) entries.set(name, entry);
    }
    return items.every((item) => item.kind === "map");
  }
}

/** Reads the YAML that starts at `offset`, with its aliases and merge keys resolved. */
export function readYaml(source: Source, mistakes: Mistakes, offset = 0): Node {
  const span = (start: number, end: number): Span => ({ source, start: start + offset, end: end + offset });
  // YAML 1.1's tags, such as !!omap, would make nodes of kinds that a pipeline has no use for.
  const tags = { schema: "core", resolveKnownTags: false };
  const options = { ...tags, prettyErrors: false, uniqueKeys: false, merge: false, keepSourceTokens: true };
  const text = source.text.slice(offset);
  if (text.length > limits.pipelineCharacters) {
    const reason = `a pipeline may have up to ${limits.pipelineCharacters.toLocaleString("en")} characters`;
    mistakes.add(span(0, 0), reason, "Put data in a file of its own, and repeat stages with a matrix");
    return broken(span(0, 0));
  }
  const document = parseDocument(text, options);
  const errors = syntaxMistakes(document, text);
  for (const { start, end, reason, hint } of errors) mistakes.add(span(start, end), `invalid YAML: ${reason}`, hint);
  if (errors.length > 0) return broken(span(0, 0));
  return new Converter(span, mistakes).convert(document.contents, span(0, 0));
}
