// Turns the times in the files of a series into the starts of its steps.
import { changingHour, clocksMayChange, clocksMayGoForward } from "./clock-changes.ts";
import type { SeriesFile } from "./series-file.ts";
import type { Notes } from "./timeline.ts";
import type { Edge, Times } from "./times.ts";
import { commonStep, DAY, HOUR, modulo, timeText } from "./timestamps.ts";

/** For each row, the start of its step on the local clock or NaN, and that clock's offset from UTC or NaN. */
export interface Clock {
  readonly times: Float64Array;
  readonly offsets: Float64Array;
}

const earliest = (times: Float64Array): number => times.reduce((a, b) => (b < a ? b : a), Infinity);
const latest = (times: Float64Array): number => times.reduce((a, b) => (b > a ? b : a), -Infinity);

/** Times that begin a step after midnight and stop at midnight cover whole days only if they are ends. */
function impliedEdge(name: string, siblings: readonly Float64Array[], step: number, notes: Notes): Edge {
  if (!(step < DAY)) return "start";
  const first = Math.min(...siblings.map(earliest));
  const last = Math.max(...siblings.map(latest));
  const span = `they run from ${timeText(first)} to ${timeText(last)}`;
  const opensLate = modulo(first, DAY) === step;
  if (opensLate && siblings.some((times) => modulo(latest(times), DAY) === 0)) {
    notes.add(name, "times are read as the ends of their steps", `${span}. If they are starts, set "stamps" to start`);
    return "end";
  }
  const withinHours = modulo(first, HOUR) === step && modulo(last, HOUR) === 0;
  if (opensLate || withinHours || modulo(last, DAY) === 0)
    notes.add(name, "times are read as the starts of their steps", `${span}. If they are ends, set "stamps" to end`);
  return "start";
}

/** How far the clocks jump as a row's step ends, for times without offsets that were read off the new clock. */
function jumpAt(readings: Float64Array, row: number, step: number): number {
  const time = readings[row];
  const date = time - modulo(time, DAY);
  const change = date + changingHour(date, step);
  if (time === change + HOUR && clocksMayGoForward(time))
    return !readings.includes(change) && readings.includes(change - step) ? HOUR : 0;
  if (time !== change || clocksMayGoForward(time) || !clocksMayChange(time)) return 0;
  const passes = [readings.indexOf(time), readings.lastIndexOf(time)];
  const [first, second] = readings[0] > readings[readings.length - 1] ? passes.toReversed() : passes;
  // In a long table, every time comes more than once.
  const long = readings.indexOf(time + 2 * HOUR) !== readings.lastIndexOf(time + 2 * HOUR);
  return row === second && row !== first && !long ? -HOUR : 0;
}

/** A step that ends as the clocks change began on the old clock. */
function startsOfEnds({ readings, offsets, repeats }: Times, step: number): Clock {
  const offsetAt = new Map(Array.from(readings, (time, n) => [time - offsets[n], offsets[n]]));
  const before = offsets.map((offset, n) => offsetAt.get(readings[n] - offset - step) ?? offset);
  const jump = (n: number): number =>
    Number.isNaN(offsets[n]) ? (repeats.has(n) || step > HOUR ? 0 : jumpAt(readings, n, step)) : offsets[n] - before[n];
  return { times: readings.map((time, n) => time - step - jump(n)), offsets: before };
}

/** For each time that has a row, how many of the file's columns have a value there. */
function valueCounts({ tracks }: SeriesFile, times: Float64Array): Map<number, number> {
  const byRow = new Int32Array(times.length);
  for (const { rows, values } of tracks.values())
    for (let n = 0; n < rows.length; n++) if (!Number.isNaN(values[n])) byRow[rows[n]]++;
  const counts = new Map<number, number>();
  for (const [row, time] of times.entries()) counts.set(time, (counts.get(time) ?? 0) + byRow[row]);
  return counts;
}

/** Blank rows are no steps if they stand for the hour that the clocks skip, or lie between all steps of the series. */
function withoutPlaceholders(file: SeriesFile, { times, offsets }: Clock, notes: Notes): Clock {
  if (![...file.tracks.values()].some(({ values }) => values.some(Number.isNaN))) return { times, offsets };
  const counts = valueCounts(file, times);
  const holding = (least: number): Float64Array => times.filter((time) => (counts.get(time) ?? 0) > least);
  // A few columns, such as forecasts, may come more often within the hour than the rest.
  const full = holding([...counts.values()].reduce((most, count) => Math.max(most, count), 0) / 2);
  const throughout = 2 * full.length * commonStep(full) > counts.size * commonStep(times);
  const filled = throughout && commonStep(full) <= HOUR ? full : holding(0);
  const step = commonStep(filled);
  const coarser = step > commonStep(times) && filled.every((time) => (time - filled[0]) % step === 0);
  const within = (hour: number): number[] => Array.from({ length: Math.ceil(HOUR / step) }, (_, n) => hour + n * step);
  // Forecasts and the like may have a value even there.
  const blank = (time: number): boolean => 2 * (counts.get(time) ?? 0) <= file.tracks.size;
  const skipped = (time: number): boolean => {
    const hour = time - modulo(time, HOUR) + modulo(time, step);
    if (HOUR % step !== 0 || !blank(time) || !clocksMayGoForward(time) || modulo(time, DAY) < HOUR) return false;
    return within(hour).every(blank) && !blank(hour - step) && !blank(hour + HOUR);
  };
  const kept = times.map((time, n) => {
    if (!coarser || (time - filled[0]) % step === 0) return Number.isNaN(offsets[n]) && skipped(time) ? NaN : time;
    notes.add(file.name, "wholly or mostly blank rows between the steps are left out", `line ${file.lines[n]}`);
    return NaN;
  });
  return { times: kept, offsets };
}

/** `stated` is the user's word on which end of its step a time marks. */
export function stepStarts(files: readonly SeriesFile[], stated: Edge | undefined, notes: Notes): Clock[] {
  // Files with the same columns are parts of one series, and follow one convention.
  const layouts = files.map(({ timeColumns, tracks }) => JSON.stringify([timeColumns, [...tracks.keys()].sort()]));
  return files.flatMap((file, f) => {
    const { name, times: read } = file;
    if (!read) return [];
    const siblings = files.filter((_, other) => layouts[other] === layouts[f]);
    const readings = siblings.flatMap(({ times }) => times?.readings ?? []);
    const step = commonStep(read.readings) || 0;
    const shown = read.edge ?? siblings.find(({ times }) => times?.edge)?.times?.edge;
    const edge = read.certain
      ? "start"
      : (stated ?? shown ?? impliedEdge(siblings[0].name, readings, step || NaN, notes));
    const { times, offsets } = edge === "end" ? startsOfEnds(read, step) : { ...read, times: read.readings.slice() };
    for (const row of read.repeats) {
      notes.add(name, CLOCKS_GO_BACK, timeText(times[row]));
      times[row] = NaN;
    }
    return withoutPlaceholders(file, { times, offsets }, notes);
  });
}

export const CLOCKS_GO_BACK = "the clocks go back, and the second pass of the repeated hour is left out";
