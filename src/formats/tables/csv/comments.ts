import { isDate, isValue } from "./cells.ts";

const COMMENT = /#(?:[ \t#].*)?\n\s*/y;

const startsWithData = (text: string): boolean =>
  text
    .split("\n", 1)[0]
    .split(/[,;|\s]+/, 2)
    .some((cell) => isValue(cell) || isDate(cell));

/**
 * The text below the comments that open a file, whose commas and quotes mean nothing. The last comment stays if data
 * follows it, since NumPy writes its header as one.
 */
export function belowComments(text: string): { text: string; firstLine: number } {
  let [last, end] = [0, 0];
  COMMENT.lastIndex = 0;
  while (COMMENT.test(text)) [last, end] = [end, COMMENT.lastIndex];
  const start = end === text.length || startsWithData(text.slice(end)) ? last : end;
  const lineStart = start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1;
  return { text: text.slice(lineStart), firstLine: text.slice(0, lineStart).split("\n").length };
}
