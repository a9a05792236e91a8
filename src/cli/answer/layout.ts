// Labelled lines that fit the terminal, and figures as people read them.
import { output } from "../output.ts";
import { printable, renderTable } from "../table.ts";

const LABEL = 11;

const room = (): number => Math.max(40, Math.min(output.columns || 100, 100)) - LABEL - 1;

/** A user's name or message cannot start a line of its own. */
export const oneLine = (text: string): string => printable(text).replace(/\s/g, " ");

const labelled = (label: string, lines: readonly string[]): string[] =>
  lines.map((line, n) => `${(n === 0 ? label : "").padEnd(LABEL)}${line}`);

function wrap(pieces: readonly string[]): string[] {
  const lines: string[] = [];
  for (const piece of pieces.map(oneLine)) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + 1 + piece.length <= room()) lines[last] += ` ${piece}`;
    else lines.push(piece);
  }
  return lines;
}

/** Each paragraph starts a line, and breaks between words. */
export function prose(label: string, ...paragraphs: readonly string[]): string[] {
  const lines = paragraphs.flatMap((paragraph) => wrap(paragraph.split(" ")));
  return labelled(label, lines);
}

/** Breaks only between items, and counts those that do not fit in `most` lines. */
export function list(label: string, lead: string, items: readonly string[], most = 3): string[] {
  const linesOf = (shown: number): string[] => {
    const all = [...items.slice(0, shown), ...(shown < items.length ? [`and ${items.length - shown} more`] : [])];
    return wrap([...(lead ? [lead] : []), ...all.map((item, n) => (n < all.length - 1 ? `${item},` : item))]);
  };
  let shown = Math.min(items.length, most * room());
  while (shown > 1 && linesOf(shown).length > most) shown--;
  return labelled(label, linesOf(shown));
}

/** The first column holds names, and the others figures. A column with no figure in it is left out. */
export function grid(label: string, columns: readonly string[], rows: readonly string[][], most: number): string[] {
  const all = [columns, ...rows.slice(0, most)].map((row) => row.map(oneLine));
  const kept = [...columns.keys()].filter((c) => all.slice(1).some((row) => row[c] !== ""));
  const widths = columns.map((_, c) => Math.max(...all.map((row) => row[c].length)));
  const [heading, ...body] = all.map((row) => kept.map((c) => (c === 0 ? row[c] : row[c].padStart(widths[c]))));
  const lines = renderTable(heading, body).map((line) => line.slice(2));
  return labelled(label, [...lines, ...(rows.length > most ? [`and ${rows.length - most} more`] : [])]);
}

/** Every digit of the whole part, in groups, and decimals up to so many significant digits. */
export function figure(value: number, digits = 6): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-6 || size >= 1e15)) return value.toExponential(3);
  const precision = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return (value + 0).toLocaleString("en-GB", precision);
}

export const percent = (share: number): string => `${figure(100 * share, 3)}%`;

export const several = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
