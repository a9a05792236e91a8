// Cuts a timeline into periods that all have the same number of steps.
import { UserError } from "../../task/errors.ts";
import { requireWithin } from "../../task/limits.ts";
import { clocksMayChange } from "./clock-changes.ts";
import { withoutSparseColumns } from "./gaps.ts";
import type { Moment, Notes, Timeline } from "./timeline.ts";
import { DAY, dateText, durationText, HOUR, modulo, timeText } from "./timestamps.ts";

export type Period = "day" | "week" | "year" | number;

export function parsePeriod(text: string): Period {
  const word = text.trim().toLowerCase();
  if (word === "day" || word === "week" || word === "year") return word;
  if (/^[1-9]\d{0,8}$/.test(word)) return Number(word);
  throw new UserError({
    reason: `"period" must be day, week, year or a number of rows, and not ${JSON.stringify(text)}`,
  });
}

export interface Step extends Moment {
  /** Whether it stands in for the skipped hour that follows it. */
  readonly copied?: boolean;
}

export interface Cut {
  readonly id: string;
  readonly steps: readonly Step[];
}

/** The times that a period must have. */
interface Frame {
  readonly id: string;
  readonly times: readonly number[];
}

const DAYS = { day: 1, week: 7, year: 365 };
/** 5 January 1970. */
const A_MONDAY = 4 * DAY;

function mistake({ moments }: Timeline, time: number, reason: string, hint: string): UserError {
  const moment = moments.get(time);
  return new UserError({
    place: moment && { file: moment.file.name, line: moment.file.lines[moment.row] },
    reason,
    hint,
  });
}

/** A leap year loses 29 February, unless the data has already left out its last day instead. */
function yearTimes(line: Timeline, start: number, count: number, notes: Notes): number[] {
  const year = new Date(start).getUTCFullYear();
  const times = Array.from({ length: count }, (_, n) => start + n * line.step);
  const leapDay = Date.UTC(year, 1, 29);
  if (new Date(leapDay).getUTCMonth() !== 1) return times;
  const leap = line.moments.get(leapDay + modulo(start, DAY));
  if (leap && !times.some((time) => time < start + DAY && line.moments.has(time + 365 * DAY))) return times;
  if (leap) notes.add(leap.file.name, "leap days are left out, so that every year has 365 days", dateText(leapDay));
  return times.map((time) => (time < leapDay ? time : time + DAY));
}

function* calendarFrames(line: Timeline, sorted: Float64Array, period: Period, notes: Notes): Generator<Frame> {
  const { step } = line;
  const [first] = sorted;
  if (typeof period === "string" && (DAY % step !== 0 || DAYS[period] * DAY === step)) {
    const reason =
      step > 0
        ? `the step from ${timeText(first)} is ${durationText(step)}, but a ${period} needs several steps that fit evenly into days`
        : `${timeText(first)} is the only time`;
    throw mistake(line, first, reason, 'Give "period" as a number of rows, or leave it out if each row is an outcome');
  }
  const stray = sorted.findIndex((time) => (time - first) % step !== 0);
  if (stray >= 0) {
    const reason = `${timeText(sorted[stray])} is not a whole number of steps of ${durationText(step)} after ${timeText(sorted[stray - 1])}`;
    throw mistake(line, sorted[stray], reason, "Correct it, or resample the series to one step");
  }
  const count = typeof period === "number" ? period : (DAYS[period] * DAY) / step;
  requireWithin("variables", count * line.columns.size, line.moments.get(first)?.file.name ?? "");
  const length = count * step;
  const origin = typeof period === "number" ? first : A_MONDAY + modulo(first, step);
  const name = typeof period === "number" && (length % DAY !== 0 || modulo(first, DAY) >= step) ? timeText : dateText;
  let previous = NaN;
  for (const [n, time] of sorted.entries()) {
    const start =
      period === "year"
        ? Date.UTC(new Date(time).getUTCFullYear(), 0) + modulo(first, step)
        : time - modulo(time - origin, length);
    if (start === previous) continue;
    if (start - previous > 1.5 * length) {
      notes.add(
        line.moments.get(time)?.file.name ?? "",
        "whole periods are missing",
        `between ${timeText(sorted[n - 1])} and ${timeText(time)}`,
      );
    }
    previous = start;
    const times =
      period === "year"
        ? yearTimes(line, start, count, notes)
        : Array.from({ length: count }, (_, k) => start + k * step);
    yield { id: name(start), times };
  }
}

/** Working days and months are not evenly spaced, so their rows are only counted. */
function* rowFrames(line: Timeline, sorted: Float64Array, count: number, notes: Notes): Generator<Frame> {
  for (let from = 0; from < sorted.length; from += count) {
    const times = [...sorted.subarray(from, from + count)];
    const id = line.timed ? dateText(times[0]) : `${from / count + 1}`;
    const file = line.moments.get(times[0])?.file.name ?? "";
    for (const [n, time] of times.entries()) {
      if (time - sorted[from + n - 1] > 1.5 * line.step)
        notes.add(file, "rows are counted across gaps, which end at", dateText(time));
    }
    if (times.length === count) yield { id, times };
    else notes.add(file, "the last period is incomplete, and is left out", `${id} (${times.length} of ${count} rows)`);
    const { counter } = line.moments.get(sorted[0])?.file ?? {};
    if (
      times.length === 1 &&
      count > 1 &&
      counter?.name &&
      counter.numbers[0] === 0 &&
      counter.numbers.length === sorted.length
    ) {
      const advice = 'If it is no step, set "stamps" to end';
      notes.add(
        file,
        `"${counter.name}" counts one row more than whole periods`,
        `row 0 is read as the first step. ${advice}`,
      );
    }
  }
}

/** The moment an hour earlier, if `time` is in an hour that the clocks skip. */
function beforeSkip({ moments, step }: Timeline, time: number): Step | undefined {
  const hour = time - modulo(time, HOUR) + modulo(time, step);
  const [before, after] = [moments.get(hour - step), moments.get(hour + HOUR)];
  if (HOUR % step !== 0 || !before || !after) return undefined;
  for (let within = hour; within < hour + HOUR; within += step) if (moments.has(within)) return undefined;
  const shift = after.offset - before.offset;
  const earlier = moments.get(time - HOUR);
  const skipped = Number.isNaN(shift) ? clocksMayChange(time) : shift === HOUR;
  return skipped && earlier ? { ...earlier, copied: true } : undefined;
}

function complete(line: Timeline, { id, times }: Frame, notes: Notes): Cut | undefined {
  const steps = times.map((time) => line.moments.get(time) ?? (line.timed ? beforeSkip(line, time) : undefined));
  const present = steps.filter((moment) => moment !== undefined);
  const leaveOut = (file: string, lack: string): undefined => {
    notes.add(file, "incomplete periods are left out", `${id} (${lack})`);
  };
  const gap = steps.indexOf(undefined);
  if (gap >= 0) {
    // All that a year holds may be its leap day.
    const near = steps[gap - 1] ?? present.at(0) ?? [...line.moments.values()][0];
    return leaveOut(near.file.name, `no row for ${timeText(times[gap])}`);
  }
  for (const [name, values] of line.columns) {
    const n = present.findIndex(({ index }) => Number.isNaN(values[index]));
    if (n < 0) continue;
    const { file, row } = present[n];
    const holder = file.tracks.has(name) ? file : line.files.find(({ tracks }) => tracks.has(name));
    return leaveOut(
      (holder ?? file).name,
      `no "${name}" ${line.timed ? `for ${timeText(times[n])}` : `beside line ${file.lines[row]}`}`,
    );
  }
  for (const [n, time] of times.entries()) {
    if (!line.moments.has(time))
      notes.add(
        present[n].file.name,
        "the clocks go forward, and the skipped hour is filled with the one before",
        timeText(time),
      );
  }
  return { id, steps: present };
}

function framesOf(line: Timeline, period: Period, notes: Notes): Frame[] {
  const sorted = Float64Array.from(line.moments.keys()).sort();
  if (!line.timed && typeof period === "string") {
    throw new UserError({
      place: { file: line.files[0].name },
      reason: `there is no column of dates and times, so a ${period} cannot be found`,
      hint: `Write times as 2025-03-01 14:00, or give "period" as a number of rows, such as ${24 * DAYS[period]}`,
    });
  }
  const counted = typeof period === "number" && !(line.timed && line.step < DAY);
  return [...(counted ? rowFrames(line, sorted, period, notes) : calendarFrames(line, sorted, period, notes))];
}

/** Incomplete periods are left out, with a note. So are sparse columns, unless they are `required`. */
export function cutPeriods(
  whole: Timeline,
  period: Period,
  notes: Notes,
  required: boolean,
): { cuts: Cut[]; line: Timeline } {
  const frames = framesOf(whole, period, notes);
  const line = required ? whole : withoutSparseColumns(whole, frames, notes);
  const cuts = frames.flatMap((frame) => complete(line, frame, notes) ?? []);
  if (cuts.length > 0) return { cuts, line };
  const what = typeof period === "number" ? `period of ${period} rows` : period;
  throw new UserError({
    reason: [`There is no complete ${what}.`, ...notes.warnings].join(" "),
    hint: line.columns.size > 1 ? 'To do without a column that has gaps, list the others in "columns"' : undefined,
  });
}

/** NaN if the series has no timestamps. */
export function daysIn(line: Timeline, period: Period): number {
  if (typeof period === "string") return DAYS[period];
  return line.timed ? (period * line.step) / DAY : NaN;
}
