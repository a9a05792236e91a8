import { UserError } from "../../../task/errors.ts";
import { nearest } from "../../../task/suggest.ts";
import { firstFew } from "../../first-few.ts";
import { isValue } from "./cells.ts";
import type { Row } from "./records.ts";

/** Columns by name, each with the other headers that mean the same, in order of preference. */
export type Aliases<Name extends string> = Readonly<Record<Name, readonly string[]>>;

/** `FL_DATE`, `fl date` and `FlDate` are one header. */
function plain(header: string): string {
  return header.toLowerCase().replace(/[\s_.-]/g, "");
}

function columnsCalled({ cells }: Row, name: string): number[] {
  const wanted = plain(name);
  return cells.flatMap((cell, column) => (plain(cell) === wanted ? [column] : []));
}

/** The column under the first of `names` that the header has. */
export function findColumn(file: string, header: Row, names: readonly string[]): number | undefined {
  const found = names.map((name) => columnsCalled(header, name)).find((columns) => columns.length > 0);
  if (found && found.length > 1) throw repeatedHeader(file, header, found[0], found[1]);
  return found?.[0];
}

export function repeatedHeader(file: string, { line, cells }: Row, first: number, second: number): UserError {
  return new UserError({
    place: { file, line, column: cells[second] },
    reason: `columns ${first + 1} and ${second + 1} have the same name`,
    hint: "Rename or remove one of them",
  });
}

export function missingColumn(file: string, { line, cells }: Row, names: readonly string[]): UserError {
  const [name, ...aliases] = names;
  const near = nearest(name, cells.filter(Boolean));
  const seen = `The header has: ${firstFew(cells, 12)}`;
  return new UserError({
    place: { file, line },
    reason: `there is no column "${name}"${aliases.length > 0 ? ` (or ${aliases.join(", ")})` : ""}`,
    hint: near === undefined ? seen : `Is "${near}" meant to be it?`,
  });
}

const filled = ({ cells }: Row): number => cells.filter(Boolean).length;

/** Whether a row could name every column of another. An index column needs no name. */
function spans({ cells }: Row, below: Row): boolean {
  return below.cells.every((cell, column) => column === 0 || cell === "" || Boolean(cells[column]));
}

/**
 * The header among a file's opening rows: the first with the most of the `known` columns. Failing that, the first
 * that is wide enough for the text below it, so that a title is passed over and a row of data never is.
 */
export function findHeader(opening: readonly Row[], known: readonly (readonly string[])[]): Row {
  const firstValues = opening.findIndex((row, r) => r > 0 && filled(row) > 1 && row.cells.some(isValue));
  const end = firstValues < 0 ? opening.length : firstValues;
  const counts = opening
    .slice(0, end + 1)
    .map((row) => known.filter((names) => names.some((name) => columnsCalled(row, name).length > 0)).length);
  const most = Math.max(...counts);
  if (most > 0) return opening[counts.indexOf(most)];
  return opening.slice(0, end).reduce((header, row) => (spans(header, row) ? header : row));
}
