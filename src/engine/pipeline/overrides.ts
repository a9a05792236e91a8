import { Mistakes } from "./mistakes.ts";
import type { Source } from "./mistakes.ts";
import type { Entries, Entry, Node } from "./nodes.ts";
import { readYaml } from "./yaml.ts";

export const setFlag = "--set ";

function readValue(source: Source, start: number, mistakes: Mistakes): Node {
  const text = source.text.slice(start).trim();
  if (/^["'[{]/.test(text)) return readYaml(source, mistakes, start);
  // The shell has taken the quotes off, so "run #2" and "*.csv" are text, not a comment and an alias.
  const node = readYaml(source, new Mistakes(), start);
  if (node.kind === "scalar" && node.text === text) return node;
  return { kind: "scalar", span: { source, start, end: source.text.length }, value: text, text };
}

/** Reads each `--set name=value`. The last one for a name wins. */
export function readOverrides(sources: readonly Source[], mistakes: Mistakes): Entries {
  const overrides = new Map<string, Entry>();
  for (const source of sources) {
    const start = setFlag.length;
    const end = source.text.indexOf("=");
    if (end <= start) {
      mistakes.add({ source, start, end: source.text.length }, "--set takes name=value", "For example: --set size=5");
      continue;
    }
    const value = readValue(source, end + 1, mistakes);
    overrides.set(source.text.slice(start, end).trim(), { key: { source, start, end }, value });
  }
  return overrides;
}
