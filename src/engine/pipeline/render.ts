import { commandLine } from "./mistakes.ts";
import type { Excerpt, Mistake } from "./mistakes.ts";

/** Longer lines are cut around the mistake, because an underline is useless once its line wraps. */
const width = 116;

const place = ({ file, line, column }: Excerpt): string => (file === commandLine ? file : `${file}:${line}:${column}`);

/** One column for each character, and nothing that a terminal would obey. */
const printable = (text: string): string => text.replaceAll(/\p{Cc}/gu, " ");

function underlined({ text, column, length }: Excerpt): string[] {
  const from = text.length <= width ? 0 : Math.max(0, column - 1 - width / 2);
  const before = (from > 0 ? "…" : "") + text.slice(from, column - 1);
  const rest = text.slice(column - 1, from + width) + (text.length > from + width ? "…" : "");
  const marks = "~".repeat(Math.max(1, Math.min(length, rest.length)));
  return [`    ${before}${rest}`.trimEnd(), `    ${" ".repeat(before.length)}${marks}`];
}

function render(mistake: Mistake): string {
  const lines = [`${place(mistake)}: ${mistake.reason}`, ...underlined(mistake)];
  for (const use of mistake.uses) lines.push(`  used at ${place(use)}`, ...underlined(use));
  if (mistake.hint !== undefined) lines.push(`  ${mistake.hint}`);
  return lines.map(printable).join("\n");
}

/** Each mistake with its place, its underlined line and what to do about it. There is no final newline. */
export function renderMistakes(mistakes: readonly Mistake[]): string {
  return mistakes.map(render).join("\n\n");
}
