// Finds the columns of a table that tell the time.
import type { Table } from "../tables/outcomes/outcome-table.ts";
import { commonStep, DAY, isTimestamp, parseTimestamp, REPEAT_MARK, serialTime, spelledClocks } from "./timestamps.ts";

export interface TimeColumns {
  /** One column, or those of the year, the month and the day. */
  readonly date: readonly number[];
  /** Whether the date is a count of days or seconds. */
  readonly serial?: boolean;
  /** The time of day, the hour, or the number of the step within its day. */
  readonly clock?: number;
  readonly minute?: number;
  /** The number of the step within its hour. */
  readonly part?: number;
  /** Says yes in the second pass of a repeated hour. */
  readonly flag?: number;
}

/** `HourEnding`, `HOUR_ENDING` and `Hour ending (MST)` all become `hour ending`. */
export const wordsOf = (name: string): string =>
  name
    .replace(/(?<=.) ?[([].*[)\]]$/, (note) => (/end|start|begin/i.test(note) ? note : ""))
    .replaceAll(/(?<=[a-z])(?=[A-Z])|[^\p{L}\d]+/gu, " ")
    .trim()
    .toLowerCase();

const ENDING = /(\b|hour|time|interval|period)end(ing|e|time)?\b|\b(bis|fin)\b|\bto$|^he$/;
const STARTING = /start|begin|anfang|d[ée]but|\b(von|from)\b/;
const HOUR_HEADER =
  /^((delivery|opr|operating|trading) ?)?(hours?|hr|h|he|stunde|heures?|hora)( ?(of ?day|end(ing)?|beginning|start(ing)?|number))?$/;
const STEP_HEADER = /^((settlement|trading|delivery) ?)?(period|interval)( ?(id|number))?$|^sp$/;
const FLAG_HEADER = /^(dst|repeated ?hour) ?flag$/;
const TIME_HEADER = /\b(date|time|datetime|timestamp|datum|zeit|snapshot|epoch)\b(?! (index|step|id))/;
/** When a row was written, which is not the time that it is about. */
const RECORDED_HEADER = /publish|creat|issue|updat|changed|modified/;

export const namesAStart = (name: string): boolean => STARTING.test(wordsOf(name));
export const namesAnEnd = (name: string): boolean => ENDING.test(wordsOf(name)) && !namesAStart(name);
export const namesSteps = (name: string): boolean => STEP_HEADER.test(wordsOf(name));

export const columnsOf = ({ date, clock, minute, part, flag }: TimeColumns): number[] =>
  [...date, clock, minute, part, flag].filter((column) => column !== undefined);

/** Serial times follow one another a day apart at most. With no name to go by, they must do so evenly within days. */
function holdsSerials(cells: readonly string[], named: boolean): boolean {
  const times = cells.map(serialTime);
  const step = commonStep(times);
  if (times.some(Number.isNaN) || step > DAY || (Number.isNaN(step) && (!named || cells.length < 2))) return false;
  const even = times.every((time, n) => n === 0 || time - times[n - 1] === step);
  return (
    named || (even && step < DAY && DAY % step === 0 && cells.length > 2 && cells.some((cell) => /[.,]/.test(cell)))
  );
}

/** `chosen` is the column that the user named, and `skipped` one whose dates name periods. */
export function findTimeColumns({ header, rows }: Table, chosen?: number, skipped?: number): TimeColumns | undefined {
  const opening = rows.slice(0, 200);
  const all = [...header.cells.keys()];
  const words = header.cells.map(wordsOf);
  const cellsOf = (column: number): string[] => opening.flatMap(({ cells }) => cells[column] || []);
  const mostly = (column: number, test: (cell: string) => boolean): boolean =>
    2 * cellsOf(column).filter(test).length > cellsOf(column).length;
  const called = (name: RegExp): number | undefined => all.find((c) => name.test(words[c]));
  const dated = (c: number): boolean =>
    mostly(
      c,
      (cell) =>
        isTimestamp(cell) &&
        (!/^[\d.]{1,7}$|^\d+\.?\d*$/.test(cell) || c === chosen || /date|time|day/i.test(header.cells[c])),
    );
  const candidates = (chosen === undefined ? all : [chosen]).filter((c) => c !== skipped);
  const found = candidates.filter(dated);
  const about = found.filter((c) => !RECORDED_HEADER.test(words[c]));
  const parts = [/^(year|yr)$/, /^(month|mo)$/, /^(day|dy)$/].flatMap((name) => called(name) ?? []);
  const serial = found.length === 0 && parts.length < 3;
  const stamped = serial
    ? candidates.filter((c) => {
        const named = c === chosen || TIME_HEADER.test(words[c]);
        return (named || c === 0) && holdsSerials(cellsOf(c), named);
      })
    : about.length > 0
      ? about
      : found;
  if (stamped.length === 0 && parts.length < 3) return undefined;

  const flag = called(FLAG_HEADER);
  const clockIn = (cell: string): number | undefined =>
    serial ? serialTime(cell) % DAY : (parseTimestamp(cell, true) ?? parseTimestamp(cell, false))?.clock;
  const whole = stamped.find((c) => cellsOf(c).some(clockIn));
  if (whole !== undefined) return { date: [whole], serial, flag };
  const numbers = (c: number | undefined): boolean =>
    c !== undefined && mostly(c, (cell) => /^\d{1,3}(\.0+)?$/.test(cell.replace(REPEAT_MARK, "")));
  const [hour, step] = [called(HOUR_HEADER), called(STEP_HEADER)];
  const clock =
    all.find((c) => mostly(c, (cell) => /^\d\d?:\d\d/.test(cell))) ??
    [hour, step, called(/^time$/)].find(
      (c) => numbers(c) || (c !== undefined && c !== step && spelledClocks(cellsOf(c))),
    );
  if (serial && clock === undefined && new Set(cellsOf(stamped[0])).size === 1) return undefined;
  const minute = clock === undefined ? undefined : called(/^minutes?$/);
  // Quarters, or steps of five minutes at the least, are numbered afresh in each hour.
  const divides = (c: number): boolean => numbers(c) && cellsOf(c).every((cell) => Number(cell) <= 12);
  const part =
    clock === hour && numbers(hour) && minute === undefined && step !== undefined && divides(step) ? step : undefined;
  return { date: stamped.length > 0 ? [stamped[0]] : parts, serial, clock, minute, part, flag };
}
