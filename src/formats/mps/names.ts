import { suggest } from "../../task/suggest.ts";
import { type Card, fail } from "./cards.ts";

/** What `rowAt` gives for the objective, and for any other N row. Constraints count from 0. */
export const OBJECTIVE = -1;
export const FREE_ROW = -2;

/** The index of each row and column of a model, by its name in the file. */
export interface Names {
  readonly rows: ReadonlyMap<string, number>;
  readonly columns: ReadonlyMap<string, number>;
}

function indexAt(index: ReadonlyMap<string, number>, what: string, card: Card, field: number): number {
  const name = card.fields[field];
  return index.get(name) ?? fail(card, `the model has no ${what} "${name}"`, suggest(name, [...index.keys()]));
}

export function rowAt({ rows }: Pick<Names, "rows">, card: Card, field: number): number {
  return indexAt(rows, "row", card, field);
}

export function columnAt({ columns }: Pick<Names, "columns">, card: Card, field: number): number {
  return indexAt(columns, "column", card, field);
}
