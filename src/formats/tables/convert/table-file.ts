// Workbooks and Parquet files become CSV, so that one reader serves every table.
import { requireWithin } from "../../../task/limits.ts";
import type { SourceFile } from "../../../task/task.ts";

export type Cell = string | number | boolean | Date | null;

export interface TableFile extends SourceFile {
  /** Known for a file that was converted. */
  readonly delimiter?: string;
  /** What the conversion found to warn of. */
  readonly notes?: readonly string[];
}

const DAY_MS = 86_400_000;

/** A workbook holds a time as a fraction of a day, so 06:35 may come back a millisecond short. */
const toSecond = (date: Date): number => Math.round(date.getTime() / 1000) * 1000;

function dateText(date: Date, withTime: boolean): string {
  const instant = new Date(toSecond(date));
  if (Number.isNaN(instant.getTime())) return "#DATE!";
  const [day, clock] = instant.toISOString().split("T");
  const time = clock.slice(0, 8).replace(/:00$/, "");
  // A time of day alone falls on the day before the workbook's calendar starts.
  if (day === "1899-12-30" || day === "1904-01-01") return time;
  return withTime ? `${day} ${time}` : day;
}

function cellText(cell: Cell, withTime: boolean): string {
  if (cell === null) return "";
  if (cell instanceof Date) return dateText(cell, withTime);
  // With a fourth decimal, 1.234 cannot be taken for a group of thousands.
  if (typeof cell === "number") return String(cell).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, (text) => `${text}0`);
  const text = String(cell).replace(/[\r\n]+/g, " ");
  return /[",;\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line a row, so that a line in a message is the row's number. */
export function tableOf(name: string, rows: readonly (readonly Cell[])[]): TableFile {
  const timed = new Set<number>();
  for (const row of rows) {
    for (const [column, cell] of row.entries()) if (cell instanceof Date && toSecond(cell) % DAY_MS) timed.add(column);
  }
  let size = 0;
  const lines = rows.map((row) => {
    const line = row.map((cell, column) => cellText(cell, timed.has(column))).join(",");
    requireWithin("fileBytes", (size += line.length + 1), name);
    return line;
  });
  return { name, bytes: Buffer.from(lines.join("\n")), delimiter: "," };
}
