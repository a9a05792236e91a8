import { isCollection, isScalar, isSeq, visit } from "yaml";
import type { Document, YAMLError } from "yaml";

export interface SyntaxMistake {
  readonly start: number;
  readonly end: number;
  readonly reason: string;
  readonly hint?: string;
}

const plainWords = new Map<YAMLError["code"], { reason?: string; hint: string }>([
  ["MULTIPLE_DOCS", { reason: "a second document starts here", hint: "Give each pipeline a file of its own" }],
  ["TAB_AS_INDENT", { hint: "Indent with spaces" }],
  ["BAD_DQ_ESCAPE", { hint: "Put text that holds a backslash in single quotes" }],
  ["BLOCK_AS_IMPLICIT_KEY", { hint: 'Check the indentation of the next line, and quote text that holds ": "' }],
  ["BAD_INDENT", { hint: "Check the indentation of this line and the one above" }],
  ["BLOCK_IN_FLOW", { hint: "Is a comma missing?" }],
  ["MULTILINE_IMPLICIT_KEY", { hint: 'Write "name: value", with a space after the colon' }],
]);

/** After any other error the parser has lost the structure, and what it says next follows from that. */
const harmless = new Set<YAMLError["code"]>(["BAD_DQ_ESCAPE", "TAG_RESOLVE_FAILED"]);

/** The parser complains where it misses a closing bracket, often on a later line. The opening one says more. */
function unclosedBrackets(document: Document): SyntaxMistake[] {
  const found: SyntaxMistake[] = [];
  let lastEnd = 0;
  visit(document, (_, node) => {
    if (!isCollection(node) || !node.range) return;
    const [start, end] = node.range;
    const [open, close] = isSeq(node) ? "[]" : "{}";
    if (node.srcToken?.type !== "flow-collection" || node.srcToken.end[0]?.source === close) return;
    // A bracket left open takes the closing ones of those around it.
    if (start < lastEnd) found.pop();
    lastEnd = end;
    const hint = `Close it with "${close}". If it goes on over several lines, indent them`;
    found.push({ start, end: start + 1, reason: `this "${open}" is not closed`, hint });
  });
  return found;
}

function unclosedQuote(document: Document, missedAt: number): SyntaxMistake | undefined {
  let found: SyntaxMistake | undefined;
  visit(document, (_, node) => {
    if (!isScalar(node) || !node.type?.startsWith("QUOTE") || node.range?.[1] !== missedAt) return;
    found = { start: node.range[0], end: node.range[0] + 1, reason: "this quote is not closed" };
  });
  return found;
}

/** Causes that the parser cannot name: most come with text pasted from a page. */
function likelyCause(text: string, at: number): string | undefined {
  const [line] = text.slice(text.slice(0, at).lastIndexOf("\n") + 1).split("\n", 1);
  if (line.startsWith("```")) return "Remove the Markdown fences around the pipeline";
  if (line.includes("\u00a0")) return "This line holds a non-breaking space. Type an ordinary one in its place";
  return text.startsWith("${", at - 1) ? "Write $name without braces, as a whole value" : undefined;
}

/** The parser's errors, without those that only follow from another. The document must keep its source tokens. */
export function syntaxMistakes(document: Document, text: string): SyntaxMistake[] {
  const errors = [...document.errors, ...document.warnings].sort((a, b) => a.pos[0] - b.pos[0]);
  const found: SyntaxMistake[] = [];
  for (const { code, message, pos } of errors) {
    const brackets = message.includes("end with a") ? unclosedBrackets(document) : [];
    if (brackets.length > 0) return [...found, ...brackets];
    const quote = code === "MISSING_CHAR" ? unclosedQuote(document, pos[0]) : undefined;
    const words = plainWords.get(code);
    const hint = likelyCause(text, pos[0]) ?? words?.hint;
    found.push(quote ?? { start: pos[0], end: pos[1], reason: words?.reason ?? message, hint });
    if (!harmless.has(code)) break;
  }
  return found;
}
