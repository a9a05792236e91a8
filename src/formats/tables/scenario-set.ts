// A user's own scenario set: a list of ids, perhaps with weights, and perhaps with the scenarios' values.
import { groupBy } from "../../math/groups.ts";
import { total } from "../../math/statistics.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import { suggest } from "../../task/suggest.ts";
import { judgeSum } from "../probabilities.ts";
import type { TableFile } from "./convert/table-file.ts";
import { isValue } from "./csv/cells.ts";
import type { NumberChoice } from "./csv/decimal-marks.ts";
import { missingColumn } from "./csv/header.ts";
import type { Row } from "./csv/records.ts";
import { DAY_OR_MONTH, lookups, withoutHeader, type Lookup } from "./labels.ts";
import { INDEX_HEADER } from "./outcomes/column-kinds.ts";
import { valueColumns, type Values } from "./scenario-values.ts";
import { InputTable } from "./table.ts";

type Table = InputTable<never, "id" | "probability" | "weight">;
type Columns = Partial<Record<"id" | "probability" | "weight", number>>;

/** A name that is one of the history's variables is that variable. */
function layoutFor({ variables, periods }: Outcomes): Record<keyof Columns, string[]> {
  const taken = new Set([...variables, ...(periods?.columns ?? [])].map((name) => name.toLowerCase()));
  const free = (names: string): string[] => names.split(" ").filter((name) => !taken.has(name));
  return {
    id: free("ids scenario scenarios outcome name date day"),
    probability: free("probabilities prob"),
    weight: free("weights count days periods"),
  };
}

/** Numbers beside a list of ids are most likely weights under another name, and to pass them over would grade another set. */
function requireNoWeights(table: Table, id: number | undefined, values: Values | undefined): void {
  const { header, rows } = table;
  const isUnread = (name: string, column: number): boolean =>
    column !== id && !INDEX_HEADER.test(name) && !values?.columns.has(column);
  const column = header.cells.findIndex(
    (name, c) => isUnread(name, c) && rows.length > 0 && rows.every(({ cells }) => isValue(cells[c] ?? "")),
  );
  if (column < 0) return;
  const reason = `"${header.cells[column]}" is neither a weight nor a variable of the history`;
  if (values) table.warn(`${reason}, and is left out`);
  else throw table.error(header, undefined, reason, 'Call it "weight" if it is one, and otherwise remove it');
}

function columnsOf(
  table: Table,
  values: Values | undefined,
  finds: readonly Lookup[],
  ids: readonly string[],
): Columns {
  const [id, probability, given] = (["id", "probability", "weight"] as const).map((name) => table.optionalColumn(name));
  const weight = given !== undefined && values?.columns.has(given) ? undefined : given;
  const { header } = table;
  if (id !== undefined || values?.complete) {
    if ((probability ?? weight) === undefined) requireNoWeights(table, id, values);
    return { id, probability, weight };
  }
  if ((probability ?? weight) !== undefined) {
    // A data frame's index has any name, or none.
    if ((probability ?? weight) === 1 && header.cells.length === 2) return { id: 0, probability, weight };
    throw missingColumn(table.file, header, ["id"]);
  }
  const [first] = header.cells;
  if (finds.every((find) => find(first).length === 0)) {
    const hint = [suggest(first, ids)?.replace(/\.$/, "") ?? [], 'If this is a header, call the column "id"']
      .flat()
      .join(" ");
    throw table.error(header, undefined, `no outcome has the id "${first}"`, hint);
  }
  if (header.cells.slice(2).some(Boolean)) {
    const hint = 'Give each id a line of its own, or add a header such as "id,weight"';
    throw table.error(header, undefined, "this list has no header, and more than an id and a weight in a line", hint);
  }
  withoutHeader(table);
  return { id: 0, weight: header.cells[1] ? 1 : undefined };
}

/** The row of the history that each cell names, or -1. */
function rowsNamed(file: string, cells: readonly string[], finds: readonly Lookup[]): number[] {
  const missing = (rows: readonly number[]): number => rows.filter((row) => row < 0).length;
  const [best, other] = finds
    .map((find) => cells.map((cell) => find(cell).at(0) ?? -1))
    .sort((a, b) => missing(a) - missing(b));
  if (missing(other) === 0 && best.join() !== other.join()) throw new UserError({ place: { file }, ...DAY_OR_MONTH });
  return best;
}

function statedWeight(table: Table, row: Row, column: number): number {
  const weight = table.number(row, column);
  if (weight < 0) throw table.error(row, column, `${row.cells[column]} is below 0, so it is no weight`);
  return weight;
}

function requireSum(table: Table, sum: number, { probability, weight }: Columns): void {
  const column = probability ?? weight;
  const place = {
    file: table.file,
    column: column === undefined ? undefined : table.header.cells[column] || undefined,
  };
  if (sum === 0) throw new UserError({ place, reason: "every scenario has a weight of 0" });
  const verdict = probability === undefined ? "accept" : judgeSum(sum);
  const reason = `the probabilities sum to ${Number(sum.toPrecision(10))}`;
  if (verdict === "warn") table.warn(`${reason}, and are rescaled to sum to 1`);
  if (verdict !== "refuse") return;
  throw new UserError({ place, reason, hint: 'Correct them, or call the column "weight" to have them rescaled' });
}

/** A spreadsheet may keep only nine digits. */
const isSame = (a: number, b: number): boolean => a === b || Math.abs(a - b) <= 1e-8 * Math.abs(b);

/**
 * The file's own values count, so a scenario is an observed outcome only if they are that outcome's. Without weights,
 * outcomes keep their proportions. One that is listed twice counts twice. `ref` names the history.
 */
export function readScenarioSet(
  file: TableFile,
  history: Outcomes,
  ref: Ref<Outcomes>,
  choice: NumberChoice = {},
): { set: Outcomes; warnings: readonly string[] } {
  const table: Table = new InputTable(file, { optional: layoutFor(history) }, choice);
  const finds = lookups(history.ids);
  const values = valueColumns(table, history);
  const columns = columnsOf(table, values, finds, history.ids);
  const { id, probability, weight } = columns;
  if (table.rows.length === 0) throw table.error(table.header, undefined, "there are no scenarios below this header");
  if (values?.spansRows && id === undefined) throw missingColumn(table.file, table.header, ["id"]);
  const lines = table.rows.map((row, n) => ({
    row,
    name: id === undefined ? `scenario ${n + 1}` : table.text(row, id),
  }));
  const groups = values?.spansRows ? groupBy(lines, ({ name }) => name) : lines.map((line) => [line]);
  const named = rowsNamed(
    table.file,
    groups.map(([{ name }]) => name),
    finds,
  );

  const listed = groups.map((group, s) => {
    const [{ row: first, name }] = group;
    const observed = id !== undefined && named[s] >= 0 ? outcomeRow(history, named[s]) : undefined;
    if (!observed && !values?.complete) {
      throw table.error(first, id, `no outcome has the id "${name}"`, suggest(name, history.ids));
    }
    const own = observed?.slice() ?? new Float64Array(history.variables.length);
    values?.readInto(
      own,
      group.map(({ row }) => row),
    );
    const row = observed?.every((value, v) => isSame(own[v], value)) ? named[s] : -1;
    const column = probability ?? weight;
    const stated = column === undefined ? undefined : statedWeight(table, first, column);
    return {
      name,
      row,
      stated,
      line: first.line,
      differs: !!observed && row < 0,
      own: row < 0 ? own : outcomeRow(history, row),
    };
  });
  const differing = listed.find(({ differs }) => differs);
  if (differing) {
    table.warn(
      `"${differing.name}" on line ${differing.line} has other values than the outcome of that id. The file's own are used`,
    );
  }
  const isObserved = listed.every(({ row }) => row >= 0);
  const scenarios = groupBy(listed, ({ row, line }) => (row < 0 ? -line : row)).map((copies) => ({
    ...copies[0],
    weight: copies.reduce((sum, { stated, row }) => sum + (stated ?? (isObserved ? history.probabilities[row] : 1)), 0),
  }));
  const weights = Float64Array.from(scenarios, (scenario) => scenario.weight);
  const sum = total(weights);
  requireSum(table, sum, columns);
  const set = {
    variables: history.variables,
    ids: scenarios.map(({ name, row }) => (row < 0 ? name : history.ids[row])),
    probabilities: Math.abs(sum - 1) <= 1e-9 ? weights : weights.map((each) => each / sum),
    values: Float64Array.from(scenarios.flatMap(({ own }) => [...own])),
    source: { outcomes: ref, rows: Int32Array.from(scenarios, ({ row }) => row) },
  };
  return { set, warnings: table.warnings };
}
