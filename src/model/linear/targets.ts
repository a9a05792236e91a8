// Reads the name of one of a model's numbers, such as `rhs:ROW`.
import type { LinearModel } from "./model.ts";
import { NameIndex } from "./patterns.ts";

/** What an outcome's variable replaces, by the model's own numbering. It has -1 for a row or column that it lacks. */
export interface Target {
  readonly part: "rhs" | "cost" | "lower" | "upper" | "coef" | "offset";
  readonly row: number;
  readonly column: number;
}

export interface Names {
  readonly rows: NameIndex;
  readonly columns: NameIndex;
}

export const COLUMN_PARTS = ["cost", "lower", "upper"] as const;

const indices = new WeakMap<readonly string[], NameIndex>();

function indexOf(names: readonly string[]): NameIndex {
  const index = indices.get(names) ?? new NameIndex(names);
  indices.set(names, index);
  return index;
}

export const namesOf = ({ rows, columns }: LinearModel): Names => ({
  rows: indexOf(rows.names),
  columns: indexOf(columns.names),
});

/** One way to read a target: its part, and the name or pattern of its row and of its column, where it has one. */
export interface Reading {
  readonly part: Target["part"];
  readonly row?: string;
  readonly column?: string;
}

/** Names may hold colons themselves, so `coef:ROW:COLUMN` can have several readings. */
export function readingsOf(target: string): Reading[] {
  if (target === "offset") return [{ part: "offset" }];
  const colon = target.indexOf(":");
  const [prefix, rest] = [target.slice(0, Math.max(0, colon)), target.slice(colon + 1)];
  if (prefix === "rhs") return [{ part: prefix, row: rest }];
  const part = COLUMN_PARTS.find((name) => name === prefix);
  if (part) return [{ part, column: rest }];
  const readings: Reading[] = [];
  for (let cut = rest.indexOf(":"); prefix === "coef" && cut >= 0; cut = rest.indexOf(":", cut + 1)) {
    readings.push({ part: prefix, row: rest.slice(0, cut), column: rest.slice(cut + 1) });
  }
  return readings;
}

export function exactTarget({ rows, columns }: Names, target: string): Target | undefined {
  for (const reading of readingsOf(target)) {
    const row = reading.row === undefined ? -1 : rows.position(reading.row);
    if (row === undefined) continue;
    const column = reading.column === undefined ? -1 : columns.position(reading.column);
    if (column !== undefined) return { part: reading.part, row, column };
  }
  return undefined;
}

export function targetName({ rows, columns }: Names, { part, row, column }: Target): string {
  return `${part}${row < 0 ? "" : `:${rows.names[row]}`}${column < 0 ? "" : `:${columns.names[column]}`}`;
}

/** Where an entry is in a matrix whose columns have rising rows, or -1 if it has none there. */
export function entryAt({ starts, rows }: LinearModel["matrix"], row: number, column: number): number {
  for (let low = starts[column], high = starts[column + 1]; low < high;) {
    const middle = (low + high) >> 1;
    if (rows[middle] === row) return middle;
    if (rows[middle] < row) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** The number that the model itself has at a target. A coefficient that it lacks is 0. */
export function statedValue({ offset, rows, columns, matrix }: LinearModel, { part, row, column }: Target): number {
  if (part === "offset") return offset;
  if (part === "rhs") return rows.rhs[row];
  if (part !== "coef") return columns[part][column];
  const entry = entryAt(matrix, row, column);
  return entry < 0 ? 0 : matrix.values[entry];
}
