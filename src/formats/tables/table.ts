import { UserError } from "../../task/errors.ts";
import { firstFew } from "../first-few.ts";
import { findBlock, tagColumns } from "./csv/block.ts";
import { belowComments } from "./csv/comments.ts";
import { type DecimalMark, isValue, numberWith, truthValue } from "./csv/cells.ts";
import { BLANKS, detectDelimiter, OPENING_LINES } from "./csv/delimiter.ts";
import type { TableFile } from "./convert/table-file.ts";
import { type Aliases, findColumn, findHeader, missingColumn } from "./csv/header.ts";
import { decimalMarks, type NumberRules } from "./csv/decimal-marks.ts";
import { type Excerpt, readRows, type Row } from "./csv/records.ts";
import { requireRoomForRows, requireRoomToOpen } from "./csv/size.ts";
import { readText } from "../text.ts";

/** The columns that a reader knows: `{ required: { origin: ["from"] }, optional: { id: [] } }`. */
export interface Layout<Required extends string, Optional extends string> {
  readonly required?: Aliases<Required>;
  readonly optional?: Aliases<Optional>;
}

/** Most cells: numbers that mean the same in every locale. Three decimals may be a group of thousands. */
const PLAIN_NUMBER = /^(?!-?[1-9]\d{0,2}\.\d{3}$)-?\d{1,20}(?:\.\d+)?$/;

const WIDE_ROW_HINTS = new Map([
  [",", "Put quotes round a cell that holds a comma, or write 1,5 as 1.5"],
  [BLANKS, "Put quotes round a cell that holds a space"],
]);

/** A user's CSV file. Cells are text until they are asked for as something else, and every error names its cell. */
export class InputTable<Required extends string = never, Optional extends string = never> {
  readonly file: string;
  /** The row just above the header, which is a title or part of the header. */
  readonly above: Row | undefined;
  /** What was left out, or read in a way that may not be meant. */
  readonly warnings: string[] = [];
  #header: Row;
  #rows: readonly Row[];
  readonly #delimiter: string;
  readonly #aliases: ReadonlyMap<string, readonly string[]>;
  readonly #rules: NumberRules | undefined;
  readonly #doubted = new Set<number>();
  #marks?: ReturnType<typeof decimalMarks>;

  /** A stage that has `decimalMarkOption` passes `rules`. */
  constructor(source: TableFile, { required, optional }: Layout<Required, Optional> = {}, rules?: NumberRules) {
    const file = (this.file = source.name);
    const whole = readText(source);
    requireRoomToOpen(file, whole);
    const { text, firstLine } = belowComments(whole);
    const delimiter = (this.#delimiter = source.delimiter ?? detectDelimiter(text));
    this.#rules = rules;
    this.#aliases = new Map(Object.entries<readonly string[]>({ ...required, ...optional }));
    for (const note of source.notes ?? []) this.warn(note);

    const excerpt = { file, text, firstLine, delimiter };
    const opening = readRows(excerpt, OPENING_LINES);
    if (opening.length === 0) throw new UserError({ place: { file }, reason: "the file is empty" });
    const known = [...this.#aliases.keys()].map((name) => this.#names(name));
    const likely = findHeader(opening, known);
    requireRoomForRows(fromLine(excerpt, likely.line), likely.cells.length);
    const block = rules?.alike ? this.#block(readRows(excerpt)) : readRows(excerpt);
    const header = findHeader(block.slice(0, OPENING_LINES), known);
    const below = block.slice(block.indexOf(header) + 1);
    const rows = rules?.alike ? this.#withoutRepeats(header, below) : below;
    const tags = rules?.alike ? tagColumns(header, rows) : 0;
    const untagged = (row: Row): Row => (tags > 0 ? { ...row, cells: row.cells.slice(tags) } : row);

    this.above = block.find((row) => row.line === header.line - 1);
    const rowNames = hasRowNames(fromLine(excerpt, header.line), header, rows);
    this.#header = rowNames ? { ...header, cells: ["", ...header.cells] } : untagged(header);
    this.#rows = rows.map(untagged);
    for (const name of Object.keys(required ?? {})) this.#requiredColumn(name);
    for (const row of this.#rows) this.#checkWidth(row);
  }

  /** As written, but trimmed. An unnamed column has "". */
  get header(): Row {
    return this.#header;
  }

  get rows(): readonly Row[] {
    return this.#rows;
  }

  /** For a reader that finds the header to take several rows. The columns stay where they are. */
  reshape(header: Row, rows: readonly Row[]): void {
    [this.#header, this.#rows] = [header, rows];
  }

  warn(text: string): void {
    this.warnings.push(`In ${this.file}, ${text}.`);
  }

  /** Only a table of figures shows where it starts and ends. In any other, a note looks like a row. */
  #block(all: readonly Row[]): readonly Row[] {
    const { rows, above, below } = findBlock(all);
    for (const [side, others] of Object.entries({ above, below })) {
      if (others.length === 0) continue;
      const [first, last] = [others[0], others[others.length - 1]];
      const start = `"${first.cells.filter(Boolean).join(", ").slice(0, 40)}"`;
      const lines =
        first === last ? `line ${first.line} (${start}) is` : `lines ${first.line} (${start}) to ${last.line} are`;
      this.warn(`${lines} ${side} the table, and left out`);
    }
    return rows;
  }

  /** Files that were joined end to end repeat their comments and their header. */
  #withoutRepeats({ cells: names }: Row, rows: readonly Row[]): readonly Row[] {
    const named = names.some((name) => name !== "" && !isValue(name));
    const isText = ({ cells }: Row): boolean =>
      (cells[0].startsWith("# ") && !cells.some(isValue)) || (named && names.every((name, c) => cells[c] === name));
    const repeats = new Set(rows.filter(isText));
    if (repeats.size === 0) return rows;
    const lines = [...repeats].map(({ line }) => `line ${line}`);
    this.warn(`comments and repeated headers are left out: ${firstFew(lines, 5)}`);
    return rows.filter((row) => !repeats.has(row));
  }

  #names(name: string): string[] {
    return [name, ...(this.#aliases.get(name) ?? [])];
  }

  #requiredColumn(name: string): number {
    const column = findColumn(this.file, this.header, this.#names(name));
    if (column === undefined) throw missingColumn(this.file, this.header, this.#names(name));
    return column;
  }

  #checkWidth({ line, cells }: Row): void {
    const width = this.header.cells.length;
    if (cells.length <= width || cells.slice(width).every((cell) => cell === "")) return;
    const hint = WIDE_ROW_HINTS.get(this.#delimiter);
    const nameless = 2 * this.rows.filter((row) => row.cells.length > width + 1).length > this.rows.length;
    throw new UserError({
      place: { file: this.file, line },
      reason: `this row has ${cells.length} cells, but the header on line ${this.header.line} has ${width}`,
      hint: nameless ? ["Add a header that names each column", hint ?? []].flat().join(". ") : hint,
    });
  }

  /** Where a required column is. Look it up once, outside the loop over rows. */
  column(name: Required): number {
    return this.#requiredColumn(name);
  }

  optionalColumn(name: Optional): number | undefined {
    return findColumn(this.file, this.header, this.#names(name));
  }

  /** An error at a cell, or at the whole row. */
  error(row: Row, column: number | undefined, reason: string, hint?: string): UserError {
    const name = column === undefined ? undefined : this.header.cells[column] || column + 1;
    return new UserError({ place: { file: this.file, line: row.line, column: name }, reason, hint });
  }

  isEmpty(row: Row, column: number): boolean {
    return !row.cells[column];
  }

  /** A cell that must hold something. */
  text(row: Row, column: number): string {
    if (this.isEmpty(row, column)) throw this.error(row, column, "this cell is empty");
    return row.cells[column];
  }

  /** A finite number, with either decimal mark. A percentage is a fraction, and true or yes is 1. */
  number(row: Row, column: number): number {
    const value = this.numberOrNaN(row, column);
    if (!Number.isNaN(value)) return value;
    const cell = this.text(row, column);
    const [point, comma] = [numberWith(".", cell), numberWith(",", cell)];
    if (point === undefined && comma === undefined) throw this.error(row, column, `"${cell}" is not a number`);
    if (!Number.isFinite(point ?? comma)) throw this.error(row, column, `${cell} is too large a number`);
    const [fraction, whole] = cell.includes(".") ? [point, comma] : [comma, point];
    const hint = this.#rules
      ? `Set "decimal-mark: point" to read it as ${point}, or "decimal-mark: comma" to read it as ${comma}`
      : "Write it with a fourth decimal, or without the mark between thousands";
    throw this.error(row, column, `"${cell}" could be ${fraction} or ${whole}`, hint);
  }

  /** As `number`, but NaN where that would fail. */
  numberOrNaN(row: Row, column: number): number {
    const cell = row.cells[column] ?? "";
    // Adding 0 turns -0 into 0, so that equal values have equal bytes.
    if (PLAIN_NUMBER.test(cell)) return Number(cell) + 0;
    const value = this.#decimal(row, column, cell) ?? truthValue(cell) ?? NaN;
    return Number.isFinite(value) ? value : NaN;
  }

  #decimal(row: Row, column: number, cell: string): number | undefined {
    const [point, comma] = [numberWith(".", cell), numberWith(",", cell)];
    if (point === undefined || comma === undefined || point === comma) return point ?? comma;
    this.#marks ??= decimalMarks(this.rows, this.header.cells.length, this.#delimiter, this.#rules ?? {});
    const written: DecimalMark = cell.includes(".") ? "." : ",";
    const { mark, doubtful } = this.#marks(column, written);
    if (mark === undefined) return undefined;
    const [value, other, name] = mark === "." ? [point, comma, "comma"] : [comma, point, "point"];
    if (doubtful && !this.#doubted.has(column)) {
      this.#doubted.add(column);
      const place = `on line ${row.line} of column "${this.header.cells[column]}"`;
      this.warn(`"${cell}" ${place} is read as ${value}. If it is ${other}, set "decimal-mark: ${name}"`);
    }
    return value;
  }
}

function fromLine(excerpt: Excerpt, line: number): Excerpt {
  const skipped = excerpt.text.split("\n", line - excerpt.firstLine).reduce((sum, above) => sum + above.length + 1, 0);
  return { ...excerpt, text: excerpt.text.slice(skipped), firstLine: line };
}

/** R's `write.table` starts each row with its name, quoted or a number, and leaves that column out of the header. */
function hasRowNames({ text, delimiter }: Excerpt, header: Row, rows: readonly Row[]): boolean {
  const wider = ({ cells }: Row): boolean => cells.length === header.cells.length + 1 && cells.at(-1) !== "";
  if (rows.length === 0 || !rows.every(wider)) return false;
  const counted = [0, 1].some((first) => rows.every(({ cells }, n) => cells[0] === `${first + n}`));
  return /^".*\n"/.test(text) || (delimiter === BLANKS && counted);
}

/** Returns a check that refuses a key on any row but the first that has it. */
export function onceEach(table: InputTable<string, string>, column: number): (row: Row, key: string) => void {
  const lines = new Map<string, number>();
  return (row, key) => {
    const earlier = lines.get(key);
    if (earlier !== undefined) throw table.error(row, column, `"${key}" is already on line ${earlier}`);
    lines.set(key, row.line);
  };
}
