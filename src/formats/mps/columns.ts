// The COLUMNS section.
import type { LinearModel } from "../../model/linear/model.ts";
import { type Card, expectFields, fail, finiteAt, unquoted } from "./cards.ts";
import { FREE_ROW, type Names, OBJECTIVE, rowAt } from "./names.ts";

export interface Column {
  readonly name: string;
  /** By row, with the cost at `OBJECTIVE`. */
  readonly entries: Map<number, number>;
  integer: boolean;
}

/** Whether the columns after this marker are integers. */
function opensIntegers(card: Card): boolean {
  const kind = unquoted(card.fields[card.fields.length - 1]).toUpperCase();
  if (kind.startsWith("SOS")) fail(card, "special ordered sets (SOS) are not supported");
  if (kind !== "INTORG" && kind !== "INTEND") fail(card, `unknown marker "${kind}"`, "Expected INTORG or INTEND");
  return kind === "INTORG";
}

function isMarker({ fields }: Card, { rows }: Pick<Names, "rows">): boolean {
  const word = fields.at(-2) ?? "";
  return !rows.has(word) && unquoted(word).toUpperCase() === "MARKER";
}

/** Columns in the order of their first entries. A column's entries need not be together. */
export function readColumns(cards: readonly Card[], names: Pick<Names, "rows">): Column[] {
  const columns = new Map<string, Column>();
  let integer = false;
  for (const card of cards) {
    if (isMarker(card, names)) {
      integer = opensIntegers(card);
      continue;
    }
    expectFields(card, [3, 5], "a column, then one or two rows with their values");
    const [name] = card.fields;
    const column = columns.get(name) ?? { name, entries: new Map<number, number>(), integer };
    columns.set(name, column);
    column.integer ||= integer;
    for (let field = 1; field < card.fields.length; field += 2) {
      const row = rowAt(names, card, field);
      const value = finiteAt(card, field + 1);
      if (column.entries.has(row)) fail(card, `column "${name}" has two entries in row "${card.fields[field]}"`);
      if (row !== FREE_ROW) column.entries.set(row, value);
    }
  }
  return [...columns.values()];
}

export function buildMatrix(columns: readonly Column[]): LinearModel["matrix"] {
  const byColumn = columns.map(({ entries }) =>
    [...entries].filter(([row, value]) => row !== OBJECTIVE && value !== 0).sort(([a], [b]) => a - b),
  );
  const starts = new Int32Array(columns.length + 1);
  for (const [j, entries] of byColumn.entries()) starts[j + 1] = starts[j] + entries.length;
  const all = byColumn.flat();
  return { starts, rows: Int32Array.from(all, ([row]) => row), values: Float64Array.from(all, ([, value]) => value) };
}
