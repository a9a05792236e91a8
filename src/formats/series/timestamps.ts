// Timestamps as people and programs write them. A time is the clock's reading, counted in milliseconds as if it were UTC.
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const modulo = (value: number, by: number): number => ((value % by) + by) % by;

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const DATE =
  /^(?:[a-z]{3,9},? (?=\S+ \S+ \d{4}|\d+[-/.]))?(\d{1,4}|[a-z]{3,9})[-/. ] ?(\d\d?|[a-z]{3,9})[-/., ] ?(\d{1,4})(?!\d)/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)/;
const MONTH = /^(\d{4})[-/](\d\d?)$/;
const CLOCK =
  /^[T ,:_]*(?:(\d\d?)(?:[:.h]?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)?|h)?)? ?([ap]m)? ?(?:(Z|UTC|GMT)|(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?)?$/i;

/** What follows the second pass of a repeated hour. `A` is its first pass. */
export const REPEAT_MARK = /(?<=\d) ?(?:\*|[BX]|\(?DST\)?)(?=$|:)/i;
const FIRST_PASS = /(?<=\d)A(?=$|:)/;
/** `MDT`, `(CET)`, `Europe/Berlin` or `[Europe/Berlin]`. */
const ZONE_NAME = /(?<=:\d\d|\d ?[APap][Mm]|Z)(?: ?\(?([A-Z]{1,4}T|MES?Z)\)?|[ []\w+\/[\w/]+\]?)$/;
/** Hours from UTC. Any other name is passed over, so that its times count as having no offset. */
const ZONES = new Map(
  [
    { HST: -10, AKST: -9, AKDT: -8, PST: -8, PDT: -7, MST: -7, MDT: -6, CST: -6, CDT: -5, EST: -5, EDT: -4 },
    { WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, GMT: 0 },
    { AWST: 8, JST: 9, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  ].flatMap((region) => Object.entries<number | undefined>(region)),
);
const RANGE = / (?:-|to|bis) |[–—]/;

export interface Timestamp {
  readonly date: number;
  /** Since midnight. It is a whole day for `24:00`. */
  readonly clock: number;
  /** From UTC, or NaN if none is written. */
  readonly offset: number;
  /** Whether the offset comes from the name of a zone. */
  readonly named: boolean;
  /** Whether it has a `REPEAT_MARK`. */
  readonly marked: boolean;
  /** Whether it is the start of a range. */
  readonly range: boolean;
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
  const [start, ...ends] = cell.split(RANGE);
  const unmarked = start.trim().replace(REPEAT_MARK, "");
  const zoned = unmarked.replace(FIRST_PASS, "").replace(/([ap])\. ?m\.?/i, "$1m");
  const zone = ZONE_NAME.exec(zoned);
  const text = zoned.slice(0, zone?.index).replace(MONTH, "$1-$2-01");
  const day = DATE.exec(text) ?? COMPACT.exec(text);
  const time = day && CLOCK.exec(text.slice(day[0].length));
  if (!day || !time) return undefined;
  const [, hours = "0", minutes = "0", seconds = "0", half = "", utc = "", sign = "", ahead = "0", more = "0"] = time;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const clock = hour * HOUR + Number(minutes) * MINUTE + Number(seconds) * 1000;
  const date = dateOf(day.slice(1), dayFirst);
  if (Number.isNaN(date) || clock > DAY || Number(minutes) > 59) return undefined;
  const written = sign ? Number(`${sign}1`) * (Number(ahead) * HOUR + Number(more) * MINUTE) : utc ? 0 : NaN;
  const offset = Number.isNaN(written) ? (ZONES.get(zone?.[1] ?? "") ?? NaN) * HOUR : written;
  return {
    date,
    clock,
    offset,
    named: Number.isNaN(written),
    marked: unmarked !== start.trim(),
    range: ends.length > 0,
  };
}

/** A column's times of day as `14:30`, if it writes them as `1430`, `14 - 15` or fractions of a day. */
export function spelledClocks(cells: readonly string[]): string[] | undefined {
  const spelled = (minutes: number): string => `${Math.floor(minutes / 60)}:${`${minutes % 60}`.padStart(2, "0")}`;
  const all = (form: RegExp): boolean => cells.length > 0 && cells.every((cell) => form.test(cell));
  if (all(/^\d\d?\s?[-–]\s?\d\d?$/)) return cells.map((cell) => cell.replace(/\D+/, ":00 - ").concat(":00"));
  if (all(/^(\d?\d?[0-5])?\d$/) && cells.some((cell) => Number(cell) >= 100))
    return cells.map((cell) => spelled(60 * Math.floor(Number(cell) / 100) + (Number(cell) % 100)));
  if (all(/^(0([.,]\d+)?|1([.,]0+)?)$/) && cells.some((cell) => /[.,]0*[1-9]/.test(cell)))
    return cells.map((cell) => spelled(Math.round((Number(cell.replace(",", ".")) * DAY) / MINUTE)));
  return undefined;
}

/** 30 December 1899, from which spreadsheets count days. */
const SERIAL_ORIGIN = -25_569 * DAY;

/** A spreadsheet's count of days from 1927 to 2119, or Unix time in seconds or milliseconds. Anything else is NaN. */
export function serialTime(cell: string): number {
  if (/^\d{9,10}(\.0+)?$/.test(cell)) return Number(cell) * 1000;
  if (/^\d{12,13}$/.test(cell)) return Number(cell);
  if (!/^[1-7]\d{4}([.,]\d+)?$/.test(cell)) return NaN;
  // The fraction of the day is rounded, often to five digits.
  return SERIAL_ORIGIN + Math.round((Number(cell.replace(",", ".")) * DAY) / MINUTE) * MINUTE;
}

/** A stamp an hour later, in its own form, if it writes its hours as `01:00`. */
export const anHourLater = (stamp: string): string =>
  stamp.replaceAll(/(?<=[ T\t])\d\d?(?=:\d\d)/g, (hour) => `${Number(hour) + 1}`.padStart(hour.length, "0"));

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
