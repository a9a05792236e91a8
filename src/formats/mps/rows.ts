// The ROWS, RHS and RANGES sections.
import type { LinearModel } from "../../model/linear/model.ts";
import { type Card, expectFields, fail, finiteAt, listed, numberAt } from "./cards.ts";
import { FREE_ROW, OBJECTIVE, rowAt } from "./names.ts";

interface DeclaredRows {
  readonly rows: ReadonlyMap<string, number>;
  readonly constraints: readonly { readonly name: string; readonly type: string }[];
  /** For every row, N rows too: how many constraints come before it. */
  readonly positions: ReadonlyMap<string, number>;
}

/** The objective is the N row that `named` names, or else the first. */
export function readRows(cards: readonly Card[], named: Card | undefined, warnings: string[]): DeclaredRows {
  const rows = new Map<string, number>();
  const positions = new Map<string, number>();
  const constraints: { name: string; type: string }[] = [];
  const free: string[] = [];
  for (const card of cards) {
    const [type, name] = [card.fields[0].toUpperCase(), card.fields[1]];
    if (type === "N" && card.fields.length === 6) fail(card, "multiple objectives are not supported");
    expectFields(card, [2], "a row's type and name");
    if (!["N", "L", "G", "E"].includes(type)) fail(card, `unknown row type "${type}"`, "Expected N, L, G or E");
    if (rows.has(name)) fail(card, `row "${name}" is declared twice`);
    positions.set(name, constraints.length);
    rows.set(name, type === "N" ? FREE_ROW : constraints.length);
    if (type === "N") free.push(name);
    else constraints.push({ name, type });
  }
  if (named && rowAt({ rows }, named, 0) !== FREE_ROW) fail(named, "the objective must be a row of type N");
  const objective = named?.fields[0] ?? free.at(0);
  if (objective === undefined) warnings.push("The model has no N row, so its objective is 0.");
  else rows.set(objective, OBJECTIVE);
  const extra = free.filter((name) => name !== objective);
  if (extra.length > 0) warnings.push(`The objective is "${objective}". Other N rows are left out: ${listed(extra)}.`);
  return { rows, constraints, positions };
}

/** One value a row, from the first set of a RHS or RANGES section. */
interface RowValues {
  readonly values: ReadonlyMap<number, number>;
  /** The line that gave each value. */
  readonly cards: ReadonlyMap<number, Card>;
  /** The names of all the sets, in upper case, starting with the one that is used. A set with no name is "". */
  readonly sets: readonly string[];
}

export function readRowValues(
  section: "RHS" | "RANGES",
  cards: readonly Card[],
  declared: DeclaredRows,
  warnings: string[],
): RowValues {
  const values = new Map<number, number>();
  const givenAt = new Map<number, Card>();
  const sets: string[] = [];
  for (const card of cards) {
    expectFields(card, [2, 3, 4, 5], "a set's name, then one or two rows with their values");
    const start = card.fields.length % 2;
    // A blank name continues the set above.
    const set = start === 1 ? card.fields[0].toUpperCase() : (sets.at(-1) ?? "");
    if (!sets.includes(set)) sets.push(set);
    for (let field = start; field < card.fields.length; field += 2) {
      const row = rowAt(declared, card, field);
      const value = (row === OBJECTIVE ? finiteAt : numberAt)(card, field + 1);
      if (set !== sets[0] || row === FREE_ROW) continue;
      if (row === OBJECTIVE && section === "RANGES") fail(card, "the objective cannot have a range");
      if ((values.get(row) ?? value) !== value) fail(card, `row "${card.fields[field]}" has two values in ${section}`);
      values.set(row, value);
      givenAt.set(row, card);
    }
  }
  if (sets.length > 1) {
    warnings.push(`Only the first ${section} set, "${sets[0]}", is used. Left out: ${listed(sets.slice(1))}.`);
  }
  return { values, cards: givenAt, sets };
}

function sides(type: string, rhs: number, range: number | undefined): [number, number] {
  if (range === undefined) return [type === "L" ? -Infinity : rhs, type === "G" ? Infinity : rhs];
  const below = type === "L" || (type === "E" && range < 0);
  if (!Number.isFinite(range)) return below ? [-Infinity, rhs] : [rhs, Infinity];
  return below ? [rhs - Math.abs(range), rhs] : [rhs, rhs + Math.abs(range)];
}

export function buildRows({ constraints }: DeclaredRows, rhs: RowValues, ranges: RowValues): LinearModel["rows"] {
  const values = Float64Array.from(constraints, (_, row) => rhs.values.get(row) ?? 0);
  const bounds = constraints.map(({ type }, row) => sides(type, values[row], ranges.values.get(row)));
  for (const [row, card] of rhs.cards) {
    if (row === OBJECTIVE || (bounds[row][0] < Infinity && bounds[row][1] > -Infinity)) continue;
    fail(card, `no finite value meets the right-hand side of row "${constraints[row].name}"`);
  }
  return {
    names: constraints.map(({ name }) => name),
    lower: Float64Array.from(bounds, ([lower]) => lower),
    upper: Float64Array.from(bounds, ([, upper]) => upper),
    rhs: values,
  };
}
