// The line format that MPS, time and stoch files share: section headings, each followed by lines of fields.
import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import { readText } from "../text.ts";
import type { SourceFile } from "../../task/task.ts";
import { withoutDollarComments } from "./comments.ts";

export interface Card {
  readonly file: string;
  readonly line: number;
  readonly fields: readonly string[];
}

export interface Section {
  /** In upper case. */
  readonly name: string;
  readonly heading: Card;
  readonly cards: Card[];
}

export interface Format {
  readonly sections: readonly string[];
  /** Sections that are known and not supported, each with what it holds, in the plural. */
  readonly refused: ReadonlyMap<string, string>;
  /** Whether such a section may stand with nothing in it, since some writers give every heading. */
  readonly allowsEmpty?: boolean;
}

export function fail({ file, line }: Card, reason: string, hint?: string): never {
  throw new UserError({ place: { file, line }, reason, hint });
}

export function expectFields(card: Card, counts: readonly number[], expected: string): void {
  if (!counts.includes(card.fields.length)) fail(card, `expected ${expected}, but found "${card.fields.join(" ")}"`);
}

export function unquoted(field: string): string {
  return field.replace(/^'(.*)'$|^"(.*)"$/, "$1$2");
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const FORTRAN = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:d([+-]?\d+)|([+-]\d{3}))$/i;

/** NaN if the text is not a number. As in HiGHS and CPLEX, 1e20 and beyond is infinite. */
export function parseNumber(text: string): number {
  let value = NaN;
  if (DECIMAL.test(text)) value = Number(text);
  else if (FORTRAN.test(text)) value = Number(text.replace(FORTRAN, "$1e$2$3"));
  else if (/^[+-]?inf(inity)?$/i.test(text)) value = text.startsWith("-") ? -Infinity : Infinity;
  // Adding 0 turns -0 into 0, so that equal values have equal bytes.
  return Math.abs(value) >= 1e20 ? value * Infinity : value + 0;
}

export function numberAt(card: Card, field: number): number {
  const value = parseNumber(card.fields[field]);
  return Number.isNaN(value) ? fail(card, `"${card.fields[field]}" is not a number`) : value;
}

export function finiteAt(card: Card, field: number): number {
  const value = numberAt(card, field);
  return Number.isFinite(value) ? value : fail(card, `this value must be finite, but it is ${card.fields[field]}`);
}

function freeFields(line: string): string[] {
  const fields = line.trim().split(/\s+/);
  const comment = fields.indexOf("$");
  return comment < 0 ? fields : fields.slice(0, comment);
}

// Fields start in columns 2, 5, 15, 25, 40 and 50. Only those that hold names may have spaces in them.
const FIXED = /^ (.{2}) (.{8}) {2}(.{8}) {2}(.{14}) (.{8}) {2}(.*)$/;

function fixedFields(line: string): string[] {
  const match = line.includes("\t") ? null : FIXED.exec(line.padEnd(49));
  if (!match) return freeFields(line);
  const [, code, first, second, value, third, rest] = match.map((field) => field.trim());
  return [code, first, second, ...freeFields(value), third, ...freeFields(rest)].filter((field) => field !== "");
}

/** Headings start in column 1, but some writers start data there too, such as `N obj` or `RHS row 5`. */
function isHeading([first, ...rest]: readonly string[], format: Format): boolean {
  const name = first.toUpperCase();
  if (rest.length >= 2 && ["RHS", "RANGES", "BOUNDS"].includes(name)) return false;
  if (format.sections.includes(name) || format.refused.has(name)) return true;
  return rest.length === 0 ? !/^(MAX|MIN)/.test(name) : rest.length === 1 && name.length > 2;
}

function openSection(heading: Card, format: Format): Section {
  const name = heading.fields[0].toUpperCase();
  if (format.sections.includes(name) || format.refused.has(name)) return { name, heading, cards: [] };
  return fail(heading, `unknown section "${heading.fields[0]}"`, suggest(name, [...format.sections, "ENDATA"]));
}

function expectSupported({ name, heading }: Section, format: Format): void {
  const holds = format.refused.get(name);
  if (holds) fail(heading, `${holds} are not supported (section ${name})`);
}

function splitSections(file: string, text: string, format: Format, split: (line: string) => string[]): Section[] {
  const sections: Section[] = [];
  let card: Card = { file, line: 1, fields: [] };
  let ended = false;
  for (const [index, line] of text.split("\n").entries()) {
    // Ctrl-Z ends a file from DOS.
    if (line.startsWith("*") || line.startsWith("\x1a")) continue;
    const fields = split(line);
    if (!fields[0] || fields[0] === "*") continue;
    card = { file, line: index + 1, fields };
    if (fields.length === 1 && fields[0].toUpperCase() === "ENDATA") {
      ended = true;
      continue;
    }
    const opened = /^\S/.test(line) && isHeading(fields, format) ? openSection(card, format) : undefined;
    const section = opened ?? sections.at(-1);
    // CPLEX puts quadratic terms after ENDATA and a second NAME. Reading on lets them be refused by name.
    const readsOn = format.refused.has(section?.name ?? "") || opened?.name === "NAME";
    if (ended && !readsOn) fail(card, "there is more data after ENDATA");
    if (!section)
      fail(card, `expected a section such as ${format.sections[0]} here`, "Section names start in column 1");
    if (!opened || !format.allowsEmpty) expectSupported(section, format);
    if (opened) sections.push(opened);
    else section.cards.push(card);
  }
  if (sections.length === 0) fail(card, "this file is empty");
  if (!ended) fail(card, "the file ends here without ENDATA", "It may have been cut short");
  return sections.filter(({ name }) => !format.refused.has(name));
}

/**
 * Gives `read` the file's sections with fields split at white space. If it finds a mistake, it gets them again split
 * by fixed columns, where names may hold spaces. Then both are tried with `$text` as a comment, since a name may
 * start with `$` too. If all fail, the reading that came furthest has the real mistake.
 */
export function readCards<T>(file: SourceFile, format: Format, read: (sections: Section[], text: string) => T): T {
  const text = readText(file);
  const mistakes: UserError[] = [];
  for (const version of /(?<!\S)\$\S/.test(text) ? [text, withoutDollarComments(text)] : [text]) {
    for (const split of [freeFields, fixedFields]) {
      try {
        return read(splitSections(file.name, version, format, split), text);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        mistakes.push(error);
      }
    }
  }
  const lines = mistakes.map(({ fields }) => fields.place?.line ?? Infinity);
  throw mistakes[lines.indexOf(Math.max(...lines))];
}

/** For a section that is only a heading, such as NAME. */
export function expectNoCards({ name, cards }: Section): void {
  if (cards.length > 0) fail(cards[0], `expected a section after ${name}`, "Section names start in column 1");
}

/** The first few names, for a message. */
export function listed(names: Iterable<string>): string {
  const all = [...names];
  const shown = all.slice(0, 3).map((name) => `"${name}"`);
  return all.length > 3 ? `${shown.join(", ")} and ${all.length - 3} more` : shown.join(", ");
}
