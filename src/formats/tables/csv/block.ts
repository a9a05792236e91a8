// Finds the table in a file that also holds other things: facts about a site, smaller tables, notes, a copyright line.
// The bulk of the rows shows which columns hold dates and which hold numbers. The table runs from the names above the
// first row of that shape to the first note below the last. Rows in between stay, so that a mistake in one is reported.
import { isDate, isMissing, isValue } from "./cells.ts";
import type { Row } from "./records.ts";

type Kind = "date" | "number" | "word" | "missing";

interface Shape {
  readonly width: number;
  /** The columns in which most rows have a date, or most have a number. */
  readonly kinds: ReadonlyMap<number, Kind>;
  readonly dates: readonly number[];
}

export interface Block {
  /** From the header, or the titles just above it, to the last row. */
  readonly rows: readonly Row[];
  readonly above: readonly Row[];
  readonly below: readonly Row[];
}

/** Enough to tell one table from another, and quick for a file of any size. */
const SAMPLED_ROWS = 400;
const SAMPLED_COLUMNS = 64;

function kindOf(cell = ""): Kind {
  if (isValue(cell)) return "number";
  if (isDate(cell) || /^\d{8}[:T_ ]\d/.test(cell)) return "date";
  return isMissing(cell) ? "missing" : "word";
}

const isFigure = (cell: string): boolean => ["date", "number"].includes(kindOf(cell));
const hasFigure = ({ cells }: Row): boolean => cells.slice(0, SAMPLED_COLUMNS).some(isFigure);
const isPhrase = (cell = ""): boolean => /^\D.*\s/.test(cell) && kindOf(cell) === "word";

function commonShape(rows: readonly Row[]): Shape {
  const stride = Math.ceil(rows.length / SAMPLED_ROWS);
  const ofWidth = new Map<number, Row[]>();
  for (const row of rows.filter((each, n) => n % stride === 0 && hasFigure(each))) {
    if (!ofWidth.get(row.cells.length)?.push(row)) ofWidth.set(row.cells.length, [row]);
  }
  const bulk = [...ofWidth.values()].reduce((most, some) => (some.length >= most.length ? some : most), []);
  const width = bulk.at(0)?.cells.length ?? 0;
  const kinds = new Map<number, Kind>();
  for (let column = 0; column < Math.min(width, SAMPLED_COLUMNS); column++) {
    const seen = bulk.map(({ cells }) => kindOf(cells[column]));
    for (const kind of ["date", "number"] as const) {
      if (2 * seen.filter((each) => each === kind).length > seen.length) kinds.set(column, kind);
    }
  }
  return { width, kinds, dates: [...kinds.keys()].filter((column) => kinds.get(column) === "date") };
}

/** How many of the shape's columns hold what they should in this row, and how many hold something else. */
function compare({ cells }: Row, { kinds }: Shape): { same: number; other: number } {
  const tally = { same: 0, other: 0 };
  for (const [column, expected] of kinds) {
    const kind = kindOf(cells[column]);
    if (kind !== "missing") tally[kind === expected ? "same" : "other"]++;
  }
  return tally;
}

function fits(row: Row, shape: Shape): boolean {
  if (row.cells.length !== shape.width) return false;
  const { same, other } = compare(row, shape);
  return other === 0 && 2 * same > shape.kinds.size;
}

/** Names differ from one another, as units seldom do. Beside the name of a column of dates, they may be numbers. */
function holdsNames({ cells }: Row, { kinds, dates }: Shape): boolean {
  const names = [...kinds.keys()].flatMap((column) => cells[column] || []);
  if (names.length < Math.max(1, kinds.size - 1) || new Set(names).size < names.length) return false;
  if (dates.some((column) => /^\d/.test(cells[column] ?? "") || isDate(cells[column] ?? ""))) return false;
  return dates.some((column) => cells[column]) || 2 * names.filter(isFigure).length < names.length;
}

/** Whether a row below the last sound one is something else than a row of the table with a gap or a mistake in it. */
function isNote(row: Row, previous: Row, shape: Shape): boolean {
  const { cells, line } = row;
  const { same, other } = compare(row, shape);
  const otherWidth = cells.length !== shape.width;
  if (shape.dates.length > 0) {
    const stamp = cells[shape.dates[0]] ?? "";
    if (isDate(stamp) || (/^\d/.test(stamp) && !otherWidth)) return false;
    const credit = isPhrase(stamp) && /^(19|20)\d\d$/.test(cells[1] ?? "");
    return same === 0 || other > same || otherWidth || credit;
  }
  if (same > 0 || [...shape.kinds.keys()].some((column) => /^\W?\d/.test(cells[column] ?? ""))) return false;
  const apart = line > previous.line + 1;
  return isPhrase(cells[0]) ? apart || otherWidth || !cells.slice(1).some(Boolean) : apart && other > 1;
}

export function findBlock(rows: readonly Row[]): Block {
  const shape = commonShape(rows);
  const first = rows.findIndex((row) => fits(row, shape));
  if (first < 0) return { rows, above: [], below: [] };
  const names = rows.slice(0, first).findLastIndex((row) => holdsNames(row, shape));
  // Words just above the names may be part of the header, unless an empty line sets them apart from a time series.
  const closeSet = shape.dates.length > 0 && names >= 0 && rows[names + 1].line === rows[names].line + 1;
  let start = Math.max(names, 0);
  while (start > 0 && !hasFigure(rows[start - 1]) && !(closeSet && rows[start].line > rows[start - 1].line + 1))
    start--;
  let end = rows.findLastIndex((row) => fits(row, shape)) + 1;
  while (end < rows.length && !isNote(rows[end], rows[end - 1], shape)) end++;
  const above = rows.slice(0, start);
  // A title may hold a year.
  const titles = above.filter(hasFigure).every((row) => row === rows[0] && compare(row, shape).other > 0);
  return { rows: rows.slice(start, end), above: titles ? [] : above, below: rows.slice(end) };
}

/**
 * How many leading columns only tag each record with its table, as in `D,DISPATCH,PRICE,5` below
 * `I,DISPATCH,PRICE,5`. The last of them may be a number, and is no variable.
 */
export function tagColumns(header: Row, rows: readonly Row[]): number {
  if (rows.length < 2 || kindOf(header.cells[1]) !== "word" || kindOf(rows[0].cells[0]) !== "word") return 0;
  const isTag = (name: string, column: number): boolean =>
    rows.every(({ cells }) => cells[column] === (column === 0 ? rows[0].cells[0] : name));
  const count = header.cells.findIndex((name, column) => !isTag(name, column));
  return count > 1 ? count : 0;
}
