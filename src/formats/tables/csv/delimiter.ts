import { isValue } from "./cells.ts";

/** How many lines at the top of a file show its delimiter and its header. */
export const OPENING_LINES = 100;

/** The delimiter that stands for any run of spaces and tabs. */
export const BLANKS = " ";

const atBlanks = (line: string): string[] => line.trim().split(/[ \t]+/);

/** The largest set of lines that are cut into equally many cells, and into more than one. */
function agreeing(lines: readonly string[], cut: (line: string) => readonly string[]): string[] {
  const ofWidth = new Map<number, string[]>();
  for (const line of lines) {
    const width = cut(line).length;
    if (width > 1) ofWidth.set(width, [...(ofWidth.get(width) ?? []), line]);
  }
  return [...ofWidth.values()].reduce((most, some) => (some.length > most.length ? some : most), []);
}

/** Spaces also stand in titles, names and numbers, so they delimit only where the best other delimiter fails to. */
function blanksDelimit(lines: readonly string[], rival: string, rivalLines: readonly string[]): boolean {
  const own = agreeing(lines, atBlanks);
  if (own.length < rivalLines.length || !own.some((line) => !isValue(line.trim()) && atBlanks(line).some(isValue))) {
    return false;
  }
  if (rival === "\t") {
    // Columns that are lined up with tabs have more of them after a short cell.
    const tabbed = lines.filter((line) => line.includes("\t"));
    const widths = new Set(tabbed.map((line) => line.trimEnd().split("\t").length));
    if (widths.size > 1 && tabbed.every((line) => own.includes(line))) return true;
  }
  const onlyInNumbers = rivalLines.every((line) => !line.replace(/\d,(?=\d)/g, "").includes(rival));
  return onlyInNumbers || own.length > 2 * rivalLines.length;
}

/** The delimiter that cuts the most lines into equally many cells. Commas come late, as they may be decimal marks. */
export function detectDelimiter(text: string): string {
  const opening = text.split("\n", OPENING_LINES).join("\n");
  const lines = opening.replace(/(?<=^|[,;\t| ])"[^"]*(?:""[^"]*)*"/gm, "text").split("\n");
  let [best, bestLines]: [string, string[]] = [",", []];
  for (const delimiter of ["\t", ";", ",", "|"]) {
    const cut = agreeing(lines, (line) => line.split(delimiter));
    // In one line alone, a bar is part of a name or a title.
    if (delimiter === "|" && cut.length < 2) continue;
    if (cut.length > bestLines.length) [best, bestLines] = [delimiter, cut];
  }
  return blanksDelimit(lines, best, bestLines) ? BLANKS : best;
}
