import type { Row } from "../../../formats/tables/csv/records.ts";
import type { InputTable } from "../../../formats/tables/table.ts";
import { option } from "../../../task/options.ts";
import { midnight } from "./time.ts";

export type DateOrder = "month-first" | "day-first";

export const dateOrderOption = option
  .choice("How to read a date such as 06/09/2024. Needed only if one is ambiguous.", ["month-first", "day-first"])
  .optional();

/** A date, and what follows it in the cell. */
const DATE =
  /^(?:(\d{4})[-/](\d\d?)[-/](\d\d?)|(\d{4})(\d\d)(\d\d)|(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d))(?:[T ]+(.*))?$/;

/** BTS writes dates month first, with this after them. */
const BTS_MIDNIGHT = "12:00:00 AM";

/** Every date that a text could mean, as wall times, and the text after the date. */
export function possibleDates(text: string, order?: DateOrder): { dates: number[]; rest: string } {
  const match = DATE.exec(text);
  if (!match) return { dates: [], rest: text };
  const rest = match[10] ?? "";
  const [a, b, c] = match.slice(1, 10).filter(Boolean).map(Number);
  const year = c >= 100 ? c : c + (c < 70 ? 2000 : 1900);
  const known = rest === BTS_MIDNIGHT ? (order ?? "month-first") : order;
  const readings =
    match[7] === undefined
      ? [midnight(a, b, c)]
      : [
          known === "day-first" ? undefined : midnight(year, a, b),
          known === "month-first" ? undefined : midnight(year, b, a),
        ];
  return { dates: [...new Set(readings.filter((date) => date !== undefined))], rest };
}

export function dateIn(
  table: InputTable<string, string>,
  row: Row,
  column: number,
  order: DateOrder | undefined,
): { date: number; rest: string } {
  const cell = table.text(row, column);
  const { dates, rest } = possibleDates(cell, order);
  if (dates.length === 1) return { date: dates[0], rest };
  if (dates.length === 0) throw table.error(row, column, `"${cell}" is not a date`, "Write it as in 2024-09-06");
  throw table.error(row, column, `"${cell}" could have the month or the day first`, 'Say which with "date-order"');
}

const TIME = /^(?:(\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)? ?([AP]M)?|(\d{0,2}?)(\d\d?)(?:[.,]0+)?)$/i;

/** Minutes after midnight, from 0635, 635, 6:35 or 6:35 AM. 2400 is the midnight that ends the day. */
export function timeOfDay(text: string): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [hour, minute] = [Number(match[1] ?? match[4]), Number(match[2] ?? match[5])];
  const half = match[3]?.toUpperCase();
  if (minute > 59 || hour * 60 + minute > 24 * 60 || (half && hour > 12)) return undefined;
  return (half ? (hour % 12) + (half === "PM" ? 12 : 0) : hour) * 60 + minute;
}

/** An empty cell, or what R, pandas, SQL or a weather archive writes for one. */
export const isMissing = (cell = ""): boolean => /^(|NA|N\/A|#N\/A|NaN|null|None|M|\\N)$/i.test(cell);
