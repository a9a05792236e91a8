// Splits a YAML or JSON mapping into its entries, each with its line.
import { isMap, isNode, isSeq, LineCounter, parseDocument } from "yaml";
import { summarise, UserError } from "../../task/errors.ts";

export interface Written {
  readonly key: string;
  readonly value: unknown;
  readonly line: number;
}

/** Reads any YAML, and words every mistake. It takes several seconds for a year of hours. */
export function yamlEntries(file: string, text: string): Written[] {
  const lineCounter = new LineCounter();
  // The library's own check for repeated keys takes quadratic time, so it is left to the small mappings inside.
  const document = parseDocument(text, {
    lineCounter,
    stringKeys: true,
    merge: true,
    prettyErrors: false,
    uniqueKeys: false,
  });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const error = document.errors.at(0);
  if (error) {
    const hint = /alias/i.test(error.message) ? "Put quotes round a pattern that starts with *" : undefined;
    const place = { file, line: lineAt(error.pos[0]) };
    throw new UserError({ place, reason: `this is not YAML or JSON: ${error.message}`, hint });
  }
  if (!isMap(document.contents)) {
    const hint = "Write a line for each variable, such as north: rhs:demand_north";
    throw new UserError({ place: { file }, reason: "this does not map variables to what they set", hint });
  }
  return document.contents.items.map(({ key, value }) => {
    const line = lineAt(key.range[0]);
    try {
      for (const item of isSeq(value) ? value.items : [value]) {
        const keys = isMap(item) ? item.items.map((pair) => String(pair.key)) : [];
        const twice = keys.find((name, n) => keys.indexOf(name) < n);
        if (twice !== undefined) throw new Error(`"${twice}" is given twice`);
      }
      const plain: unknown = isNode(value) ? value.toJS(document) : null;
      return { key: String(key), value: plain, line };
    } catch (thrown) {
      throw new UserError({ place: { file, line }, reason: summarise(thrown) });
    }
  });
}

/** Undefined unless the text is a JSON object. `JSON.parse` alone would give no lines, and hide a repeated key. */
export function jsonEntries(text: string): Written[] | undefined {
  if (!/^\s*\{/.test(text)) return undefined;
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    return undefined;
  }
  const values = new Map<string, unknown>(Object.entries(parsed ?? {}));
  const entries: Written[] = [];
  let [depth, line] = [0, 1];
  for (const [token, quoted, colon] of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(?=\s*(:)|)|[{}\n]/g)) {
    if (token === "\n") line++;
    else if (!quoted) depth += token === "{" ? 1 : -1;
    else if (colon && depth === 1) {
      const key = String(JSON.parse(quoted));
      entries.push({ key, value: values.get(key), line });
    }
  }
  return entries;
}

const QUOTED = String.raw`"[^"\\]*"|'[^']*'`;
const TARGET = String.raw`${QUOTED}|[a-z]+:\S*[^\s:]`;
const NUMBER = String.raw`-?\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const ENTRY = new RegExp(String.raw`^(${QUOTED}|\w(?:\S*[^\s:])?):(?: +(${TARGET})| +\{ *(.*[^ ]) *\})? *$`);
const FIELD = String.raw`(?:target: +(${QUOTED}|[a-z]+:PLAIN)|(scale|offset): +(${NUMBER}))`;
const BLOCK_FIELD = new RegExp(`^(  |- )${FIELD.replace("PLAIN", String.raw`\S*[^\s:]`)} *$`);
const FLOW_FIELD = new RegExp(`(, *|^)${FIELD.replace("PLAIN", String.raw`[^\s,[\]{}]*[^\s,[\]{}:]`)}`, "gy");

const unquoted = (text: string): string => (text[0] === '"' || text[0] === "'" ? text.slice(1, -1) : text);

/** Says whether the field is new to the record. */
function addField(record: Record<string, unknown>, [, , target, name = "target", number]: readonly string[]): boolean {
  if (name in record) return false;
  record[name] = name === "target" ? unquoted(target) : Number(number);
  return true;
}

/**
 * Reads the regular YAML that programs write, many times faster than `yamlEntries`. It gives undefined at the first line
 * of any other form.
 */
export function regularEntries(text: string): Written[] | undefined {
  const entries: { key: string; value: unknown; line: number }[] = [];
  // What the indented lines below an entry without a value add to.
  let block: { record?: Record<string, unknown>; list?: unknown[] } | undefined;
  for (const [n, line] of text.split("\n").entries()) {
    if (line === "" || line[0] === "#") continue;
    const field = block && BLOCK_FIELD.exec(line);
    if (block && field) {
      const entry = entries[entries.length - 1];
      if (field[1] === "- ") {
        if (block.record && !block.list) return undefined;
        entry.value = block.list ??= [];
        block.list.push((block.record = {}));
      } else if (!block.record) entry.value = block.record = {};
      if (!addField(block.record, field)) return undefined;
      continue;
    }
    const found = ENTRY.exec(line);
    if (!found) return undefined;
    const [, key, target, fields] = found;
    const record = {};
    if (fields) {
      const all = [...fields.matchAll(FLOW_FIELD)];
      const length = all.reduce((sum, [each]) => sum + each.length, 0);
      if (length < fields.length || fields[0] === "," || !all.every((each) => addField(record, each))) return undefined;
    }
    entries.push({ key: unquoted(key), value: target ? unquoted(target) : fields ? record : null, line: n + 1 });
    block = target || fields ? undefined : {};
  }
  return entries.length > 0 ? entries : undefined;
}
