// Long tables have a row for each pair of an outcome and a variable: `date,site,value`.
import { UserError } from "../../../task/errors.ts";
import { holdsDates, INDEX_HEADER } from "./column-kinds.ts";
import { type OutcomeTable, type Series, seriesOf, type Table, withoutSummaries } from "./outcome-table.ts";
import type { Row } from "../csv/records.ts";

const OUTCOME_HEADER = /^(id|(scenario|outcome|sample|draw|run|date|day|week|month|year|time|period)([ _]?id)?)$/i;
export const VARIABLE_HEADER = /^(variable|name|key|series|site|shop|store|location|node|item|product|sku)([ _]?id)?$/i;

interface LongLayout {
  readonly id: number;
  readonly name: number;
  readonly values: readonly number[];
  readonly probability: number | undefined;
}

export interface Roles {
  /** The column that is called `id`, or that the user chose. */
  readonly id: number | undefined;
  readonly idChosen: boolean;
  readonly probability: number | undefined;
  readonly text: readonly number[];
  readonly numeric: readonly number[];
}

/** The roles of a table's columns, if two of them repeat so that their pairs fill most of a grid. */
export function longLayout({ header, rows }: Table, roles: Roles): LongLayout | undefined {
  const called = (pattern: RegExp, column: number): boolean => pattern.test(header.cells[column]);
  const numbered = roles.numeric.filter((c) => called(OUTCOME_HEADER, c) || called(VARIABLE_HEADER, c));
  const index = called(INDEX_HEADER, 0) ? [0] : [];
  const keys = [...(roles.id === undefined ? [] : [roles.id]), ...roles.text, ...numbered, ...index].slice(0, 8);
  const values = roles.numeric.filter((column) => !numbered.includes(column));
  // Numbers alone are a wide table, whatever their names.
  if (keys.length < 2 || values.length === 0 || (roles.text.length === 0 && roles.id === undefined)) return undefined;

  const distinct = new Map(keys.map((c) => [c, new Set(rows.map(({ cells }) => cells[c])).size]));
  const size = (column: number): number => distinct.get(column) ?? 0;
  const dates = new Set(keys.filter((column) => holdsDates(header, rows, column)));
  const idRank = (c: number): number =>
    4 * Number(c === roles.id) +
    2 * Number(dates.has(c)) +
    Number(called(OUTCOME_HEADER, c)) -
    Number(called(VARIABLE_HEADER, c));
  const ranked = keys.toSorted((a, b) => idRank(b) - idRank(a) || size(b) - size(a));
  if (keys.length === 2 && values.length === 1 && called(/^value$/i, values[0])) {
    const [id, name] = ranked;
    if (size(name) === 1 && idRank(id) > 0 && idRank(name) < 0)
      return { id, name, values, probability: roles.probability };
  }
  // A date or a leading label that differs in every row names the outcomes of a wide table.
  const labels = roles.text.filter((c) => dates.has(c) || (c === 0 && !called(VARIABLE_HEADER, c)));
  if (labels.some((column) => size(column) === rows.length)) return undefined;
  for (const [place, id] of ranked.entries()) {
    const overrules = roles.id !== undefined && id !== roles.id;
    if (size(id) > 0.75 * rows.length || (overrules && (roles.idChosen || !dates.has(id)))) continue;
    for (const name of ranked.slice(place + 1).sort((a, b) => idRank(a) - idRank(b))) {
      if (size(name) < 2 || index.includes(name) || (size(id) === 1 && idRank(id) <= 0)) continue;
      const pairs = new Set(rows.map(({ cells }) => `${cells[id]}\0${cells[name]}`)).size;
      const declared = values.length === 1 && idRank(id) > 0 && idRank(name) < 0 && size(name) < rows.length;
      const grid = pairs > 0.5 * size(id) * size(name) && pairs >= 0.75 * rows.length;
      if (declared || grid) return { id, name, values, probability: roles.probability };
    }
  }
  return undefined;
}

/** For each variable, its row in each outcome. */
function groupRows(table: Table, rows: readonly Row[], { id, name }: LongLayout): Map<string, Map<string, Row>> {
  const byName = new Map<string, Map<string, Row>>();
  for (const row of rows) {
    const [outcome, variable] = [table.text(row, id), table.text(row, name)];
    const own = byName.get(variable) ?? new Map<string, Row>();
    const earlier = own.get(outcome);
    if (earlier) {
      const reason = `"${variable}" already has a value for "${outcome}", on line ${earlier.line}`;
      throw table.error(row, name, reason, "A long table has one row for each pair");
    }
    byName.set(variable, own.set(outcome, row));
  }
  return byName;
}

/** Outcomes and variables come in the order in which they first appear. `choose` picks among the variables' names. */
export function pivot(table: Table, layout: LongLayout, choose: (names: string[]) => string[]): OutcomeTable {
  const { id, name, values, probability } = layout;
  const unpivoted = new Map(values.map((column) => [`${column}`, seriesOf(table, table.rows, column)]));
  const { rows } = withoutSummaries({ table, rows: table.rows, id, probability: undefined, variables: unpivoted }, id);
  const byName = groupRows(table, rows, layout);
  const firstRows = new Map<string, Row>();
  for (const row of rows) {
    const first = firstRows.get(row.cells[id]) ?? row;
    firstRows.set(row.cells[id], first);
    if (probability !== undefined && table.number(row, probability) !== table.number(first, probability)) {
      throw table.error(row, probability, `"${row.cells[id]}" has another probability on line ${first.line}`);
    }
  }
  const sources = new Map(
    values.flatMap((column) =>
      [...byName.keys()].map((key) => {
        const variable = values.length === 1 ? key : `${table.header.cells[column]}[${key}]`;
        return [variable, { key, column }] as const;
      }),
    ),
  );
  const chosen = new Set(choose([...sources.keys()]));
  const variables = new Map<string, Series>();
  for (const [variable, { key, column }] of sources) {
    if (!chosen.has(variable)) continue;
    const own = [...firstRows].map(([outcome, { line }]) => {
      const row = byName.get(key)?.get(outcome);
      if (row) return row;
      throw new UserError({
        place: { file: table.file, line },
        reason: `"${outcome}" has no row whose "${table.header.cells[name]}" is "${key}"`,
        hint: 'A long table has one row for each pair. Add the row, or list the other variables in "columns"',
      });
    });
    variables.set(variable, seriesOf(table, own, column));
  }
  return withoutSummaries({ table, rows: [...firstRows.values()], id, probability, variables }, id);
}
