// Makes one two-stage problem, and its random variables, of the differences between the files.
import type { LinearModel, LinearProblem } from "../../model/linear/model.ts";
import { listed } from "../mps/cards.ts";
import type { Difference, Differences } from "./differences.ts";
import type { Column } from "./structure.ts";

export interface Variable {
  readonly name: string;
  readonly difference: Difference;
}

interface Row {
  readonly name: string;
  lower: number;
  upper: number;
  rhs: number;
  random: boolean;
}

/** The first file's model as it is added to. `entries` are those beyond its matrix, at most one list a column. */
interface Draft {
  readonly columns: Column[];
  readonly rows: Row[];
  readonly entries: Map<number, [row: number, value: number][]>;
  readonly variables: Variable[];
}

function unusedName(wanted: string, taken: ReadonlySet<string>): string {
  return taken.has(wanted) ? unusedName(`${wanted}_`, taken) : wanted;
}

function valuesOf(differences: Differences, difference: Difference | undefined, stated: number): Float64Array {
  const values = new Float64Array(differences.files).fill(stated);
  return difference ? values.map((_, file) => differences.valueIn(file, difference)) : values;
}

/**
 * A row's random sides become its right-hand side. That keeps the width of a range, so where the width is random too,
 * the row is set equal to a new column, whose bounds are the two sides.
 */
function addRandomSides(draft: Draft, differences: Differences, i: number, columnNames: ReadonlySet<string>): void {
  const [below, above] = [differences.find("row-lower", i, 0), differences.find("row-upper", i, 0)];
  if (!below && !above) return;
  const row = draft.rows[i];
  const [lower, upper] = [valuesOf(differences, below, row.lower), valuesOf(differences, above, row.upper)];
  const sameWidth = (low: number, file: number): boolean =>
    Number.isFinite(upper[file] - low) &&
    Math.abs(upper[file] - low - (row.upper - row.lower)) <= 1e-14 * (Math.abs(low) + Math.abs(upper[file]));
  const asRhs = (difference: Difference): void => void draft.variables.push({ name: `rhs:${row.name}`, difference });
  row.random = true;
  if (below && upper.every((side) => side === Infinity)) {
    row.rhs = row.lower = lower.find(Number.isFinite) ?? 0;
    asRhs(below);
  } else if (above && lower.every((side) => side === -Infinity)) {
    row.rhs = row.upper = upper.find(Number.isFinite) ?? 0;
    asRhs(above);
  } else if (below && above && lower.every(sameWidth)) {
    asRhs(row.rhs === row.upper ? above : below);
  } else {
    const name = unusedName(`${row.name}_range`, columnNames);
    const column = draft.columns.push({ name, cost: 0, lower: row.lower, upper: row.upper, integer: false }) - 1;
    draft.entries.set(column, [[i, -1]]);
    row.rhs = row.lower = row.upper = 0;
    if (below) draft.variables.push({ name: `lower:${name}`, difference: below });
    if (above) draft.variables.push({ name: `upper:${name}`, difference: above });
  }
}

/** A first-stage column keeps the loosest of its bounds, and each outcome's own bound becomes a second-stage row. */
function addBoundRow(draft: Draft, differences: Differences, difference: Difference, taken: ReadonlySet<string>): void {
  const { part, column, stated } = difference;
  const values = valuesOf(differences, difference, stated);
  const loosest = values.reduce((a, b) => (part === "lower" ? Math.min(a, b) : Math.max(a, b)));
  draft.columns[column] = { ...draft.columns[column], [part]: loosest };
  const name = unusedName(`${draft.columns[column].name}_${part}`, taken);
  const rhs = values.find(Number.isFinite) ?? 0;
  const row = draft.rows.push({ name, lower: -Infinity, upper: Infinity, [part]: rhs, rhs, random: true }) - 1;
  draft.entries.set(column, [...(draft.entries.get(column) ?? []), [row, 1]]);
  draft.variables.push({ name: `rhs:${name}`, difference });
}

function modelOf({ sense, offset, matrix }: LinearModel, { columns, rows, entries }: Draft): LinearModel {
  const [starts, entryRows, values]: number[][] = [[0], [], []];
  for (const j of columns.keys()) {
    const [begin, end] = j + 1 < matrix.starts.length ? [matrix.starts[j], matrix.starts[j + 1]] : [0, 0];
    for (let e = begin; e < end; e++) {
      entryRows.push(matrix.rows[e]);
      values.push(matrix.values[e]);
    }
    for (const [row, value] of entries.get(j) ?? []) {
      entryRows.push(row);
      values.push(value);
    }
    starts.push(values.length);
  }
  return {
    sense,
    offset,
    columns: {
      names: columns.map(({ name }) => name),
      cost: Float64Array.from(columns, ({ cost }) => cost),
      lower: Float64Array.from(columns, ({ lower }) => lower),
      upper: Float64Array.from(columns, ({ upper }) => upper),
      integer: Uint8Array.from(columns, ({ integer }) => Number(integer)),
    },
    rows: {
      names: rows.map(({ name }) => name),
      lower: Float64Array.from(rows, ({ lower }) => lower),
      upper: Float64Array.from(rows, ({ upper }) => upper),
      rhs: Float64Array.from(rows, ({ rhs }) => rhs),
    },
    matrix: { starts: Int32Array.from(starts), rows: Int32Array.from(entryRows), values: Float64Array.from(values) },
  };
}

/** A row is first-stage if it holds only first-stage columns and nothing in it is random. */
export function problemOf(
  differences: Differences,
  firstStage: ReadonlySet<number>,
): { problem: LinearProblem; variables: readonly Variable[]; warnings: string[] } {
  const { first, columns } = differences.structure;
  const { names, lower, upper, rhs } = first.rows;
  const rows = names.map((name, i) => ({ name, lower: lower[i], upper: upper[i], rhs: rhs[i], random: false }));
  const draft: Draft = { columns: [...columns], rows, entries: new Map(), variables: [] };
  const [rowNames, columnNames] = [new Set(names), new Set(columns.map(({ name }) => name))];
  for (const i of names.keys()) addRandomSides(draft, differences, i, columnNames);

  const limited = new Set<string>();
  for (const difference of differences.all.toSorted((a, b) => a.column - b.column || a.row - b.row)) {
    const { part, row, column } = difference;
    const { name } = columns[column];
    if (part === "row-lower" || part === "row-upper") continue;
    if (part === "offset") draft.variables.push({ name: part, difference });
    else if (part === "coef") {
      rows[row].random = true;
      draft.variables.push({ name: `coef:${names[row]}:${name}`, difference });
    } else if (part !== "cost" && firstStage.has(column)) {
      addBoundRow(draft, differences, difference, rowNames);
      limited.add(name);
    } else draft.variables.push({ name: `${part}:${name}`, difference });
  }

  const model = modelOf(first, draft);
  const { starts, rows: entryRows } = model.matrix;
  const firstStageColumns = Uint8Array.from(draft.columns, (_, j) => Number(firstStage.has(j)));
  const firstStageRows = Uint8Array.from(rows, ({ random }) => Number(!random));
  firstStageColumns.forEach((flag, j) => {
    if (!flag) for (const i of entryRows.subarray(starts[j], starts[j + 1])) firstStageRows[i] = 0;
  });
  const warning = `The bounds of some first-stage columns differ, and a decision must meet those of every file: ${listed(limited)}.`;
  return {
    problem: { type: "linear", model, firstStageColumns, firstStageRows },
    variables: draft.variables,
    warnings: limited.size > 0 ? [warning] : [],
  };
}
