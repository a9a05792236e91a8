import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";

/** Taking each piece at its first place never loses a match, so nothing is tried twice. */
function fits(name: string, pieces: readonly string[]): boolean {
  if (pieces.length === 1) return name === pieces[0];
  const [head, tail] = [pieces[0], pieces[pieces.length - 1]];
  if (!name.startsWith(head) || !name.endsWith(tail)) return false;
  let at = head.length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return at <= name.length - tail.length;
}

/** Finds names, exactly or by a pattern in which only `*` is special. */
export class NameIndex {
  readonly names: readonly string[];
  readonly #positions = new Map<string, number>();
  readonly #matches = new Map<string, readonly number[]>();
  #sorted?: readonly number[];

  constructor(names: readonly string[]) {
    this.names = names;
    for (let i = 0; i < names.length; i++) this.#positions.set(names[i], i);
  }

  position(name: string): number | undefined {
    return this.#positions.get(name);
  }

  /** The rising positions of the names that fit. A name that holds a `*` itself stands for itself alone. */
  matching(pattern: string): readonly number[] {
    const exact = this.position(pattern);
    if (exact !== undefined) return [exact];
    if (!pattern.includes("*")) return [];
    const pieces = pattern.split("*");
    const found = this.#matches.get(pattern) ?? this.#candidates(pieces[0]).filter((i) => fits(this.names[i], pieces));
    this.#matches.set(pattern, found);
    return found;
  }

  /** A few patterns each scan all the names. For many, it pays to sort the names and bisect for a pattern's start. */
  #candidates(head: string): number[] {
    const { names } = this;
    if (this.#matches.size < 4 * Math.log2(names.length)) return [...names.keys()];
    const sorted = (this.#sorted ??= [...names.keys()].sort((a, b) => (names[a] < names[b] ? -1 : 1)));
    let start = 0;
    for (let above = sorted.length; start < above;) {
      const middle = (start + above) >> 1;
      if (names[sorted[middle]] < head) start = middle + 1;
      else above = middle;
    }
    let end = start;
    while (end < sorted.length && names[sorted[end]].startsWith(head)) end++;
    return sorted.slice(start, end).sort((a, b) => a - b);
  }
}

/**
 * The rising positions of the names that fit any pattern, in which only `*` is special. A pattern that fits none is a
 * mistake, and `what` says what the names are.
 */
export function matchNames(names: readonly string[], patterns: readonly string[], what: string): number[] {
  const matches = patterns.flatMap((pattern) => {
    const pieces = pattern.split("*");
    const found = [...names.keys()].filter((i) => fits(names[i], pieces));
    if (found.length > 0) return found;
    // Each modelling tool has its own way of writing an index: x[1], x(1) or x_1.
    const [stem] = pattern.split(/[*[(]/, 1);
    const indexed = stem === "" ? undefined : names.find((name) => name.startsWith(stem));
    const hint = indexed ? `Did you mean "${stem}*", which matches "${indexed}"?` : suggest(pattern, names);
    throw new UserError({ reason: `No ${what} matches "${pattern}"`, hint });
  });
  return [...new Set(matches)].sort((a, b) => a - b);
}
