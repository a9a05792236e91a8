// A model whose columns have their steps, from its names or from the coordinates of the library that made it.
import type { LinearModel } from "../../../model/linear/model.ts";
import type { RowMatrix } from "../../../solver/rows.ts";

/** For each column or row: its family's position in `names`, and -1 if it has no step. */
export interface Grouping {
  readonly names: readonly string[];
  readonly family: Int32Array;
}

export interface Indexed {
  readonly labels: readonly string[];
  readonly times?: Float64Array;
  readonly lengths?: Float64Array;
  readonly breaks: readonly number[];
  readonly columns: Grouping & { readonly step: Int32Array };
  /** A row takes its step from its columns, so this only tells families apart. */
  readonly rows: Grouping;
}

export interface Matrix {
  readonly model: LinearModel;
  readonly byRow: RowMatrix;
}

export const noMembers = (count: number): Int32Array => new Int32Array(count).fill(-1);

export const isEquation = ({ rows }: LinearModel, i: number): boolean => rows.lower[i] === rows.upper[i];

/** Rows of different senses cannot be averaged. */
export const senseOf = ({ rows }: LinearModel, i: number): number =>
  rows.lower[i] === rows.upper[i] ? 0 : 1 + Number(rows.lower[i] > -Infinity) + 2 * Number(rows.upper[i] < Infinity);

export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
