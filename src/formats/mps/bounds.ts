// The BOUNDS section, and the defaults for what it leaves unsaid.
import { suggest } from "../../task/suggest.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { type Card, expectFields, fail, listed, numberAt } from "./cards.ts";
import type { Column } from "./columns.ts";
import { columnAt, type Names } from "./names.ts";

interface Bounds {
  readonly lower?: number;
  readonly upper?: number;
  readonly integer?: boolean;
}

const WITH_VALUE = new Map<string, (value: number) => Bounds>([
  ["LO", (lower) => ({ lower })],
  ["UP", (upper) => ({ upper })],
  ["FX", (value) => ({ lower: value, upper: value })],
  ["LI", (lower) => ({ lower, integer: true })],
  ["UI", (upper) => ({ upper, integer: true })],
]);

const WITHOUT_VALUE = new Map<string, Bounds>([
  ["FR", { lower: -Infinity, upper: Infinity }],
  ["MI", { lower: -Infinity }],
  ["PL", { upper: Infinity }],
  ["BV", { lower: 0, upper: 1, integer: true }],
]);

export const BOUND_TYPES: readonly string[] = [...WITH_VALUE.keys(), ...WITHOUT_VALUE.keys()];

function readBound(card: Card, names: Names): { set?: string; column: number; bounds: Bounds } {
  const { fields } = card;
  const type = fields[0].toUpperCase();
  if (type === "SC" || type === "SI") fail(card, `semi-continuous columns are not supported (bound type ${type})`);
  const fromValue = WITH_VALUE.get(type);
  expectFields(card, fromValue ? [3, 4] : [2, 3, 4], "a bound's type, set, column and value");
  // The set's name is optional, and some writers put a value after a type that needs none.
  const named = fields.length === 4 || (fields.length === 3 && !fromValue && !isColumnAndValue(fields, names));
  const column = columnAt(names, card, named ? 2 : 1);
  const value = fields.length > (named ? 3 : 2) ? numberAt(card, fields.length - 1) : NaN;
  const bounds = fromValue?.(value) ?? WITHOUT_VALUE.get(type);
  if (!bounds) fail(card, `unknown bound type "${fields[0]}"`, suggest(type, BOUND_TYPES));
  if (bounds.lower === Infinity || bounds.upper === -Infinity) fail(card, "no finite value meets this bound");
  return { set: named ? fields[1].toUpperCase() : undefined, column, bounds };
}

function isColumnAndValue(fields: readonly string[], { columns }: Names): boolean {
  return columns.has(fields[1]) && !columns.has(fields[2]);
}

/** Some writers name a new set on every line, so all sets are read. Where two give the same bound, the first wins. */
function statedBounds(cards: readonly Card[], names: Names, warnings: string[]): Map<number, Bounds> {
  const stated = new Map<number, Bounds & { set: string }>();
  const sets = new Set<string>();
  const leftOut: string[] = [];
  let set = "";
  for (const card of cards) {
    const { column, bounds, set: named } = readBound(card, names);
    sets.add((set = named ?? set));
    const before = stated.get(column) ?? { set };
    const repeated = before.set !== set && clashes(before, bounds);
    if (repeated) leftOut.push(card.fields.join(" "));
    stated.set(column, { ...before, ...(repeated ? {} : bounds), integer: before.integer ?? bounds.integer });
  }
  if (sets.size > 1) warnings.push(`BOUNDS has several sets, which are read as one: ${listed(sets)}.`);
  if (leftOut.length > 0) warnings.push(`Bounds that an earlier set already gave are left out: ${listed(leftOut)}.`);
  return stated;
}

function clashes(a: Bounds, b: Bounds): boolean {
  return (a.lower !== undefined && b.lower !== undefined) || (a.upper !== undefined && b.upper !== undefined);
}

export function readBounds(
  cards: readonly Card[],
  columns: readonly Column[],
  names: Names,
  warnings: string[],
): Pick<LinearModel["columns"], "lower" | "upper" | "integer"> {
  const stated = statedBounds(cards, names, warnings);
  const [lower, upper] = [new Float64Array(columns.length), new Float64Array(columns.length)];
  const integer = new Uint8Array(columns.length);
  const binary: string[] = [];
  const negative: string[] = [];
  for (const [j, column] of columns.entries()) {
    const bounds = stated.get(j);
    upper[j] = bounds?.upper ?? (column.integer && !bounds ? 1 : Infinity);
    lower[j] = bounds?.lower ?? (upper[j] < 0 ? -Infinity : 0);
    integer[j] = column.integer || bounds?.integer ? 1 : 0;
    if (column.integer && !bounds) binary.push(column.name);
    if (upper[j] < 0 && bounds?.lower === undefined) negative.push(column.name);
  }
  if (binary.length > 0) {
    warnings.push(`Integer columns with no bounds are read as binary: ${listed(binary)}. A PL bound lifts the limit.`);
  }
  if (negative.length > 0) {
    warnings.push(`Columns with only a negative upper bound are unbounded below: ${listed(negative)}.`);
  }
  return { lower, upper, integer };
}
