// Headers of more than one row: groups above the names, or units below them.
import { isDate, isMissing, isValue } from "../csv/cells.ts";
import type { Row } from "../csv/records.ts";
import type { InputTable } from "../table.ts";

const UNIT = new RegExp(
  "^(?:[([].*[)\\]]|.*[/%°\\p{Sc}].*|in .+|-|[kmgt]?wh?|[kmc]?[gml][23²³]?|t|h|s|min|lbs?|kt|usd|eur|gbp|chf|pcs|" +
    "(?:unit|piece|item|ton|tonne|hour|day|litre|liter|crate|pallet|case)s?|count|number|flag|bool(?:ean)?|binary)$",
  "iu",
);
const MOST_ROWS = 3;

const filled = ({ cells }: Row, columns: readonly number[]): string[] => columns.flatMap((c) => cells[c] || []);
const namesAll = (row: Row, columns: readonly number[]): boolean =>
  new Set(filled(row, columns)).size === columns.length;

function holdsUnits(row: Row, columns: readonly number[]): boolean {
  const cells = filled(row, columns);
  return 2 * cells.filter((cell) => UNIT.test(cell)).length > cells.length;
}

/** Whether a row below the header continues it. An outcome whose numbers are missing or mistyped does not. */
function continuesHeader(header: Row, row: Row, numeric: readonly number[]): boolean {
  if (row.cells.some((cell) => isValue(cell) || isDate(cell))) return false;
  const words = filled(row, numeric).filter((cell) => !isMissing(cell));
  if (words.some((cell) => /^\W?\d/.test(cell) && !/^(0 ?(\/|-|or) ?1|1\/0|1[,.]?000 ?\D+)$/.test(cell))) return false;
  const isLabel = (cell: string, c: number): boolean => !numeric.includes(c) && cell !== header.cells[c];
  const labelled = row.cells.some((cell, c) => isLabel(cell, c) && !isMissing(cell) && !UNIT.test(cell));
  // A dash is the unit of a pure number.
  if (words.length === 0) return !labelled && row.cells.length > 1 && row.cells.every((cell) => UNIT.test(cell || "-"));
  return words.length > 1 || holdsUnits(row, numeric) || (!labelled && row.cells.length > 1);
}

/** One row of names from two, and how it was made. */
function merged(upper: Row, lower: Row, numeric: readonly number[]): [Row, string] {
  const either = (first: Row, second: Row): Row => ({
    line: first.line,
    cells: upper.cells.map((_, c) => first.cells[c] || second.cells[c] || ""),
  });
  if (holdsUnits(lower, numeric)) return [upper, `line ${lower.line} holds units, and is left out`];
  const below = either(lower, upper);
  const cornerBelow = !upper.cells[0] && Boolean(lower.cells[0]) && namesAll(below, numeric);
  if (namesAll(upper, numeric) && !cornerBelow) {
    return [upper, `line ${lower.line} holds no numbers, and is left out as part of the header`];
  }
  const both = `lines ${upper.line} and ${lower.line} are one header`;
  const isNumeric = new Set(numeric);
  if (namesAll(below, numeric)) {
    const cells = below.cells.map((name, c) => (/^id$/i.test(upper.cells[c]) ? upper.cells[c] : name));
    return [{ ...below, cells }, `${both}, and the lower names are used`];
  }
  let group = "";
  const cells = upper.cells.map((name, c) =>
    isNumeric.has(c) ? `${(group = name || group)} ${lower.cells[c] ?? ""}`.trim() : below.cells[c],
  );
  return [{ line: upper.line, cells }, `${both}, and their names are joined, as in "${cells[numeric[0]]}"`];
}

/** Reduces the header of a table of numbers to one row, with a warning for each row that goes. */
export function flattenHeader(table: InputTable<string, string>): void {
  const { above, rows } = table;
  let { header } = table;
  const opening = rows.slice(0, MOST_ROWS + 5);
  const numeric = [...header.cells.keys()].filter((c) => opening.some(({ cells }) => isValue(cells[c] ?? "")));
  const notes: string[] = [];
  if (above && !above.cells.some(isValue) && numeric.some((c) => c > 0 && above.cells[c])) {
    const named = numeric.filter((c) => c > 0 || header.cells[c]);
    const widened = { ...above, cells: header.cells.map((_, c) => above.cells[c] ?? "") };
    if (namesAll(header, named) || !namesAll(merged(widened, header, named)[0], named)) {
      notes.push(`line ${above.line} is left out, and the names are those of line ${header.line}`);
    } else {
      const [names, note] = merged(widened, header, named);
      header = names;
      notes.push(note);
    }
  }
  let taken = 0;
  for (; taken < MOST_ROWS && taken < rows.length - 1; taken++) {
    const row = rows[taken];
    if (continuesHeader(header, row, numeric)) {
      const [names, note] = merged(header, row, numeric);
      header = names;
      notes.push(note);
    } else if (notes.length > 0 && isIndexName(row)) {
      header = { ...header, cells: [row.cells[0], ...header.cells.slice(1)] };
    } else break;
  }
  for (const note of notes) table.warn(note);
  if (notes.length > 0) table.reshape(header, rows.slice(taken));
}

/** Under a header of several rows, pandas gives the name of its index a row of its own. */
function isIndexName({ cells }: Row): boolean {
  return /^(id|date(time)?|time(stamp)?|day|snapshot)$/i.test(cells[0]) && !cells.slice(1).some(Boolean);
}
