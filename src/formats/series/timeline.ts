// Joins the files of a series on one local clock, with one value of each column at each time.
import { UserError } from "../../task/errors.ts";
import { requireWithin } from "../../task/limits.ts";
import { firstFew } from "../first-few.ts";
import { clocksMayChange } from "./clock-changes.ts";
import { countedSteps } from "./counters.ts";
import type { SeriesFile } from "./series-file.ts";
import { type Clock, CLOCKS_GO_BACK, stepStarts } from "./step-starts.ts";
import type { Edge } from "./times.ts";
import { commonStep, durationText, HOUR, timeText } from "./timestamps.ts";

/** The first row that has a time. */
export interface Moment {
  readonly index: number;
  readonly file: SeriesFile;
  readonly row: number;
  /** From UTC, or NaN. */
  readonly offset: number;
}

export interface Timeline {
  /** By the time on the local clock. Without timestamps, by the number of the row. */
  readonly moments: ReadonlyMap<number, Moment>;
  /** For each column, its value at each moment's index, or NaN. */
  readonly columns: ReadonlyMap<string, Float64Array>;
  readonly files: readonly SeriesFile[];
  readonly timed: boolean;
  readonly step: number;
}

/** Gathers the places that have the same fault, for one warning about each file. */
export class Notes {
  readonly #places = new Map<string, Set<string>>();

  add(file: string, fault: string, place: string): void {
    const text = `In ${file}, ${fault}`;
    this.#places.set(text, (this.#places.get(text) ?? new Set<string>()).add(place));
  }

  get warnings(): string[] {
    return Array.from(this.#places, ([text, places]) => {
      return `${text}: ${firstFew([...places], 5)}${places.size > 5 ? ` (${places.size} in all)` : ""}.`;
    });
  }
}

/** A file in another time zone than those before it, or in several, is put on the clock that came first. */
function localClock(
  name: string,
  { times: starts, offsets: own }: Clock,
  known: Map<number, number>,
  notes: Notes,
): Clock {
  if (own.every(Number.isNaN)) return { times: starts, offsets: own };
  const instants = starts.map((time, n) => time - own[n]);
  const clash = instants.findIndex((instant, n) => (known.get(instant) ?? own[n]) !== own[n] && !Number.isNaN(instant));
  const [first = own[0]] = known.values();
  const foreign = clash >= 0 ? clash : own.findIndex((offset) => Math.abs(offset - first) > HOUR);
  let offset = known.get(instants[foreign]) ?? first;
  const offsets = foreign < 0 ? own : instants.map((instant) => (offset = known.get(instant) ?? offset));
  if (foreign >= 0)
    notes.add(
      name,
      "times in another time zone are moved to the one that came first, starting at",
      timeText(starts[foreign]),
    );
  for (const [n, instant] of instants.entries()) if (!Number.isNaN(instant)) known.set(instant, offsets[n]);
  return { times: starts.map((time, n) => (Number.isNaN(own[n]) ? time : instants[n] + offsets[n])), offsets };
}

function sharedStep(files: readonly SeriesFile[], clocks: readonly Clock[]): number {
  const steps = clocks.map(({ times }) => commonStep(times));
  const first = steps.findIndex((step) => step > 0);
  if (first < 0) return commonStep(clocks.flatMap(({ times }) => [...times]));
  const other = steps.findIndex((step) => step > 0 && step !== steps[first]);
  if (other < 0) return steps[first];
  throw new UserError({
    place: { file: files[other].name },
    reason: `the step from ${timeText(clocks[other].times[0])} is ${durationText(steps[other])}, but in ${files[first].name} it is ${durationText(steps[first])}`,
    hint: "Resample the files to one step",
  });
}

function joinColumn(
  name: string,
  files: readonly SeriesFile[],
  placed: readonly Placed[],
  size: number,
  notes: Notes,
): Float64Array {
  const column = new Float64Array(size).fill(NaN);
  const [fromFile, fromRow] = [new Int32Array(size), new Int32Array(size)];
  for (const [f, file] of files.entries()) {
    const { rows = [], values = [] } = file.tracks.get(name) ?? {};
    const { times, offsets, indices } = placed[f];
    for (let n = 0; n < rows.length; n++) {
      const row = rows[n];
      const at = indices[row];
      if (at < 0 || Number.isNaN(values[n])) continue;
      if (!Number.isNaN(column[at])) {
        const [other, earlier, when] = [files[fromFile[at]], fromRow[at], timeText(times[row])];
        const shift = offsets[row] - placed[fromFile[at]].offsets[earlier];
        if (Number.isNaN(shift) ? other === file && clocksMayChange(times[row]) : shift !== 0) {
          notes.add(file.name, CLOCKS_GO_BACK, when);
        } else if (values[n] === column[at]) {
          notes.add(file.name, "rows that repeat an earlier time and its values are left out", when);
        } else {
          throw new UserError({
            place: { file: file.name, line: file.lines[row], column: name },
            reason: `${when} already has another value, on line ${other.lines[earlier]}${other === file ? "" : ` of ${other.name}`}`,
            hint:
              other === file
                ? "Remove one of the rows"
                : "Remove one of the rows, or rename the column if it is another series",
          });
        }
        const newestFirst = other === file && times[0] > times[times.length - 1];
        if (!(Number.isNaN(shift) ? newestFirst : shift > 0)) continue;
      }
      column[at] = values[n];
      fromFile[at] = f;
      fromRow[at] = row;
    }
  }
  return column;
}

interface Placed extends Clock {
  /** The moment of each row, or -1. */
  readonly indices: Int32Array;
}

/** Either all files have times, or none has. */
export function joinFiles(files: readonly SeriesFile[], edge: Edge | undefined, notes: Notes): Timeline {
  const timed = files.every(({ times }) => times);
  const known = new Map<number, number>();
  const clocks = timed
    ? stepStarts(files, edge, notes).map((clock, f) => localClock(files[f].name, clock, known, notes))
    : countedSteps(files, edge, notes).map((times) => ({ times, offsets: times.map(() => NaN) }));
  const moments = new Map<number, Moment>();
  const placed = clocks.map(({ times, offsets }, f) => {
    const naive = offsets.findIndex(Number.isNaN);
    if (known.size > 0 && naive >= 0) {
      notes.add(
        files[f].name,
        "times without an offset are taken to be on the clock of those with one, starting at",
        timeText(times[naive]),
      );
    }
    const indices = Int32Array.from(times, (time, row) => {
      if (Number.isNaN(time)) return -1;
      const moment = moments.get(time) ?? { index: moments.size, file: files[f], row, offset: offsets[row] };
      moments.set(time, moment);
      return moment.index;
    });
    return { times, offsets, indices };
  });
  const step = timed ? sharedStep(files, clocks) : 1;
  const names = [...new Set(files.flatMap(({ tracks }) => [...tracks.keys()]))];
  requireWithin("cells", moments.size * names.length, files[0].name);
  const columns = new Map(names.map((name) => [name, joinColumn(name, files, placed, moments.size, notes)]));
  return { moments, columns, files, timed, step };
}
