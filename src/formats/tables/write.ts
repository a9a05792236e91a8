import { guarded } from "./csv/formula.ts";
import type { Scalar, Table } from "../../task/task.ts";

export type Sheet = Pick<Table, "columns" | "rows">;

function cell(value: Scalar): string {
  if (typeof value !== "string") return value === null ? "" : String(value);
  const text = guarded(value);
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/**
 * A table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe. A file with more than
 * ASCII in it starts with a byte-order mark, without which Excel does not read it as UTF-8.
 */
export function writeCsv(columns: readonly string[], rows: Iterable<readonly Scalar[]>): string {
  const text = [columns, ...rows].map((row) => `${row.map(cell).join(",")}\n`).join("");
  return /\P{ASCII}/u.test(text) ? `\uFEFF${text}` : text;
}
