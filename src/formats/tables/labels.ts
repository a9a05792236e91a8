// Ids and labels that have been through a spreadsheet or a data frame, which write numbers and dates in their own way.
import { parseTimestamp, serialTime } from "../series/timestamps.ts";
import { numberWith } from "./csv/cells.ts";
import type { Row } from "./csv/records.ts";
import type { InputTable } from "./table.ts";

/** The positions of the labels that a cell may name, rising. */
export type Lookup = (cell: string) => readonly number[];

function timeOf(text: string, dayFirst: boolean): number | undefined {
  const stamp = parseTimestamp(text, dayFirst);
  return stamp && stamp.date + stamp.clock;
}

function indexBy<Key>(
  labels: readonly string[],
  keyOf: (label: string) => Key | undefined,
): Map<Key | undefined, number[]> {
  const index = new Map<Key | undefined, number[]>();
  for (const [position, label] of labels.entries()) {
    const key = keyOf(label);
    if (key !== undefined && !index.get(key)?.push(position)) index.set(key, [position]);
  }
  return index;
}

/** One lookup that reads `01/02/2017` with the day first, and one that reads it with the month first. */
export function lookups(labels: readonly string[]): Lookup[] {
  const texts = indexBy(labels, (label) => label.normalize());
  const numbers = indexBy(labels, (label) => numberWith(".", label));
  const times = indexBy(labels, (label) => timeOf(label, true));
  return [true, false].map(
    (dayFirst) => (cell) =>
      texts.get(cell.normalize()) ??
      numbers.get(numberWith(".", cell)) ??
      numbers.get(numberWith(",", cell)) ??
      times.get(timeOf(cell, dayFirst) ?? serialTime(cell)) ??
      [],
  );
}

export const DAY_OR_MONTH = {
  reason: "the dates fit with the day first, and also with the month first",
  hint: "Write them as 2017-01-31",
};

/** The rows of a list that has no header, so that its first row was taken for one. */
export function withoutHeader(table: InputTable<string, string>): readonly Row[] {
  const { header, rows } = table;
  table.reshape({ line: header.line, cells: header.cells.map(() => "") }, [header, ...rows]);
  return table.rows;
}
