// The stage reference, as plain text for a terminal.
import type { StageType } from "../task/define.ts";
import { describeFlow, optionRows } from "../task/reference.ts";

const plain = (markdown: string): string => markdown.replace(/\[([^\]]+)\]\([^)]+\)/g, "$1").replaceAll("`", "");

/** Lines of at most `width`. The first starts with `lead`, and the rest are indented as far. */
function wrapped(lead: string, markdown: string, width: number): string[] {
  const [first, ...words] = plain(markdown).split(" ");
  const lines = [lead + first];
  for (const word of words) {
    if (lines[lines.length - 1].length + word.length < width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(" ".repeat(lead.length) + word);
  }
  return lines;
}

function glossary(entries: readonly (readonly [string, string])[], width: number): string[] {
  const widest = Math.max(...entries.map(([term]) => term.length));
  return entries.flatMap(([term, meaning]) => wrapped(`  ${term.padEnd(widest)}  `, meaning, width));
}

export function stageList(types: readonly StageType[], width: number): string[] {
  const summaries = types.map(({ name, help }) => [name, help.split(/(?<=\.) /)[0]] as const);
  return [...glossary(summaries, width), "", "fewcast stages TYPE shows one in full."];
}

export function stageHelp(type: StageType, width: number): string[] {
  const options = optionRows(type.options).map(([name, value, fallback, meaning]) => {
    const given = fallback === "required" ? "; required" : fallback && `; default ${fallback}`;
    return [plain(name), `${meaning} (${value}${given})`] as const;
  });
  const section = (title: string, entries: readonly (readonly [string, string])[]): string[] =>
    entries.length > 0 ? ["", title, ...glossary(entries, width)] : [];
  return [
    ...wrapped("", `${type.name}: ${type.help}`, width),
    "",
    ...wrapped("", describeFlow(type), width),
    ...section("Options", options),
    ...section("Metrics", Object.entries(type.metrics)),
    "",
    "Example",
    `  ${type.example}`,
  ];
}
