// Cells and columns of a time series that hold no value.
import { firstFew } from "../first-few.ts";
import { isMissing } from "../tables/csv/cells.ts";
import type { Row } from "../tables/csv/records.ts";
import type { Table } from "../tables/outcomes/outcome-table.ts";
import type { Notes, Timeline } from "./timeline.ts";

/** Each publisher has its own: `ND`, `n/e`, `k.A.`, `***`. A mistyped number has a digit, and is none. */
export const isMark = (cell: string): boolean => isMissing(cell) || /^\P{N}{1,5}$/u.test(cell);

/** Names the marks that are not common to all, and the numbers that often serve as one. */
export function warnOfMarks(table: Table, columns: Iterable<number>): void {
  const [marks, codes] = [new Map<string, string>(), new Map<string, string>()];
  const note = (found: Map<string, string>, { cells, line }: Row, column: number): void => {
    const cell = cells[column];
    if (!found.has(cell)) found.set(cell, `"${cell}" (first on line ${line} of "${table.header.cells[column]}")`);
  };
  for (const column of columns) {
    for (const row of table.rows) {
      const cell = row.cells[column] ?? "";
      if (/^-9{3,}([.,]0*)?$/.test(cell)) note(codes, row, column);
      else if (/\d/.test(cell) || isMissing(cell)) continue;
      else if (Number.isNaN(table.numberOrNaN(row, column))) note(marks, row, column);
    }
  }
  if (marks.size > 0) table.warn(`a value is taken to be missing where it says ${firstFew([...marks.values()], 5)}`);
  for (const code of codes.values())
    table.warn(`${code} is read as a number. If it means "no value", empty those cells`);
}

/** Leaves out each column that is at least half empty and has a gap in every period, unless no other would remain. */
export function withoutSparseColumns(
  line: Timeline,
  periods: readonly { readonly times: readonly number[] }[],
  notes: Notes,
): Timeline {
  const indices = periods.map(({ times }) => times.flatMap((time) => line.moments.get(time)?.index ?? []));
  const all = indices.flat();
  const sparse = [...line.columns].filter(([, values]) => {
    const isGap = (index: number): boolean => Number.isNaN(values[index]);
    return indices.every((some) => some.some(isGap)) && 2 * all.filter(isGap).length >= all.length;
  });
  if (sparse.length === line.columns.size) return line;
  const columns = new Map(line.columns);
  for (const [name] of sparse) {
    const file = line.files.find(({ tracks }) => tracks.has(name)) ?? line.files[0];
    notes.add(file.name, "columns that have a gap in every period are left out", `"${name}"`);
    columns.delete(name);
  }
  return { ...line, columns };
}
