// Reads the words of an LP file as the grammar asks for them. It keeps no list of tokens, since files are large.
import { UserError } from "../../task/errors.ts";
import { listed, parseNumber } from "../mps/cards.ts";
import { closing, endOf, Hyphens, linopyEnd, nameEnd, wordEnd } from "./names.ts";
import { type Heading, headingAt, readingOf, type TokenKind } from "./sections.ts";

export type Relation = "<=" | ">=" | "=";

const DIGITS = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const NUMBER = new RegExp(String.raw`${DIGITS}|inf(?:inity)?(?![^\s+\-*^<>=\\])`, "iy");
const LONE_NUMBER = new RegExp(String.raw`(?:${DIGITS}|inf(?:inity)?)(?![^\s\\])`, "iy");
const RELATION = /(?!<->)[<>]=?|=[<>=]?/y;
const LEADING_LIMIT = new RegExp(String.raw`[\s+-]*(?:${DIGITS}|inf(?:inity)?)(?:\s|\\.*\n)*[<>=]`, "iy");
const BLANKS = /[^\S\n]*/y;
const REST_OF_LINE = /[^\n\\]*/y;
const TO_NEXT_CONTENT = /[^\n]*(?:\n[^\S\n]*(?:\\[^\n]*)?(?=\n|$))*\n?/y;

/** A digit, a point, or the i of infinity. */
const mayStartNumber = (code: number): boolean => (code >= 46 && code <= 57) || (code | 32) === 105;

const UNSUPPORTED = [
  [/^<?->/, "indicator constraints"],
  [/^[[^*]/, "quadratic terms"],
  [/^S[12]::?$/i, "special ordered sets (SOS)"],
] as const;

/** Each method that reads a token takes it only if it is next, and never reads past a heading. */
export class Scanner {
  readonly #file: string;
  readonly #text: string;
  readonly #isColumn: (name: string) => boolean;
  /** Gurobi puts spaces around everything, and writes a name such as `2nd-shift` as it is. */
  readonly #gurobi: boolean;
  readonly #doubts: string[] = [];
  #hyphens?: Hyphens;
  #at = 0;
  #lineHere = 1;
  #lineStart = 0;
  #startsLine = true;
  #belowIndented = false;
  #previous: TokenKind = "heading";
  #section?: Heading;
  #ahead?: Heading;
  /** The line of the last token taken. */
  line = 1;

  constructor(file: string, text: string, isColumn: (name: string) => boolean) {
    this.#file = file;
    // Ctrl-Z ends a file from DOS.
    this.#text = text.replaceAll("\x1a", "");
    this.#isColumn = isColumn;
    this.#gurobi = text.includes("\\ LP format - for model browsing");
  }

  /** What was read in one way, and may have been meant in another. */
  get warnings(): string[] {
    const { joined, split } = this.#hyphens ?? {};
    const advice = "Put spaces around a minus sign, and use _ in names.";
    return [
      ...this.#doubts,
      ...(joined?.size ? [`Words with a hyphen are read as one column each: ${listed(joined)}. ${advice}`] : []),
      ...(split?.size ? [`Words with a hyphen are read as differences: ${listed(split)}. ${advice}`] : []),
    ];
  }

  /** Moves to the next token, and says whether the section has one. */
  more(): boolean {
    const text = this.#text;
    while (this.#at < text.length) {
      const code = text.charCodeAt(this.#at);
      if (code === 10) {
        this.#lineStart = ++this.#at;
        this.#lineHere++;
        this.#startsLine = true;
      } else if (code === 92) {
        const end = text.indexOf("\n", this.#at);
        this.#at = end < 0 ? text.length : end;
      } else if (code <= 32 || (code > 127 && /\s/.test(text[this.#at]))) this.#at++;
      else {
        if (this.#startsLine) this.#enterLine(code);
        return !this.#ahead;
      }
    }
    return false;
  }

  #enterLine(code: number): void {
    this.#startsLine = false;
    const section = this.#section;
    const indent = this.#at - this.#lineStart;
    const heading = code >= 65 ? headingAt(this.#text, this.#at, indent) : undefined;
    this.#ahead = heading && (!section || this.#isHeading(heading, section)) ? heading : undefined;
    this.#belowIndented = !this.#ahead && indent > (section?.indent ?? 0);
  }

  #isHeading(heading: Heading, section: Heading): boolean {
    const text = this.#text;
    const content = (at: number): string => text.slice(at, endOf(REST_OF_LINE, text, at));
    const rest = content(this.#at + heading.word.length).trim();
    const nextLine = content(endOf(TO_NEXT_CONTENT, text, this.#at));
    if (heading.meaning === "end" && rest === "" && nextLine === "") return true;
    const [previous, belowIndented, isColumn] = [this.#previous, this.#belowIndented, this.#isColumn(heading.word)];
    const { as, doubtful } = readingOf(heading, { section, previous, belowIndented, rest, nextLine, isColumn });
    if (doubtful) {
      this.#doubts.push(
        `"${heading.word}" on line ${this.#lineHere} could be a heading or a column, and is read as a ${as}. ` +
          "Indent the columns, and not the headings, to settle it.",
      );
    }
    return as === "heading";
  }

  #take(end: number, kind: TokenKind): void {
    this.#at = end;
    this.#previous = kind;
    this.line = this.#lineHere;
  }

  heading(): Heading | undefined {
    const heading = this.more() ? undefined : this.#ahead;
    if (!heading) return undefined;
    [this.#section, this.#ahead] = [heading, undefined];
    this.#take(this.#at + heading.word.length, "heading");
    return heading;
  }

  /** 1 or -1. JuMP writes `+ -2 x`. */
  sign(): number | undefined {
    let sign: number | undefined;
    while (this.more()) {
      const mark = this.#text[this.#at];
      if (mark !== "+" && (mark !== "-" || this.#text[this.#at + 1] === ">")) break;
      sign = (sign ?? 1) * (mark === "-" ? -1 : 1);
      this.#take(this.#at + 1, "sign");
    }
    return sign;
  }

  /** The end of the number that starts here, or else this place. */
  #numberEnd(): number {
    const code = this.#text.charCodeAt(this.#at);
    return mayStartNumber(code) ? endOf(this.#gurobi ? LONE_NUMBER : NUMBER, this.#text, this.#at) : this.#at;
  }

  number(kind: "number" | "limit"): number | undefined {
    const end = this.more() ? this.#numberEnd() : this.#at;
    if (end === this.#at) return undefined;
    const written = this.#text.slice(this.#at, end);
    this.#take(end, kind);
    const value = written === "inf" ? Infinity : Number(written);
    return value < 1e20 ? value : parseNumber(written);
  }

  relation(): Relation | undefined {
    const end = this.more() ? endOf(RELATION, this.#text, this.#at) : this.#at;
    if (end === this.#at) return undefined;
    const written = this.#text.slice(this.#at, end);
    this.#take(end, "relation");
    return written.includes("<") ? "<=" : written.includes(">") ? ">=" : "=";
  }

  /** Takes the `*` of `2 * x`. */
  times(): boolean {
    if (!this.more() || this.#text[this.#at] !== "*") return false;
    this.#take(this.#at + 1, "sign");
    return true;
  }

  /** Takes a keyword, in any letter case. */
  keyword(word: string): boolean {
    if (!this.more() || this.#nextWord().toLowerCase() !== word) return false;
    this.#take(this.#at + word.length, "limit");
    return true;
  }

  #nextWord(): string {
    return this.#text.slice(this.#at, wordEnd(this.#text, this.#at));
  }

  /** Whether a number and a relation are next, as in `2 <= x`. */
  startsWithLimit(): boolean {
    return this.more() && endOf(LEADING_LIMIT, this.#text, this.#at) > this.#at;
  }

  /** Where the colon of a label that starts here is, or -1. */
  #colon(): number {
    const text = this.#text;
    const at = this.#at;
    if (":<>=+[-".includes(text[at])) return -1;
    const end = wordEnd(text, at);
    if (text[end - 1] === ":") return end - 1;
    const after = endOf(BLANKS, text, end);
    if (text[after] === ":") return after;
    // `c1:x+y>=1` has a label. `flow(08:00)` and a known column `a:b` have none.
    const word = text.slice(at, end);
    if (!word.includes(":") || linopyEnd(text, at) || this.#isColumn(text.slice(at, nameEnd(text, at, true))))
      return -1;
    if (this.#gurobi && this.#section?.meaning !== "rows") return -1;
    let colon = nameEnd(text, at, false);
    while (colon < end && !":<>=".includes(text[colon])) colon = nameEnd(text, colon + 1, false);
    return text[colon] === ":" ? colon : -1;
  }

  label(): string | undefined {
    const colon = this.more() ? this.#colon() : -1;
    if (colon < 0) return undefined;
    const label = this.#text.slice(this.#at, colon).trimEnd();
    this.#take(colon + 1, "label");
    return label;
  }

  name(): string | undefined {
    if (!this.more()) return undefined;
    const text = this.#text;
    const at = this.#at;
    if ("+-<>=*^[]:".includes(text[at]) || (!this.#gurobi && ",.".includes(text[at]))) return undefined;
    if (this.#numberEnd() > at) return undefined;
    const whole = linopyEnd(text, at);
    const end = whole ?? (this.#gurobi ? wordEnd(text, at) : this.#hyphenated(nameEnd(text, at, true)));
    if (end === at || text[end] === ":" || text[end - 1] === ":") return undefined;
    const name = text.slice(at, end);
    this.#take(end, "name");
    if (text[end] === "\\" && /[^\s*\\]/.test(text[end + 1] ?? " ")) {
      this.#doubts.push(`The \\ after "${name}" on line ${this.line} starts a comment, so the line ends there.`);
    }
    if (whole === undefined) this.#checkParentheses(name, at);
    return name;
  }

  /** `2 (x + y)` and `sell(a - b)` would otherwise be read as two columns with odd names. */
  #checkParentheses(name: string, at: number): void {
    const open = name.indexOf("(");
    if (open < 0) return;
    const end = closing(this.#text, at + open, "line");
    if (end <= at + name.length && !(open === 0 && /[+-]/.test(name))) return;
    this.fail(
      `"${this.#text.slice(at, Math.max(end, at + name.length))}" is not a column's name`,
      "A name cannot hold spaces, and parentheses cannot group terms",
    );
  }

  /** The end of the name, given the end of its part before any hyphen. */
  #hyphenated(first: number): number {
    const text = this.#text;
    if (text[first] !== "-") return first;
    const parts = [text.slice(this.#at, first)];
    let end = first;
    while (text[end] === "-") {
      const next = nameEnd(text, end + 1, true);
      if (next === end + 1) break;
      parts.push(text.slice(end + 1, next));
      end = next;
    }
    return parts.length > 1 && (this.#hyphens ??= new Hyphens(text)).isName(parts) ? end : first;
  }

  /** Whether the line of the last token has more on it than the label of another row. */
  lineGoesOn(): boolean {
    return this.more() && this.#lineHere === this.line && this.#colon() < 0;
  }

  fail(reason: string, hint?: string, line = this.line): never {
    throw new UserError({ place: { file: this.#file, line }, reason, hint });
  }

  /** Fails at the line of what comes next. */
  failAhead(reason: string, hint?: string): never {
    this.fail(reason, hint, this.#lineHere);
  }

  expected(what: string, hint?: string): never {
    if (!this.more()) this.fail(`expected ${what}, but the section ends here`);
    const word = this.#nextWord();
    const feature = UNSUPPORTED.find(([pattern]) => pattern.test(word));
    if (feature) this.failAhead(`${feature[1]} are not supported`);
    // A new row means that the one before it is unfinished.
    if (word.length > 1 && word.endsWith(":")) this.fail(`expected ${what} before "${word}"`, hint);
    this.failAhead(`expected ${what}, but found "${word.slice(0, 80)}"`, hint);
  }
}
