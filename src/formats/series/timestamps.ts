// Timestamps as people and programs write them. A time is the clock's reading, counted in milliseconds as if it were UTC.
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const DATE =
  /^(?:[a-z]{3,9},? (?=\S+ \S+ \d{4}|\d+[-/.]))?(\d{1,4}|[a-z]{3,9})[-/. ] ?(\d\d?|[a-z]{3,9})[-/., ] ?(\d{1,4})(?!\d)/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)/;
const MONTH = /^(\d{4})[-/](\d\d?)$/;
const CLOCK =
  /^[T ,:_]*(?:(\d\d?)(?:[:.h]?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)?)?)? ?([ap]m)? ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?)?$/i;

export interface Timestamp {
  readonly date: number;
  /** Since midnight. It is a whole day for `24:00`. */
  readonly clock: number;
  /** From UTC, or NaN if none is written. */
  readonly offset: number;
}

function dateOf(parts: readonly string[], dayFirst: boolean): number {
  const [a, b, c] = parts.map((part) =>
    part < "A" ? Number(part) : MONTHS.indexOf(part.slice(0, 3).toLowerCase()) + 1,
  );
  const last = c < 100 ? c + (c < 70 ? 2000 : 1900) : c;
  const leadingDay = parts[1] >= "A" || (dayFirst && parts[0] < "A");
  const [year, month, day] = a > 31 ? [a, b, c] : leadingDay ? [last, b, a] : [last, a, b];
  const date = Date.UTC(year, month - 1, day);
  return year >= 1000 && month >= 1 && month <= 12 && new Date(date).getUTCDate() === day ? date : NaN;
}

/** Of a range such as `00:00 - 01:00`, this reads the start. */
export function parseTimestamp(cell: string, dayFirst: boolean): Timestamp | undefined {
  const text = cell.split(" - ", 1)[0].replace(MONTH, "$1-$2-01");
  const day = DATE.exec(text) ?? COMPACT.exec(text);
  const time = day && CLOCK.exec(text.slice(day[0].length));
  if (!day || !time) return undefined;
  const [, hours = "0", minutes = "0", seconds = "0", half = "", utc = "", sign = "", ahead = "0", more = "0"] = time;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const clock = hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * 1000;
  const date = dateOf(day.slice(1), dayFirst);
  if (Number.isNaN(date) || clock > DAY || Number(minutes) > 59) return undefined;
  const offset = sign ? Number(`${sign}1`) * (Number(ahead) * HOUR + Number(more) * MINUTE) : utc ? 0 : NaN;
  return { date, clock, offset };
}

export const isTimestamp = (cell: string): boolean =>
  (parseTimestamp(cell, true) ?? parseTimestamp(cell, false)) !== undefined;

export const dateText = (time: number): string => new Date(time).toISOString().slice(0, 10);

export const timeText = (time: number): string =>
  new Date(time).toISOString().slice(0, 19).replace("T", " ").replace(/:00$/, "");

export function durationText(length: number): string {
  const units = [
    [DAY, "day"],
    [HOUR, "hour"],
    [MINUTE, "minute"],
  ] as const;
  const [size, unit] = units.find(([each]) => length % each === 0) ?? [1000, "second"];
  return `${length / size} ${unit}${length === size ? "" : "s"}`;
}

/** The commonest distance between neighbouring times, or the shortest of several. NaN if there is only one time. */
export function commonStep(times: ArrayLike<number>): number {
  const sorted = Float64Array.from(times).sort();
  const counts = new Map<number, number>();
  for (let n = 1; n < sorted.length; n++) {
    const step = sorted[n] - sorted[n - 1];
    if (step > 0) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]).at(0)?.[0] ?? NaN;
}

/** Nearly everywhere, clocks change in the small hours of a Sunday in March, April, September, October or November. */
export function clocksMayChange(time: number): boolean {
  const date = new Date(time);
  return date.getUTCDay() === 0 && date.getUTCHours() < 4 && [2, 3, 8, 9, 10].includes(date.getUTCMonth());
}
