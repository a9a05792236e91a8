// Joins files that have no timestamps, by a column that counts their rows.
import { UserError } from "../../task/errors.ts";
import { INDEX_HEADER } from "../tables/outcomes/column-kinds.ts";
import type { Table } from "../tables/outcomes/outcome-table.ts";
import type { SeriesFile } from "./series-file.ts";
import { wordsOf } from "./time-columns.ts";
import type { Notes } from "./timeline.ts";
import type { Edge } from "./times.ts";

export interface Counter {
  readonly name: string;
  readonly numbers: readonly number[];
}

const COUNTER_HEADER = /^((time|hour|step|row) ?)?(t|time|hours?|step|index|idx|id|number|snapshots?|period)$/;

/** A column of distinct whole numbers that is unnamed, named as a count of steps, or `chosen` by the user. */
export function findCounter({ header, rows }: Table, chosen: number | undefined): Counter | undefined {
  for (const [column, name] of header.cells.entries()) {
    const named =
      chosen === undefined ? INDEX_HEADER.test(name) || COUNTER_HEADER.test(wordsOf(name)) : column === chosen;
    if (!named || !rows.every(({ cells }) => /^\d{1,9}(\.0+)?$/.test(cells[column]))) continue;
    const numbers = rows.map(({ cells }) => Number(cells[column]));
    if (new Set(numbers).size === rows.length) return { name: INDEX_HEADER.test(name) ? "" : name, numbers };
  }
  return undefined;
}

function withoutCounter(file: SeriesFile, wanted: boolean): SeriesFile {
  const tracks = new Map(file.tracks);
  if (file.counter && !wanted) tracks.delete(file.counter.name);
  return { ...file, tracks };
}

function withTimesOf(lender: SeriesFile, file: SeriesFile): SeriesFile {
  const { times, counter } = lender;
  const rowOf = new Map(counter?.numbers.map((number, row) => [number, row]));
  const rows = file.counter?.numbers.map((number) => rowOf.get(number) ?? -1) ?? [];
  const stray = rows.indexOf(-1);
  if (!times || !counter || !file.counter || stray >= 0) {
    const lack =
      counter && stray >= 0 ? `no row ${file.counter?.numbers[stray]} there` : "no column of row numbers in both";
    throw new UserError({
      place: { file: file.name },
      reason: `there is no column of timestamps, which ${lender.name} has, and ${lack} to join them by`,
      hint: `Number the rows of both alike, or leave out ${lender.name} and give "period" as a number of rows`,
    });
  }
  const pick = (values: Float64Array): Float64Array => Float64Array.from(rows, (row) => values[row]);
  const repeats = new Set([...rows.keys()].filter((n) => times.repeats.has(rows[n])));
  return {
    ...file,
    timeColumns: lender.timeColumns,
    stamps: rows.map((row) => lender.stamps[row]),
    times: { ...times, readings: pick(times.readings), offsets: pick(times.offsets), repeats },
  };
}

/** The files that hold the same columns as one another, and so go on where the one before stopped. */
function sequences(files: readonly SeriesFile[]): SeriesFile[][] {
  const groups = new Map<string, SeriesFile[]>();
  for (const file of files) {
    const key = JSON.stringify([...file.tracks.keys()].sort());
    groups.set(key, [...(groups.get(key) ?? []), file]);
  }
  return [...groups.values()];
}

const joinsByCounter = (files: readonly SeriesFile[]): boolean =>
  sequences(files).length > 1 && files.every(({ counter }) => counter && counter.name === files[0].counter?.name);

/** Files without times take them from one that has them. A counter that joins files is no variable, unless `wanted`. */
export function withSharedTimes(files: readonly SeriesFile[], wanted: boolean): readonly SeriesFile[] {
  const lender = files.find(({ times, counter }) => times && counter) ?? files.find(({ times }) => times);
  const borrowing = lender !== undefined && files.some(({ times }) => !times);
  const empty = files.find((file) => file.tracks.size === 0 && !(borrowing && file === lender));
  if (empty) {
    const reason = wanted ? 'this file has none of the "columns"' : "there is no column for a variable";
    throw new UserError({ place: { file: empty.name }, reason });
  }
  if (borrowing) return files.map((file) => withoutCounter(file.times ? file : withTimesOf(lender, file), wanted));
  return !lender && joinsByCounter(files) ? files.map((file) => withoutCounter(file, wanted)) : files;
}

const least = (numbers: readonly number[]): number => numbers.reduce((a, b) => Math.min(a, b));
/** Above any counter, so that a file which counts afresh follows the one before. */
const ROUND = 1e9;

function stepsByCounter(files: readonly SeriesFile[], edge: Edge | undefined, notes: Notes): Float64Array[] {
  const keys = new Map<SeriesFile, number[]>();
  const starts = new Map<number, number>();
  for (const sequence of sequences(files)) {
    let round = 0;
    let seen = new Set<number>();
    for (const file of sequence) {
      const { numbers = [] } = file.counter ?? {};
      if (numbers.some((number) => seen.has(number))) [round, seen] = [round + 1, new Set()];
      if (seen.size === 0) starts.set(round, Math.max(starts.get(round) ?? (edge === "end" ? 1 : 0), least(numbers)));
      for (const number of numbers) seen.add(number);
      keys.set(
        file,
        numbers.map((number) => round * ROUND + number),
      );
    }
  }
  const shared = (key: number): boolean => key % ROUND >= (starts.get(Math.floor(key / ROUND)) ?? 0);
  const sorted = Float64Array.from(new Set([...keys.values()].flat().filter(shared))).sort();
  const stepOf = new Map(Array.from(sorted, (key, step) => [key, step]));
  return files.map((file) =>
    Float64Array.from(keys.get(file) ?? [], (key, row) => {
      const by = file.counter?.name ? `"${file.counter.name}"` : "their numbers";
      const fault = `rows are joined by ${by}, and those before the first shared step are left out`;
      if (!shared(key)) notes.add(file.name, fault, `${key % ROUND} (line ${file.lines[row]})`);
      return stepOf.get(key) ?? NaN;
    }),
  );
}

/** A file's columns go on where they stopped in the file before. */
function stepsByPosition(files: readonly SeriesFile[], edge: Edge | undefined, notes: Notes): Float64Array[] {
  const counts = new Map<string, number>();
  const steps = files.map(({ tracks, lines, counter }) => {
    const own = new Float64Array(lines.length).fill(NaN);
    const from = least([...tracks.keys()].map((name) => counts.get(name) ?? 0));
    for (const [name, { rows }] of tracks) {
      const kept = rows.filter((row) => edge !== "end" || counter?.numbers[row] !== 0);
      for (const [n, row] of kept.entries()) own[row] = from + n;
      counts.set(name, from + kept.length);
    }
    return own;
  });
  const [[first, length], ...others] = counts;
  const [other, otherLength] = others.find(([, count]) => count !== length) ?? [];
  const holder = files.find(({ tracks }) => other !== undefined && tracks.has(other));
  if (holder) {
    notes.add(
      holder.name,
      "rows are joined to those of other files by position, and may be out of step",
      `"${other}" has ${otherLength} and "${first}" has ${length}. To join by number, give each file a column "step"`,
    );
  }
  return steps;
}

/** For each row of each file, the number of its step from 0, or NaN if it is left out. No step ends at a count of 0. */
export function countedSteps(files: readonly SeriesFile[], edge: Edge | undefined, notes: Notes): Float64Array[] {
  return joinsByCounter(files) ? stepsByCounter(files, edge, notes) : stepsByPosition(files, edge, notes);
}
