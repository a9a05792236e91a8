import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import { NameTable } from "./name-table.ts";

/** Taking each piece at its first place never loses a match, so nothing is tried twice. */
function fits(name: string, pieces: readonly string[]): boolean {
  if (pieces.length === 1) return name === pieces[0];
  const head = pieces[0];
  const tail = pieces[pieces.length - 1];
  if (!name.startsWith(head) || !name.endsWith(tail)) return false;
  let at = head.length;
  for (let p = 1; p < pieces.length - 1; p++) {
    const piece = pieces[p];
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return at <= name.length - tail.length;
}

/** The rising positions of the names that fit. */
function fitting(names: readonly string[], pieces: readonly string[]): number[] {
  const [head] = pieces;
  const last = head.length - 1;
  const code = head.charCodeAt(last);
  const found: number[] = [];
  for (let i = 0; i < names.length; i++) {
    // One character rules out most names, and for far less than `startsWith` does.
    if ((last < 0 || names[i].charCodeAt(last) === code) && fits(names[i], pieces)) found.push(i);
  }
  return found;
}

/** Finds names, exactly or by a pattern in which only `*` is special. */
export class NameIndex {
  readonly names: readonly string[];
  #table?: NameTable;
  readonly #matches = new Map<string, readonly number[]>();
  #sorted?: readonly number[];

  constructor(names: readonly string[]) {
    this.names = names;
  }

  position(name: string): number | undefined {
    if (!this.#table) {
      this.#table = new NameTable(this.names);
      for (let i = this.names.length - 1; i >= 0; i--) this.#table.add(this.names[i], i);
    }
    return this.#table.position(name);
  }

  /** The rising positions of the names that fit. A name that holds a `*` itself stands for itself alone. */
  matching(pattern: string): readonly number[] {
    const exact = this.position(pattern);
    if (exact !== undefined) return [exact];
    if (!pattern.includes("*")) return [];
    const pieces = pattern.split("*");
    const found = this.#matches.get(pattern) ?? this.#search(pieces);
    this.#matches.set(pattern, found);
    return found;
  }

  /** A few patterns each scan all the names. For many, it pays to sort the names and bisect for a pattern's start. */
  #search(pieces: readonly string[]): number[] {
    const [head] = pieces;
    const { names } = this;
    if (this.#matches.size < 4 * Math.log2(names.length)) return fitting(names, pieces);
    const sorted = (this.#sorted ??= [...names.keys()].sort((a, b) => (names[a] < names[b] ? -1 : 1)));
    let start = 0;
    for (let above = sorted.length; start < above;) {
      const middle = (start + above) >> 1;
      if (names[sorted[middle]] < head) start = middle + 1;
      else above = middle;
    }
    let end = start;
    while (end < sorted.length && names[sorted[end]].startsWith(head)) end++;
    return sorted
      .slice(start, end)
      .filter((i) => fits(names[i], pieces))
      .sort((a, b) => a - b);
  }
}

/**
 * The rising positions of the names that fit any pattern, in which only `*` is special. A pattern that fits none is a
 * mistake, and `what` says what the names are.
 */
export function matchNames(names: readonly string[], patterns: readonly string[], what: string): number[] {
  const matches = patterns.flatMap((pattern) => {
    const pieces = pattern.split("*");
    const found = fitting(names, pieces);
    if (found.length > 0) return found;
    // Each modelling tool has its own way of writing an index: x[1], x(1) or x_1.
    const [stem] = pattern.split(/[*[(]/, 1);
    const indexed = stem === "" ? undefined : names.find((name) => name.startsWith(stem));
    const hint = indexed ? `Did you mean "${stem}*", which matches "${indexed}"?` : suggest(pattern, names);
    throw new UserError({ reason: `No ${what} matches "${pattern}"`, hint });
  });
  return [...new Set(matches)].sort((a, b) => a - b);
}
