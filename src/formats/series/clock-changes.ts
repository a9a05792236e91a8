// When clocks change, for times that carry no offset from UTC.
import { HOUR, MINUTE } from "./timestamps.ts";

/** Nearly everywhere, clocks change in the small hours of a Sunday in March, April, September, October or November. */
export function clocksMayChange(time: number): boolean {
  const date = new Date(time);
  return date.getUTCDay() === 0 && date.getUTCHours() < 4 && [2, 3, 8, 9, 10].includes(date.getUTCMonth());
}

/** The weeks that hold the Sunday on which clocks go forward, by their month from 0 and their first day. */
const FORWARD_WEEKS = [
  [2, 8], // North America
  [2, 25], // Europe
  [3, 1], // The United States until 2006, and Mexico until 2022
  [8, 24], // New Zealand
  [9, 1], // Australia
];

/** Stricter than `clocksMayChange`, for signs that a plain gap in the data would also leave. */
export function clocksMayGoForward(time: number): boolean {
  const date = new Date(time);
  const day = date.getUTCDate();
  return (
    clocksMayChange(time) &&
    FORWARD_WEEKS.some(([month, from]) => month === date.getUTCMonth() && day >= from && day < from + 7)
  );
}

/**
 * The start of the hour that is skipped or repeated on a date, for steps that are only numbered. It is 02:00 in most
 * places, but 01:00 in North America's November, and in Britain and Ireland, whose markets number half hours.
 */
export function changingHour(date: number, step: number): number {
  const [month, day] = [new Date(date).getUTCMonth(), new Date(date).getUTCDate()];
  const british = step === 30 * MINUTE && (month === 2 || month === 9) && day >= 25;
  return british || month === 10 ? HOUR : 2 * HOUR;
}
