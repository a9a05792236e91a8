// The headings of an LP file. Their words are not reserved: people do call a column `gen` or `end`.

export type SectionKind = "minimise" | "maximise" | "rows" | "bounds" | "integers" | "binaries" | "end";

/** `refused` says what an unsupported section holds, in the plural. */
type Meaning = SectionKind | { readonly refused: string };

const MEANINGS: readonly (readonly [string, Meaning])[] = [
  ["m(?:in|ax)imi[sz]e multi-objectives", { refused: "multiple objectives" }],
  ["min(?:imi[sz]e|imum)?", "minimise"],
  ["max(?:imi[sz]e|imum)?", "maximise"],
  [String.raw`subject to:?|such that|s\.t\.?|st\.?|lazy constraints(?: \d$)?`, "rows"],
  ["bounds?", "bounds"],
  [String.raw`general constraints?|gencons|g\.c\.`, { refused: "general constraints" }],
  ["generals?|gens?|integers?|ints?", "integers"],
  ["binary|binaries|bins?", "binaries"],
  [String.raw`semi(?:-| )(?:continuous|integers?)|semis?|s\.[ci]\.`, { refused: "semi-continuous columns" }],
  ["partial integers?", { refused: "partial integers" }],
  ["sos[12]?", { refused: "special ordered sets (SOS)" }],
  ["pwl(?:obj)?", { refused: "piecewise-linear functions" }],
  ["user cuts", { refused: "user cuts" }],
  [String.raw`scenario(?= \S+$)`, { refused: "Gurobi's scenarios" }],
  ["end", "end"],
];

const HEADING = new RegExp(
  String.raw`(?:${MEANINGS.map(([words]) => `(${words.replaceAll(" ", String.raw`[^\S\n]+`)})`).join("|")})(?![^\s\\])`,
  "imy",
);

export interface Heading {
  readonly meaning: Meaning;
  readonly word: string;
  /** The number of characters before it on its line. */
  readonly indent: number;
}

/** The heading that the text at `at` spells, if any. */
export function headingAt(text: string, at: number, indent: number): Heading | undefined {
  HEADING.lastIndex = at;
  const match = HEADING.exec(text);
  if (!match) return undefined;
  return { meaning: MEANINGS[match.indexOf(match[0], 1) - 1][1], word: match[0], indent };
}

/** A `limit` is a number after a relation. Any other is a `number`. */
export type TokenKind = "heading" | "label" | "sign" | "number" | "name" | "relation" | "limit";

/** What stands around a word that starts a line and spells a heading. */
interface Surroundings {
  readonly section: Heading;
  readonly previous: TokenKind;
  /** Whether the last line with content, in this section, is indented beyond the section's heading. */
  readonly belowIndented: boolean;
  /** The rest of the word's line, trimmed, and the next line with content. Neither has its comment. */
  readonly rest: string;
  readonly nextLine: string;
  readonly isColumn: boolean;
}

export interface Reading {
  readonly as: "heading" | "column";
  /** The other reading is possible too. */
  readonly doubtful?: boolean;
}

const SHORT = /^(?:gen|bin|int|semi)s?$/i;

/** In a list of columns, both readings are grammatical, so the layout decides. */
function inList({ word, meaning, indent }: Heading, around: Surroundings): Reading {
  const { section, isColumn, belowIndented, nextLine } = around;
  const indented = indent > section.indent;
  if (!isColumn) return { as: "heading", doubtful: indented && SHORT.test(word) };
  if (indented) return { as: "column" };
  if (belowIndented || nextLine.search(/\S/) > indent) return { as: "heading" };
  // PuLP, JuMP and linopy indent nothing here, and spell their headings out.
  const opensList = meaning === "integers" || meaning === "binaries" || typeof meaning === "object";
  if (!opensList || meaning === section.meaning || typeof section.meaning === "object") return { as: "column" };
  const inStyle = SHORT.test(section.word) ? SHORT.test(word) : /^(?:binar(?:y|ies)|generals?)$/i.test(word);
  return { as: inStyle ? "heading" : "column", doubtful: true };
}

/** Whether the word is the missing column of a term that began on the line above. */
function completesTerm({ meaning, indent }: Heading, { section, previous, isColumn }: Surroundings): boolean {
  if (previous === "sign" || previous === "relation") return isColumn || indent > section.indent;
  if (section.meaning === "rows") return isColumn && (previous === "number" || previous === "label");
  // An objective may be empty, or end with a constant.
  const mayFollow = meaning === "rows" || meaning === "bounds" || meaning === "end";
  return section.meaning !== "bounds" && !mayFollow && indent > section.indent;
}

export function readingOf(heading: Heading, around: Surroundings): Reading {
  const { section, previous, rest, nextLine } = around;
  if (/\s/.test(heading.word)) return { as: "heading" };
  if (section.meaning === "minimise" || section.meaning === "maximise") {
    if (previous === "name" && !/^[*^]/.test(rest)) return { as: "heading" };
  }
  if (/^[<>=:*^]/.test(rest) || (/^[+-]/.test(rest) && !heading.word.includes("."))) return { as: "column" };
  if (section.meaning === "integers" || section.meaning === "binaries" || typeof section.meaning === "object") {
    return inList(heading, around);
  }
  if (rest !== "") return { as: section.meaning === "bounds" && /^free\b/i.test(rest) ? "column" : "heading" };
  const continues = /^\s*[<>=]/.test(nextLine) && section.meaning !== "minimise" && section.meaning !== "maximise";
  return { as: continues || completesTerm(heading, around) ? "column" : "heading" };
}
