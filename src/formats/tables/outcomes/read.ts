import { UserError } from "../../../task/errors.ts";
import { requireWithin } from "../../../task/limits.ts";
import type { Outcomes } from "../../../model/outcomes.ts";
import { periodAdvice } from "../../series/looks-hourly.ts";
import { INDEX_HEADER } from "./column-kinds.ts";
import { type ColumnChoice, openOutcomes, openTable, requireSameColumns } from "./columns.ts";
import type { OutcomeTable, Table } from "./outcome-table.ts";
import { judgeSum } from "../../probabilities.ts";
import { SUMMARY_LABEL } from "./summary-rows.ts";
import type { TableFile } from "../convert/table-file.ts";

/** Says what is wrong with a variable's value, if anything: "2 is neither 0 nor 1". */
type ValueCheck = (value: number, variable: string) => string | undefined;

interface ReadOutcomes {
  readonly outcomes: Outcomes;
  readonly warnings: readonly string[];
  /** The line of the header, for errors about a variable's name. */
  readonly headerLine: number;
}

function readIds(parts: readonly OutcomeTable[]): string[] {
  const places = new Map<string, { file: string; line: number }>();
  for (const { table, rows, id } of parts) {
    if (id === undefined) continue;
    for (const row of rows) {
      const earlier = places.get(table.text(row, id));
      if (earlier) {
        const where = `line ${earlier.line}${earlier.file === table.file ? "" : ` of ${earlier.file}`}`;
        throw table.error(row, id, `"${row.cells[id]}" is already on ${where}`);
      }
      places.set(row.cells[id], { file: table.file, line: row.line });
    }
  }
  if (places.size > 0) return [...places.keys()];
  // An index need not be unique: joining two data frames repeats it.
  const index = parts.flatMap(({ table: { header }, rows }) => {
    const indexed = INDEX_HEADER.test(header.cells[0]);
    return rows.map(({ cells }) => (indexed ? cells[0] : ""));
  });
  return new Set(index.filter(Boolean)).size === index.length ? index : index.map((_, n) => `${n + 1}`);
}

function statedProbabilities({ table, rows, probability: column }: OutcomeTable): number[] {
  if (column === undefined) return [];
  return rows.map((row) => {
    const probability = table.number(row, column);
    if (probability < 0) throw table.error(row, column, `${row.cells[column]} is below 0, so it is no probability`);
    return probability;
  });
}

function readProbabilities(
  parts: readonly OutcomeTable[],
  count: number,
): { probabilities: Float64Array; warnings: string[] } {
  const { table, probability: column } = parts[0];
  if (column === undefined) return { probabilities: new Float64Array(count).fill(1 / count), warnings: [] };
  const stated = Float64Array.from(parts.flatMap(statedProbabilities));
  const total = stated.reduce((sum, probability) => sum + probability, 0);
  const verdict = judgeSum(total);
  if (Math.abs(total - 1) <= 1e-9) return { probabilities: stated, warnings: [] };
  const sum = `probabilities${parts.length > 1 ? ` of all ${parts.length} files` : ""} sum to ${Number(total.toPrecision(10))}`;
  if (verdict === "refuse") {
    throw new UserError({
      place: { file: table.file, column: table.header.cells[column] },
      reason: `the ${sum}, more than 1% away from 1`,
      hint: "Correct them, or remove the column to make all outcomes equally likely",
    });
  }
  const warnings = verdict === "warn" ? [`The ${sum}, and are rescaled to sum to 1.`] : [];
  return { probabilities: stated.map((probability) => probability / total), warnings };
}

const SET_ID = 'If it names the outcomes, set "id".';

/** Readings that follow the format, but are unlikely to be what was meant. */
function warningsAbout({ variables, ids }: Outcomes): string[] {
  const asVariable = (name: string): string =>
    `Column "${name}" is read as a variable. If it holds probabilities, call it "probability".`;
  const asDate = (name: string): string => `Column "${name}" is read as a variable. ${SET_ID}`;
  const asOutcome = (id: string): string => `Row "${id}" is read as an outcome. If it sums up the others, remove it.`;
  return [
    ...variables.filter((name) => /^(probs?|probabilities|weights?)$/i.test(name)).map(asVariable),
    ...variables.filter((name) => /^date$/i.test(name)).map(asDate),
    ...ids.filter((id) => SUMMARY_LABEL.test(id)).map(asOutcome),
  ];
}

function joined(parts: readonly OutcomeTable[], check?: ValueCheck): ReadOutcomes {
  const variables = [...parts[0].variables.keys()];
  const count = parts.reduce((sum, { rows }) => sum + rows.length, 0);
  const values = new Float64Array(count * variables.length);
  let at = 0;
  for (const { table, rows: outcomes, variables: seriesOf } of parts) {
    const series = variables.flatMap((name) => seriesOf.get(name) ?? []);
    for (let n = 0; n < outcomes.length; n++) {
      for (let v = 0; v < series.length; v++) {
        const { column, rows, values: read } = series[v];
        // Asking the table again gives the error that says why the cell is no number.
        const value = Number.isNaN(read[n]) ? table.number(rows[n], column) : read[n];
        const wrong = check?.(value, variables[v]);
        if (wrong !== undefined) throw table.error(rows[n], column, wrong);
        values[at++] = value;
      }
    }
  }
  const { probabilities, warnings } = readProbabilities(parts, count);
  const outcomes = { variables, ids: readIds(parts), probabilities, values };
  const all = [...parts.flatMap(({ table }) => table.warnings), ...warnings, ...warningsAbout(outcomes)];
  return { outcomes, warnings: all, headerLine: parts[0].table.header.line };
}

function openAll(files: readonly TableFile[], choice: ColumnChoice, strict: boolean, first?: Table): OutcomeTable[] {
  const parts: OutcomeTable[] = [];
  let count = 0;
  for (const file of files) {
    const part = openOutcomes(first && parts.length === 0 ? first : openTable(file, choice), choice, strict);
    if (parts.length > 0) requireSameColumns(parts[0], part);
    count += part.rows.length;
    requireWithin("outcomes", count, file.name);
    requireWithin("variables", part.variables.size, file.name);
    requireWithin("cells", count * Math.max(part.table.header.cells.length, part.variables.size), file.name);
    parts.push(part);
  }
  return parts;
}

/** One outcome a row: optional `id` and `probability` columns, and one column for each variable. */
export function readOutcomes(file: TableFile, check?: ValueCheck): ReadOutcomes {
  return joined(openAll([file], {}, true), check);
}

/** The rows of one or more files in turn, with their columns matched by name. */
export function readHistory(files: readonly TableFile[], choice: ColumnChoice): ReadOutcomes {
  const first = openTable(files[0], choice);
  const advice = periodAdvice(first);
  try {
    const read = joined(openAll(files, choice, false, first));
    if (!advice) return read;
    // As an id, the date would make each step an outcome.
    const others = read.warnings.filter((warning) => !warning.endsWith(SET_ID));
    return { ...read, warnings: [`In ${first.file}, ${advice}.`, ...others] };
  } catch (error) {
    if (!advice || !(error instanceof UserError)) throw error;
    throw new UserError({ ...error.fields, hint: `In ${first.file}, ${advice}` });
  }
}
