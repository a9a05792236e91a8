// Where a column's name ends. The format forbids `-`, `:` and `[` in names, but modelling tools write them all.

const PLAIN = /[^\s+\-*^<>=:[\]()\\−≤≥]*/y;
const LINOPY = /\w+\([^\s#]{0,1000}\)#\d+(?!\S)/y;
const WORD = /[^\s\\]*/y;

export function endOf(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

export const wordEnd = (text: string, at: number): number => endOf(WORD, text, at);

const LONGEST_INDEX = 1000;

/** The place after the bracket that closes the one at `at`, or -1 if the word, or else the line, ends before that. */
export function closing(text: string, at: number, within: "word" | "line"): number {
  const open = text.charCodeAt(at);
  const close = (text[at] === "(" ? ")" : "]").charCodeAt(0);
  const last = Math.min(text.length, at + LONGEST_INDEX);
  for (let depth = 0, k = at; k < last; k++) {
    const code = text.charCodeAt(k);
    if (code === open) depth++;
    else if (code === close && --depth === 0) return k + 1;
    else if (within === "word" ? code <= 32 : code === 10) break;
  }
  return -1;
}

/**
 * Reads up to an operator. Inside an index, as in `ship[New-York]` or `p(08:00,a+b)`, any character is part of the
 * name. A colon outside one is too if `colons` is set, and more of the name follows.
 */
export function nameEnd(text: string, start: number, colons: boolean): number {
  for (let at = start; ;) {
    at = endOf(PLAIN, text, at);
    const mark = text[at];
    if (mark === "(" || (mark === "[" && at > start)) {
      const end = closing(text, at, "word");
      if (end < 0 && mark === "[") return at;
      at = end < 0 ? at + 1 : end;
    } else if (mark === ")" || (mark === ":" && colons && at > start && /[^\s+<>=\\-]/.test(text[at + 1] ?? " "))) at++;
    else return at;
  }
}

/** linopy ends a name with `)#` and a number, and leaves any bracket of a label in it, paired or not. */
export function linopyEnd(text: string, start: number): number | undefined {
  const end = endOf(LINOPY, text, start);
  return end > start ? end : undefined;
}

/** As in `x+y` or `x<=1`, and as in `2x`. Neither is the exponent of a number. */
const TIGHT_OPERATOR = /[^\s<>=:](?:[<>=]|(?<![\d.]e)\+)/i;
const TIGHT_COEFFICIENT = /\s[+-]?[\d.]+(?!e[+-]?\d)[a-z]/i;

const withoutCoefficient = (term: string): string => term.replace(/^-?[\d.]*/, "");

/** Tells the column `sell-east` from the difference `x-y`, by how the rest of the file is written. */
export class Hyphens {
  /** The words with a hyphen that were read as one name, and as a difference, where the other reading is plausible. */
  readonly joined = new Set<string>();
  readonly split = new Set<string>();
  readonly #alone = new Set<string>();
  readonly #spaced: boolean;

  constructor(text: string) {
    const code = text.replaceAll(/\\.*/g, "");
    for (const [word] of code.matchAll(/[^\s+<>=:*]+/g)) this.#alone.add(withoutCoefficient(word));
    const outsideIndices = code.replaceAll(/\([^\s()]*\)|\[[^\s[\]]*\]/g, "_");
    this.#spaced = !TIGHT_OPERATOR.test(outsideIndices) && !TIGHT_COEFFICIENT.test(outsideIndices);
  }

  /** It is a name if the file puts spaces around its other operators, and one of the parts is nowhere a column. */
  isName(parts: readonly string[]): boolean {
    const word = parts.join("-");
    if (this.joined.has(word)) return true;
    const unknown = parts.map(withoutCoefficient).some((part) => part !== "" && !this.#alone.has(part));
    if (unknown && this.#spaced) this.joined.add(word);
    else if (unknown || this.#spaced) this.split.add(word);
    return unknown && this.#spaced;
  }
}
