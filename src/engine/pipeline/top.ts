import { nearest, suggest } from "../../task/suggest.ts";
import type { Mistakes, Source } from "./mistakes.ts";
import { broken, entriesOf, knownEntries } from "./nodes.ts";
import type { Entries } from "./nodes.ts";
import { readYaml } from "./yaml.ts";

/** The top level of a pipeline file. */
export interface Top {
  readonly sections: Entries;
  /** Keys that resemble no valid one. They have been reported, and may be params or axes that lost their indentation. */
  readonly strays: readonly string[];
}

const keys = ["name", "params", "matrix", "stages"];

export function readTop(source: Source, mistakes: Mistakes): Top | undefined {
  const written = entriesOf(readYaml(source, mistakes), "a pipeline", mistakes);
  if (!written) return undefined;
  const entries = new Map([...written].filter(([key]) => !key.startsWith("x-")));
  const strays = [...entries.keys()].filter((key) => nearest(key, keys) === undefined);
  const hintFor = (key: string): string | undefined =>
    strays.includes(key)
      ? `${suggest(key, keys)}. If it belongs under one, indent it. If it holds anchors, call it "x-${key}"`
      : undefined;
  const sections = new Map(knownEntries(entries, keys, (key) => `unknown key "${key}"`, mistakes, hintFor));

  // A mapping under a stray name may be any section that is absent.
  const astray = strays.map((key) => entries.get(key)).find((entry) => entry?.value.kind === "map");
  for (const key of keys) {
    if (astray && !sections.has(key)) sections.set(key, { key: astray.key, value: broken(astray.key) });
  }

  const stages = sections.get("stages");
  if (entriesOf(stages?.value, '"stages"', mistakes)?.size === 0) {
    const hint = 'List them under "stages", each as name: { uses: type }';
    mistakes.add(stages?.key ?? { source, start: 0, end: 0 }, "the pipeline has no stages", hint);
  }
  return { sections, strays };
}
