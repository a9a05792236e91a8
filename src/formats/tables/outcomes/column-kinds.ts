// What the cells of a column look like, for a table that does not say what its columns are for.
import { isDate, isMissing, isValue } from "../csv/cells.ts";
import type { Row } from "../csv/records.ts";

/** `$12`, `12 kg` or `(12)`: meant as a number, though it is not read as one. */
const isAdornedNumber = (cell: string): boolean =>
  /^(?:[-−(<>~\p{Sc}\s]{0,3}|(?:USD|EUR|GBP|CHF) )\d[\d.,'\s]{0,30}\D{0,8}$/u.test(cell) && !isDate(cell);

/** A number that could not be computed is a mistake to report, even if it fills its column. */
const FAILURE = /^(=|#(?!N\/A)|[+-]?inf)/i;

const SAMPLE = 200;

/** The filled cells of a column among the first rows that have any. */
function sample(rows: readonly Row[], column: number): string[] {
  const cells: string[] = [];
  for (const row of rows) if (row.cells[column] && cells.push(row.cells[column]) === SAMPLE) break;
  return cells;
}

/** Whether a column holds words or dates, or no value. A column of numbers with some bad cells does not. */
export function holdsText(rows: readonly Row[], column: number): boolean {
  let [words, numbers, failures] = [0, 0, 0];
  for (const { cells } of rows) {
    const cell = cells[column];
    if (!cell) continue;
    if (isValue(cell) || isAdornedNumber(cell)) numbers++;
    else if (!isMissing(cell)) words++;
    else if (FAILURE.test(cell)) failures++;
    if (4 * numbers > rows.length || (words === 0 && numbers === SAMPLE)) return false;
  }
  return words === 0 ? numbers + failures === 0 : 4 * numbers < words;
}

/** Whether nearly all of a column is dates. `20250301` is one only under a header that says so. */
export function holdsDates(header: Row, rows: readonly Row[], column: number): boolean {
  const named = /^(date|day)$/i.test(header.cells[column]);
  const compact = (cell: string): boolean => named && /^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d$/.test(cell);
  const cells = sample(rows, column);
  return cells.filter((cell) => isDate(cell) || compact(cell)).length > 0.6 * cells.length;
}

/** What pandas and R call the index column when they save it again after reading it. */
export const INDEX_HEADER = /^(|Unnamed: \d+(\.\d+)?|\.\.\.1)$/;
