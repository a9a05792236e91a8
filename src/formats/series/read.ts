// Reads a time series as outcomes, one for each period.
import type { Outcomes } from "../../model/outcomes.ts";
import { UserError } from "../../task/errors.ts";
import { judgeSum } from "../probabilities.ts";
import type { TableFile } from "../tables/convert/table-file.ts";
import { missingColumn } from "../tables/csv/header.ts";
import { matching } from "../tables/outcomes/columns.ts";
import { withSharedTimes } from "./counters.ts";
import { cutPeriods, daysIn, type Period, type Step } from "./periods.ts";
import { type Listed, readSeriesFile, type SeriesChoice, type SeriesFile } from "./series-file.ts";
import { joinFiles, Notes } from "./timeline.ts";
import { anHourLater } from "./timestamps.ts";

/** The periods of an export, which are taken as they are listed. */
function listedIn(files: readonly SeriesFile[]): readonly Listed[] | undefined {
  const { name, listed } = files.find((file) => file.listed) ?? files[0];
  if (!listed) return undefined;
  const refuse = (reason: string): UserError => new UserError({ place: { file: name }, reason });
  if (files.length > 1) throw refuse("this file lists periods with their probabilities, so it must be read alone");
  const odd = listed.find(({ rows }) => rows !== listed[0].rows);
  if (odd) throw refuse(`"${odd.id}" has ${odd.rows} rows, but "${listed[0].id}" has ${listed[0].rows}`);
  const total = listed.reduce((sum, { probability }) => sum + probability, 0);
  if (judgeSum(total) === "refuse")
    throw refuse(`the probabilities of the periods sum to ${total}, more than 1% away from 1`);
  return Math.abs(total - 1) <= 1e-9
    ? listed
    : listed.map((each) => ({ ...each, probability: each.probability / total }));
}

export function readSeries(
  sources: readonly TableFile[],
  choice: SeriesChoice,
  period: Period,
): { outcomes: Outcomes; warnings: string[] } {
  const read = sources.map((source) => readSeriesFile(source, choice, sources.length > 1));
  const listed = listedIn(read);
  const files = withSharedTimes(read, choice.columns !== undefined);
  const [first] = files;
  const notes = new Notes();
  const joined = joinFiles(files, choice.stamps, notes);
  const header = { line: 1, cells: [...joined.columns.keys()] };
  const unmatched = choice.columns?.find((pattern) => matching(first.name, header, pattern).length === 0);
  if (unmatched !== undefined) throw missingColumn(first.name, header, [unmatched]);
  const length = listed ? Math.ceil(joined.moments.size / listed.length) : period;
  const named = choice.columns?.every((pattern) => !pattern.includes("*")) ?? false;
  const { cuts, line } = cutPeriods(joined, length, notes, named || listed !== undefined);
  const columns = [...line.columns.keys()];
  const steps = cuts[0].steps.length;
  if (listed && cuts.length !== listed.length) {
    throw new UserError({ reason: ["A period that has a probability must be complete.", ...notes.warnings].join(" ") });
  }
  if (listed && typeof period === "number" && period !== steps) {
    throw new UserError({
      place: { file: first.name },
      reason: `"${listed[0].id}" has ${steps} rows, but "period" is ${period}`,
    });
  }

  const values = new Float64Array(cuts.length * columns.length * steps);
  let at = 0;
  for (const cut of cuts) {
    for (const column of line.columns.values()) for (const { index } of cut.steps) values[at++] = column[index];
  }
  const sameLong = files.every(({ long }) => JSON.stringify(long) === JSON.stringify(first.long));
  // A file may split its times over other columns than the first file does.
  const stampOf = ({ file, row, copied }: Step): string => {
    const stamp = copied ? anHourLater(file.stamps[row]) : file.stamps[row];
    return file.timeColumns.length === first.timeColumns.length ? stamp : stamp.replaceAll("\t", " ");
  };
  const days = listed ? listed.reduce((sum, each) => sum + (each.days ?? NaN), 0) : cuts.length * daysIn(line, period);
  const outcomes = {
    variables: columns.flatMap((name) => Array.from({ length: steps }, (_, step) => `${name}[${step}]`)),
    ids: (listed ?? cuts).map(({ id }) => id),
    probabilities: Float64Array.from(cuts, (_, n) => listed?.[n].probability ?? 1 / cuts.length),
    values,
    periods: {
      timeColumns: first.timeColumns,
      columns,
      long: sameLong && columns.length === joined.columns.size ? first.long : undefined,
      times: cuts.map((cut) => cut.steps.map(stampOf).join("\n")),
      days: Number.isNaN(days) ? undefined : days,
    },
  };
  return { outcomes, warnings: [...files.flatMap(({ warnings }) => warnings), ...notes.warnings] };
}
