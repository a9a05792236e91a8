// A table's rows and cells are counted in its text, since splitting it takes a hundred times the memory.
import { limits, requireWithin } from "../../../task/limits.ts";
import { BLANKS, OPENING_LINES } from "./delimiter.ts";
import type { Excerpt } from "./records.ts";
import { occurrences } from "../../text.ts";

/** A rough count, before the delimiter and the header are known. */
export function requireRoomToOpen(file: string, text: string): void {
  if (text.length <= limits.outcomes) return;
  const lines = occurrences(text, "\n", limits.outcomes + OPENING_LINES);
  requireWithin("outcomes", lines - OPENING_LINES, file);
  for (const delimiter of ",;\t|") requireWithin("cells", lines + occurrences(text, delimiter, limits.cells), file);
}

function matches(text: string, pattern: RegExp): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}

/** The exact count, for text that starts with a header of `width` cells. */
export function requireRoomForRows({ file, text, delimiter }: Excerpt, width: number): void {
  const lines = occurrences(text, "\n", Infinity);
  if (lines > limits.outcomes || lines * width > limits.cells) {
    const rows = matches(text, /[^\s,;|][^\n]*/g) - 1;
    requireWithin("outcomes", rows, file);
    requireWithin("cells", rows * width, file);
  }
  if (delimiter === BLANKS && text.length > limits.cells) requireWithin("cells", matches(text, /\S+/g), file);
}
