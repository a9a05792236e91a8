// Opens an .xlsx file. The library trusts the sizes in it and reads a failed formula as an empty cell, which would
// drop a row of them unseen. So the archive is measured and amended before the library gets it.
import { unzipSync, zipSync } from "fflate";
import readXlsxFile from "read-excel-file/node";
import { summarise, UserError } from "../../../task/errors.ts";
import { requireWithin } from "../../../task/limits.ts";
import type { SourceFile } from "../../../task/task.ts";
import type { Cell } from "./table-file.ts";

export interface Worksheet {
  readonly name: string;
  readonly rows: readonly (readonly Cell[])[];
}

function xmlParts({ name, bytes }: SourceFile): Record<string, Uint8Array> {
  let total = 0;
  // The first pass only adds up the stated sizes. The second never writes past them.
  unzipSync(bytes, {
    filter({ originalSize }) {
      requireWithin("fileBytes", (total += originalSize), name);
      return false;
    },
  });
  return unzipSync(bytes, { filter: (part) => /\.(xml|rels)$/.test(part.name) });
}

/** The cells that the library will make of a part: the rectangle from A1 to the farthest value, and every row. */
function extent(xml: string): number {
  let [height, width, lastRow] = [0, 0, 0];
  for (const [tag, letters, row] of xml.matchAll(/<(?:\w+:)?(?:c|row)\s(?:[^<>]*\s)?r=["']([A-Z]*)(\d+)[^<>]*>/g)) {
    lastRow = Math.max(lastRow, Number(row));
    if (letters === "" || tag.endsWith("/>")) continue;
    height = Math.max(height, Number(row));
    width = Math.max(
      width,
      letters.split("").reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0),
    );
  }
  return Math.max(height * width, lastRow);
}

const ERROR_TYPE = /(<(?:\w+:)?c\s[^<>]*\bt=)["']e["']/g;
/** Programs that write a formula without working it out leave no result. One whose result is "" has the type `str`. */
const UNCALCULATED = /<c (r="\w+")(?![^<>]*t="str")[^<>]*><f\b[^<>]*(?:\/>|>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g;

const ISO_DATE =
  /(<(?:\w+:)?c\s[^<>]*\bt=)["']d["']([^<>]*>\s*(?:<(?:\w+:)?f\b[^<>]*(?:\/>|>[^<]*<[^<>]*>)\s*)?<(?:\w+:)?v>)([^<]+)/g;

/** The library would read a time without a zone on this computer's clock, and move one that has a zone to UTC. */
function onOwnClock(_cell: string, opening: string, rest: string, text: string): string {
  const plain = /^\d{4}-\d\d-\d\dT[\d:.]+$/.test(text);
  return plain ? `${opening}"d"${rest}${text}Z` : `${opening}"str"${rest}${text}`;
}

function amended(xml: string): string {
  return xml
    .replace(ERROR_TYPE, '$1"str"')
    .replace(ISO_DATE, onOwnClock)
    .replace(UNCALCULATED, '<c $1 t="str"><v>=formula with no saved result</v></c>')
    .replace('date1904="true"', 'date1904="1"');
}

/** The library's types give a date as the constructor `Date`. */
function toCell(value: unknown): Cell {
  const plain = typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  return plain || value instanceof Date ? value : null;
}

export async function readSheets(file: SourceFile): Promise<Worksheet[]> {
  try {
    const parts = xmlParts(file);
    if (!("xl/workbook.xml" in parts)) {
      const hint = "Unpack it, or save it as .xlsx or CSV";
      throw new UserError({ place: { file: file.name }, reason: "this zip archive is not an .xlsx workbook", hint });
    }
    let cells = 0;
    for (const [path, bytes] of Object.entries(parts)) {
      const xml = new TextDecoder().decode(bytes);
      if (xml.includes("sheetData")) requireWithin("workbookCells", (cells += extent(xml)), file.name);
      parts[path] = Buffer.from(amended(xml));
    }
    const sheets = await readXlsxFile(Buffer.from(zipSync(parts, { level: 0 })));
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(toCell)) }));
  } catch (error) {
    if (error instanceof UserError) throw error;
    const reason = `this workbook is damaged (${summarise(error)})`;
    throw new UserError({ place: { file: file.name }, reason, hint: "Save it again, as .xlsx or CSV" });
  }
}
