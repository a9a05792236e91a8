// Writes free MPS, lined up in the columns of fixed MPS where the names are short enough.
import { UserError } from "../../task/errors.ts";
import type { LinearProgram } from "../../solver/program.ts";
import type { Labels } from "./labels.ts";

const MOST_BYTES = 2 ** 30;

export function tooLarge(what: string): UserError {
  return new UserError({
    reason: `${what} is too large to export`,
    hint: "Export fewer outcomes: put a `sample` or `cluster` stage in `needs`",
  });
}

/** A large model has more text than one string can hold. */
export function fileOf(lines: Iterable<string>): Uint8Array {
  const chunks: Uint8Array[] = [];
  let [text, size] = ["", 0];
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < 65_536) continue;
    if ((size += text.length) > MOST_BYTES) throw tooLarge("A file of over 1 GB");
    chunks.push(Buffer.from(text));
    text = "";
  }
  return Buffer.concat([...chunks, Buffer.from(text)]);
}

/** A number gets the fewest digits that read back exactly. */
export function card(code: string, ...fields: readonly (string | number)[]): string {
  const texts = fields.map((field) =>
    typeof field === "number" && Math.abs(field) === Infinity ? `${Math.sign(field)}e30` : String(field),
  );
  return ` ${code.padEnd(2)} ${texts.map((text, n) => text.padEnd(n === 2 ? 13 : 8)).join("  ")}`.trimEnd();
}

/** A row with no finite side is an L row with an infinite right-hand side, since readers drop N rows. */
export function rowType(lower: number, upper: number, fromAbove: boolean): "E" | "L" | "G" {
  if (lower === upper) return "E";
  return lower === -Infinity || (fromAbove && upper < Infinity) ? "L" : "G";
}

function* columnCards({ columns, matrix }: LinearProgram, labels: Labels): Generator<string> {
  for (const [j, name] of labels.columns.entries()) {
    const [begin, end] = [matrix.starts[j], matrix.starts[j + 1]];
    if (columns.integer[j] && !columns.integer[j - 1]) yield card("", "MARKER", "'MARKER'", "", "'INTORG'");
    // A column exists only by having an entry.
    if (columns.cost[j] !== 0 || begin === end) yield card("", name, "OBJ", columns.cost[j]);
    for (let e = begin; e < end; e++) yield card("", name, labels.rows[matrix.rows[e]], matrix.values[e]);
    if (columns.integer[j] && !columns.integer[j + 1]) yield card("", "MARKER", "'MARKER'", "", "'INTEND'");
  }
}

/** Readers disagree on an integer with no upper bound, and on a lone negative one, so neither is left to a default. */
function* boundCards({ columns }: LinearProgram, labels: Labels): Generator<string> {
  for (const [j, name] of labels.columns.entries()) {
    const [lower, upper] = [columns.lower[j], columns.upper[j]];
    if (lower === upper) yield card("FX", "BND", name, lower);
    else if (lower === -Infinity && upper === Infinity) yield card("FR", "BND", name);
    else {
      if (lower === -Infinity) yield card("MI", "BND", name);
      else if (lower !== 0 || upper < 0) yield card("LO", "BND", name, lower);
      if (upper < Infinity) yield card("UP", "BND", name, upper);
      else if (columns.integer[j]) yield card("PL", "BND", name);
    }
  }
}

export function* mpsLines(program: LinearProgram, labels: Labels): Generator<string> {
  const { lower, upper } = program.rows;
  const crossed = labels.rows.find((_, i) => lower[i] > upper[i]);
  if (crossed !== undefined) {
    throw new UserError({ reason: `Row "${crossed}" has its lower bound above its upper one, which MPS cannot state` });
  }
  const types = labels.fromAbove.map((fromAbove, i) => rowType(lower[i], upper[i], fromAbove));
  yield "NAME          FEWCAST";
  if (program.sense === "maximise") yield* ["OBJSENSE", "    MAX"];
  yield* ["ROWS", card("N", "OBJ")];
  for (const [i, name] of labels.rows.entries()) yield card(types[i], name);
  yield "COLUMNS";
  yield* columnCards(program, labels);
  yield "RHS";
  if (program.offset !== 0) yield card("", "RHS", "OBJ", -program.offset);
  for (const [i, name] of labels.rows.entries()) {
    const rhs = types[i] === "L" ? upper[i] : lower[i];
    if (rhs !== 0) yield card("", "RHS", name, rhs);
  }
  const ranged = [...types.keys()].filter((i) => types[i] !== "E" && Number.isFinite(upper[i] - lower[i]));
  if (ranged.length > 0) yield "RANGES";
  for (const i of ranged) yield card("", "RNG", labels.rows[i], upper[i] - lower[i]);
  yield "BOUNDS";
  yield* boundCards(program, labels);
  yield "ENDATA";
}
