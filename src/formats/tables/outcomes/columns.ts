import { requireWithin } from "../../../task/limits.ts";
import { firstFew } from "../../first-few.ts";
import { holdsDates, holdsText, INDEX_HEADER } from "./column-kinds.ts";
import { flattenHeader } from "./header-rows.ts";
import { longLayout, pivot, type Roles } from "./long-table.ts";
import { type OutcomeTable, seriesOf, type Table, withoutSummaries } from "./outcome-table.ts";
import { isDate, isValue } from "../csv/cells.ts";
import type { TableFile } from "../convert/table-file.ts";
import { findColumn, missingColumn, repeatedHeader } from "../csv/header.ts";
import type { NumberChoice } from "../csv/decimal-marks.ts";
import type { Row } from "../csv/records.ts";
import { InputTable } from "../table.ts";

/** Which columns of an ordinary spreadsheet to read. */
export interface ColumnChoice extends NumberChoice {
  readonly id?: string;
  /** Names, in which `*` stands for any text. */
  readonly columns?: readonly string[];
}

/** A column that names a part of the model is meant to be read, whatever it holds. */
export const TARGET = /^(rhs|cost|lower|upper|coef):|^offset$/;

export function matching(file: string, header: Row, pattern: string): number[] {
  const pieces = pattern.split(/\*+/).map((piece) => piece.replace(/[^\w\s]/g, "\\$&"));
  // Variables may differ by case alone, so a name as it is written comes first.
  const form = new RegExp(`^${pieces.join(".*")}$`, pieces.length > 1 ? "i" : "");
  const found = header.cells.flatMap((name, column) => (name !== "" && form.test(name) ? [column] : []));
  return found.length > 0 ? found : [findColumn(file, header, [pattern]) ?? []].flat();
}

export function chosenColumns(file: string, header: Row, patterns: readonly string[]): Set<number> {
  return new Set(
    patterns.flatMap((pattern) => {
      const found = matching(file, header, pattern);
      if (found.length === 0) throw missingColumn(file, header, [pattern]);
      return found;
    }),
  );
}

function rolesOf(table: Table, choice: ColumnChoice): Roles {
  const { header, rows } = table;
  const [id, probability] = [table.optionalColumn(choice.id ?? "id"), table.optionalColumn("probability")];
  const reserved = [id, probability, table.optionalColumn("id")];
  const firstNamed = header.cells.findIndex((name) => !INDEX_HEADER.test(name));
  const [text, numeric]: number[][] = [[], []];
  for (const [column, name] of header.cells.entries()) {
    if (column < firstNamed || reserved.includes(column)) continue;
    if (name === "" && rows.every((row) => table.isEmpty(row, column))) continue;
    const words = holdsText(rows, column) || (/^(date|day)$/i.test(name) && holdsDates(header, rows, column));
    (words && !TARGET.test(name) ? text : numeric).push(column);
  }
  return { id, idChosen: choice.id !== undefined, probability, text, numeric };
}

export function warnOfText(table: Table, columns: readonly number[]): void {
  if (columns.length === 0) return;
  const names = columns.map((column) => `"${table.header.cells[column] || column + 1}"`);
  const list = firstFew(names, 10);
  const subject =
    columns.length === 1 ? `column ${list} holds no numbers, and is` : `columns ${list} hold no numbers, and are`;
  table.warn(`${subject} left out. To choose the variables yourself, list them in "columns"`);
}

function openWide(table: Table, roles: Roles, columns: readonly number[]): OutcomeTable {
  const { file, header, rows } = table;
  requireWithin("variables", columns.length, file);
  const places = new Map<string, number>();
  for (const column of columns) {
    const name = header.cells[column];
    if (name === "") throw table.error(header, column, "this column has values but no name");
    const earlier = places.get(name);
    if (earlier !== undefined) throw repeatedHeader(file, header, earlier, column);
    places.set(name, column);
  }
  if (places.size === 0) throw table.error(header, undefined, "there is no column for a variable");
  const variables = new Map([...places].map(([name, column]) => [name, seriesOf(table, rows, column)]));
  const label = roles.id ?? roles.text.at(0) ?? (INDEX_HEADER.test(header.cells[0]) ? 0 : undefined);
  return withoutSummaries({ table, rows, id: roles.id, probability: roles.probability, variables }, label);
}

/** A column of dates, or one of text before any variable, that is different in every row. */
function impliedId({ table, rows }: OutcomeTable, { text, numeric }: Roles): number | undefined {
  const dates = text.filter((column) => holdsDates(table.header, rows, column));
  return [...dates, ...text.filter((column) => column < numeric[0])].find(
    (column) => new Set(rows.map(({ cells }) => cells[column]).filter(Boolean)).size === rows.length,
  );
}

/** A table with a header of one row, and at least one row below it. */
export function openTable(source: TableFile, choice: ColumnChoice): Table {
  const names = ["id", "probability", ...(choice.columns ?? [])];
  const layout = {
    required: choice.id === undefined ? {} : { [choice.id]: [] },
    optional: Object.fromEntries(names.map((name) => [name, []])),
  };
  const table = new InputTable<string, string>(source, layout, { ...choice, alike: true });
  flattenHeader(table);
  const { header, rows } = table;
  const figures = header.cells.some(isValue) && header.cells.every((name) => !name || isValue(name) || isDate(name));
  if (!choice.columns && header.cells[0] !== "" && figures) {
    throw table.error(header, undefined, "this row holds values, not names", "Add a header that names each column");
  }
  if (rows.length === 0) throw table.error(header, undefined, "there are no outcomes below this header");
  return table;
}

/** With `strict`, a column of text that is not the id is an error, rather than left out. */
export function openOutcomes(table: Table, choice: ColumnChoice, strict: boolean): OutcomeTable {
  const { file, header, rows } = table;
  const { columns: patterns } = choice;
  const roles = rolesOf(table, choice);
  const all = [...roles.text, ...roles.numeric].sort((a, b) => a - b);

  const namesColumns = patterns?.every((pattern) => matching(file, header, pattern).length > 0);
  const long = namesColumns ? undefined : longLayout(table, roles);
  if (long) {
    const others = roles.text.filter((column) => column !== long.id && column !== long.name);
    if (!patterns) warnOfText(table, others);
    return pivot(table, long, (cells) =>
      patterns ? [...chosenColumns(file, { ...header, cells }, patterns)].map((column) => cells[column]) : cells,
    );
  }
  if (patterns) {
    const chosen = chosenColumns(file, header, patterns);
    const columns = all.filter((column) => chosen.has(column));
    return openWide(table, roles, columns);
  }
  if (roles.numeric.length === 0) return openWide(table, roles, all);
  const part = openWide(table, roles, roles.numeric);
  const id = roles.id ?? impliedId(part, roles);
  const others = roles.text.filter((column) => column !== id);
  if (strict) for (const column of others) for (const row of part.rows) table.number(row, column);
  const dates = id === undefined ? others.find((column) => holdsDates(header, rows, column)) : undefined;
  if (dates !== undefined) table.warn(`the dates in "${header.cells[dates]}" repeat or have gaps, so they are no ids`);
  warnOfText(table, others);
  return { ...part, id };
}

const namesIn = ({ id, probability, variables }: OutcomeTable): string[] => [
  ...(id === undefined ? [] : ["id"]),
  ...(probability === undefined ? [] : ["probability"]),
  ...variables.keys(),
];

/** Files that are read as one must have the same columns, in any order. */
export function requireSameColumns(first: OutcomeTable, other: OutcomeTable): void {
  for (const [has, lacks] of [
    [first, other],
    [other, first],
  ]) {
    const present = new Set(namesIn(lacks));
    const name = namesIn(has).find((wanted) => !present.has(wanted));
    if (name === undefined) continue;
    const reason = `there is no column "${name}", which ${has.table.file} has`;
    throw lacks.table.error(lacks.table.header, undefined, reason, "Give every file the same columns");
  }
}
