import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import { summarise, UserError } from "../task/errors.ts";
import { limits, pastLimit, requireWithin } from "../task/limits.ts";
import type { SourceFile } from "../task/task.ts";

export const isZip = (bytes: Uint8Array): boolean => [0x50, 0x4b, 3, 4].every((byte, at) => bytes[at] === byte);
/** A text file may start with "PAR1" too, but not with a page header after it, nor with a footer's length at its end. */
export const isParquet = (bytes: Uint8Array): boolean =>
  Buffer.from(bytes.subarray(0, 4)).toString() === "PAR1" && (bytes[4] === 0x15 || bytes.at(-5) === 0);
const isOldWorkbook = (bytes: Uint8Array): boolean => [0xd0, 0xcf, 0x11, 0xe0].every((byte, at) => bytes[at] === byte);

/** Deflate never shrinks anything by more than this. */
const BEST_RATIO = 1032;

function decompressed({ name, bytes }: SourceFile): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const place = { file: name };
  // A whole gzip file ends with its size. One that understates it is stopped as it passes the limit.
  const stated = bytes.length < 18 ? 0 : Buffer.from(bytes.subarray(-4)).readUInt32LE();
  if (stated > limits.fileBytes && stated <= bytes.length * BEST_RATIO) {
    const { fields } = pastLimit("fileBytes", place);
    throw new UserError({ ...fields, reason: `${fields.reason}, or else the gzip file is cut short` });
  }
  try {
    return gunzipSync(bytes, { maxOutputLength: limits.fileBytes });
  } catch (error) {
    if (error instanceof RangeError) throw pastLimit("fileBytes", place);
    throw new UserError({ place, reason: `this gzip file is damaged (${summarise(error)})` });
  }
}

/** How often a character occurs, counted without allocating, and no further than just past `most`. */
export function occurrences(text: string, character: string, most: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= most; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** By its byte-order mark, or by the zero bytes that ASCII characters have in UTF-16. */
function utf16Order([first, second]: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}

// Node 20's decoder reads Windows-1252 as Latin-1, which differs from it in 0x80 to 0x9f.
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** Western text has its accents one or two at a time. UTF-8 sequences, or longer runs, mean some other encoding. */
const NOT_WESTERN =
  /[\xc2-\xc5][\x80-\x91\x95\x98-\x9f\xa1-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x80-\x9f\xa1-\xff]{4}|[\x81\x8d\x8f\x90\x9d]/;

function asWindows1252(file: string, bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("latin1");
  const at = latin1.search(NOT_WESTERN);
  if (at < 0) return latin1.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
  throw new UserError({
    place: { file, line: latin1.slice(0, at).split("\n").length },
    reason: "the file's encoding is not UTF-8 throughout, nor UTF-16 or Windows-1252",
    hint: "Save it as UTF-8",
  });
}

function decoded(file: string, bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(order).decode(bytes);
  return isUtf8(bytes) ? new TextDecoder().decode(bytes) : asWindows1252(file, bytes);
}

const PIECE = 100_000;

/** A piece at a time, as one replacement takes some 70 bytes for each match until it is done. */
function withPlainLineEnds(text: string): string {
  if (!text.includes("\r")) return text;
  const pieces: Buffer[] = [];
  for (let start = 0; start < text.length;) {
    const end = text.indexOf("\n", start + PIECE) + 1 || text.length;
    // Looking behind tries each run of carriage returns once, rather than once for each of them.
    pieces.push(Buffer.from(text.slice(start, end).replace(/(?<!\r)\r+\n|\r/g, "\n")));
    start = end;
  }
  return pieces.map(String).join("");
}

/** The text of any file that a user saves: gzipped or not; UTF-8, UTF-16 or Windows-1252; with `\n` line ends. */
export function readText(file: SourceFile): string {
  const bytes = decompressed(file);
  if (isZip(bytes) || isOldWorkbook(bytes)) {
    const reason = isZip(bytes)
      ? "this is a workbook or a zip archive"
      : "this is an .xls or password-protected workbook";
    throw new UserError({ place: { file: file.name }, reason: `${reason}, not a text file`, hint: "Save it as CSV" });
  }
  const text = decoded(file.name, bytes);
  if (text.includes("\0")) throw new UserError({ place: { file: file.name }, reason: "this is not a text file" });
  for (const end of ["\n", "\r"]) requireWithin("fileLines", occurrences(text, end, limits.fileLines), file.name);
  return withPlainLineEnds(text);
}
