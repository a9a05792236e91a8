import { CsvError, parse } from "csv-parse/sync";
import { summarise, UserError } from "../../../task/errors.ts";
import { unguarded } from "./formula.ts";
import { BLANKS } from "./delimiter.ts";

/** A row of trimmed cells, and the line of the file on which it starts. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Part of a file's text, from the start of a line. */
export interface Excerpt {
  readonly file: string;
  readonly text: string;
  readonly firstLine: number;
  readonly delimiter: string;
}

function linesIn(cells: readonly string[]): number {
  return cells.reduce((lines, cell) => lines + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 1);
}

/** NumPy starts its header with `# `. */
function splitAtBlanks(line: string): string[] {
  const cells = line.replace(/^# /, "").match(/"[^"]*(?:""[^"]*)*"(?![^ \t])|[^ \t]+/g) ?? [];
  return cells.map((cell) => (/^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell));
}

/** The line under the header of a table that was printed as text: `|---|---|`. */
const isRule = (cells: readonly string[]): boolean => cells.every((cell) => /^(:?[-=][-=+]+:?)?$/.test(cell));

/** What stands above and below a table that was copied from Markdown. */
const isFence = (cells: readonly string[]): boolean => cells.length === 1 && /^```\w*$/.test(cells[0]);

function splitRecords(excerpt: Excerpt, limit?: number, rtrim = true): string[][] {
  const { file, text, firstLine, delimiter } = excerpt;
  if (delimiter === BLANKS) return text.split("\n", limit).map(splitAtBlanks);
  // Without quotes there is nothing to parse, and splitting is several times as fast.
  if (!text.includes('"')) return text.split("\n", limit).map((line) => line.split(delimiter));
  const options = {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
    rtrim,
  };
  try {
    return parse(text, { ...options, to: limit });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A title may start with a quoted word, which the parser takes only if it need not trim.
    if (rtrim && error.code === "CSV_NON_TRIMABLE_CHAR_AFTER_CLOSING_QUOTE") return splitRecords(excerpt, limit, false);
    const sound = Number(error.records);
    const before = sound > 0 ? parse(text, { ...options, to: sound }) : [];
    throw new UserError({
      place: { file, line: before.reduce((line, cells) => line + linesIn(cells), firstLine) },
      reason: error.code === "CSV_QUOTE_NOT_CLOSED" ? "a quote opens in this row and never closes" : summarise(error),
    });
  }
}

/** The rows that hold anything, among the first `limit`. */
export function readRows(excerpt: Excerpt, limit?: number): Row[] {
  const rows: Row[] = [];
  let line = excerpt.firstLine;
  const printed = excerpt.delimiter === "|" || excerpt.delimiter === BLANKS;
  for (const cells of splitRecords(excerpt, limit)) {
    const lines = linesIn(cells);
    for (let c = 0; c < cells.length; c++) cells[c] = unguarded(cells[c].trim());
    if (cells.some((cell) => cell !== "") && !isFence(cells) && !(printed && isRule(cells))) rows.push({ line, cells });
    line += lines;
  }
  return rows;
}
