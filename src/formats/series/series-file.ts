// One file of a time series: its times, and the values of each column.
import { isValue } from "../tables/csv/cells.ts";
import type { TableFile } from "../tables/convert/table-file.ts";
import { holdsText, INDEX_HEADER } from "../tables/outcomes/column-kinds.ts";
import {
  chosenColumns,
  type ColumnChoice,
  matching,
  openTable,
  TARGET,
  warnOfText,
} from "../tables/outcomes/columns.ts";
import { repeatedHeader } from "../tables/csv/header.ts";
import { VARIABLE_HEADER } from "../tables/outcomes/long-table.ts";
import type { Table } from "../tables/outcomes/outcome-table.ts";
import { SUMMARY_LABEL } from "../tables/outcomes/summary-rows.ts";
import type { Periods } from "../../model/outcomes.ts";
import { type Counter, findCounter } from "./counters.ts";
import { isMark, warnOfMarks } from "./gaps.ts";
import { columnsOf, findTimeColumns } from "./time-columns.ts";
import { type Edge, readTimes, type Times } from "./times.ts";

export interface SeriesChoice extends ColumnChoice {
  /** Which end of its step a time marks. */
  readonly stamps?: Edge;
}

/** A column's values at some rows of its file. NaN stands for a missing value. */
export interface Track {
  readonly rows: readonly number[];
  readonly values: Float64Array;
}

/** A period of an exported set. */
export interface Listed {
  readonly id: string;
  readonly probability: number;
  readonly days: number | undefined;
  readonly rows: number;
}

export interface SeriesFile {
  readonly name: string;
  readonly lines: readonly number[];
  readonly timeColumns: readonly string[];
  /** For each row, its cells in the time columns, with tabs between them. */
  readonly stamps: readonly string[];
  readonly times: Times | undefined;
  readonly counter: Counter | undefined;
  readonly tracks: ReadonlyMap<string, Track>;
  readonly long: Periods["long"];
  readonly listed: readonly Listed[] | undefined;
  readonly warnings: readonly string[];
}

function listedPeriods(table: Table, id: number, probability: number, days: number | undefined): Listed[] {
  const listed: (Listed & { rows: number })[] = [];
  const seen = new Set<string>();
  for (const row of table.rows) {
    const [name, weight, last] = [table.text(row, id), table.number(row, probability), listed.at(-1)];
    if (weight < 0) throw table.error(row, probability, `${weight} is below 0, so it is no probability`);
    if (last?.id === name) {
      if (last.probability !== weight) throw table.error(row, probability, `"${name}" has another probability above`);
      last.rows++;
    } else if (seen.has(name)) throw table.error(row, id, `the rows of "${name}" do not follow one another`);
    else
      listed.push({
        id: name,
        probability: weight,
        days: days === undefined ? days : table.number(row, days),
        rows: 1,
      });
    seen.add(name);
  }
  return listed;
}

/** The column that names the series of a long table, in which each time comes once for each name. */
function keyColumn(table: Table, candidates: readonly number[], stamps: readonly string[]): number | undefined {
  if (candidates.length === 0) return undefined;
  const distinct = new Set(stamps).size;
  if (distinct > 0.75 * stamps.length) {
    const { header, rows } = table;
    const named = candidates.find((c) => VARIABLE_HEADER.test(header.cells[c]));
    return header.cells.some((name) => /^value$/i.test(name)) && rows.length > 0 ? named : undefined;
  }
  const pairs = candidates.map((c) => new Set(table.rows.map(({ cells }, n) => `${stamps[n]}\0${cells[c]}`)).size);
  const most = Math.max(...pairs);
  return most > 1.25 * distinct ? candidates[pairs.indexOf(most)] : undefined;
}

function readTrack(table: Table, rows: readonly number[], column: number, stamps: readonly string[]): Track {
  const values = new Float64Array(rows.length);
  for (let n = 0; n < rows.length; n++) {
    const row = table.rows[rows[n]];
    values[n] = table.numberOrNaN(row, column);
    if (!Number.isNaN(values[n]) || isMark(row.cells[column] ?? "")) continue;
    const [cell, stamp] = [row.cells[column], stamps[rows[n]].replaceAll("\t", " ")];
    if (stamp && !isValue(cell)) throw table.error(row, column, `"${cell}" at ${stamp} is not a number`);
    table.number(row, column);
  }
  return { rows, values };
}

function dropSummaries(table: Table): void {
  const summaries = [table.rows[0], ...table.rows.slice(1).slice(-3)].filter(({ cells }) =>
    SUMMARY_LABEL.test(cells[0]),
  );
  if (summaries.length === 0 || summaries.length === table.rows.length) return;
  for (const { line, cells } of summaries) table.warn(`line ${line} ("${cells[0]}") is no time step, and is left out`);
  table.reshape(
    table.header,
    table.rows.filter((row) => !summaries.includes(row)),
  );
}

/** With `shared`, other files may hold the columns that the user asks for, and this one only times. */
export function readSeriesFile(source: TableFile, choice: SeriesChoice, shared: boolean): SeriesFile {
  const table = openTable(source, choice);
  dropSummaries(table);
  const { file, header, rows } = table;
  const [id, probability] = [table.optionalColumn("id"), table.optionalColumn("probability")];
  if (probability !== undefined && id === undefined) {
    throw table.error(
      header,
      probability,
      'a probability is that of a period, so it needs a column "id" that names the period',
    );
  }
  const exported = id !== undefined && probability !== undefined;
  const days = exported && header.cells.includes("days") ? header.cells.indexOf("days") : undefined;
  const listed = exported ? listedPeriods(table, id, probability, days) : undefined;
  const chosen = choice.id === undefined ? undefined : table.optionalColumn(choice.id);
  const time = findTimeColumns(table, chosen, exported ? id : undefined);
  const timeColumns = time ? columnsOf(time) : chosen === undefined ? [] : [chosen];
  const stamps = rows.map(({ cells }) => timeColumns.map((column) => cells[column] ?? "").join("\t"));

  const others = [...header.cells.keys()].filter(
    (c) =>
      ![id, probability, days, ...timeColumns].includes(c) &&
      !(INDEX_HEADER.test(header.cells[c]) && (c === 0 || rows.every((row) => table.isEmpty(row, c)))),
  );
  const text = others.filter((c) => holdsText(rows, c) && !TARGET.test(header.cells[c]));
  const candidates = others.filter((c) => text.includes(c) || VARIABLE_HEADER.test(header.cells[c]));
  const key = time && keyColumn(table, candidates, stamps);
  const numeric = others.filter((c) => !text.includes(c) && c !== key);
  if (numeric.length === 0 && !shared) throw table.error(header, undefined, "there is no column for a variable");
  if (!choice.columns)
    warnOfText(
      table,
      text.filter((column) => column !== key),
    );

  const groups = new Map<string, number[]>();
  for (const [n, row] of rows.entries()) {
    const name = key === undefined ? "" : table.text(row, key);
    if (!groups.get(name)?.push(n)) groups.set(name, [n]);
  }
  const all = numeric.flatMap((column) =>
    [...groups].map(([name, own]) => {
      const title = header.cells[column];
      return { column, own, name: key === undefined ? title : numeric.length === 1 ? name : `${title}[${name}]` };
    }),
  );
  const names = { ...header, cells: all.map(({ name }) => name) };
  const patterns = choice.columns?.filter((pattern) => !shared || matching(file, names, pattern).length > 0);
  const wanted = patterns && chosenColumns(file, names, patterns);
  const tracks = new Map<string, Track>();
  for (const [n, { column, own, name }] of all.entries()) {
    if (wanted?.has(n) === false) continue;
    if (name === "") throw table.error(header, column, "this column has values but no name");
    if (tracks.has(name)) throw repeatedHeader(file, header, header.cells.indexOf(name), column);
    tracks.set(name, readTrack(table, own, column, stamps));
  }
  warnOfMarks(table, new Set(all.filter(({ name }) => tracks.has(name)).map(({ column }) => column)));
  const named = (columns: readonly number[]): string[] => columns.map((c) => header.cells[c] || "timestamp");
  return {
    name: file,
    lines: rows.map(({ line }) => line),
    timeColumns: named(timeColumns),
    stamps,
    times: time && !exported ? readTimes(table, time) : undefined,
    counter: exported ? undefined : findCounter(table, time ? undefined : chosen),
    tracks,
    long:
      key === undefined || wanted
        ? undefined
        : { key: header.cells[key], names: [...groups.keys()], values: named(numeric) },
    listed,
    warnings: table.warnings,
  };
}
