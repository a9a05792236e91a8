import { UserError } from "../../../task/errors.ts";
import { option } from "../../../task/options.ts";
import type { SourceFile } from "../../../task/task.ts";
import { suggest } from "../../../task/suggest.ts";
import { isEpw, readEpw } from "./epw.ts";
import { type TableFile, tableOf } from "./table-file.ts";
import { isParquet, isZip } from "../../text.ts";
import type { Worksheet } from "./xlsx.ts";

export const sheetOption = option.text("The sheet of an `.xlsx` file. Needed if several hold data.").optional();

function chooseSheet(file: string, sheets: readonly Worksheet[], choice?: { readonly sheet?: string }): Worksheet {
  const wanted = choice?.sheet?.trim();
  const place = { file };
  if (wanted !== undefined) {
    const found = sheets.find(({ name }) => name.trim().toLowerCase() === wanted.toLowerCase());
    if (found) return found;
    const names = sheets.map(({ name }) => name);
    throw new UserError({ place, reason: `there is no sheet "${wanted}"`, hint: suggest(wanted, names) });
  }
  const filled = sheets.filter(({ rows }) => rows.some((row) => row.some((cell) => cell !== null)));
  if (filled.length === 1) return filled[0];
  if (filled.length === 0) throw new UserError({ place, reason: "the workbook is empty" });
  throw new UserError({
    place,
    reason: `several sheets hold data: ${filled.map(({ name }) => `"${name}"`).join(", ")}`,
    hint: choice ? 'Choose one with "sheet"' : "Save the one that you want as a file of its own",
  });
}

/**
 * A file as `InputTable` takes it: a workbook's sheet, a Parquet file or an EPW file becomes CSV, and anything else stays as it
 * is. A stage that has `sheetOption` passes its options.
 */
export async function asTable(
  file: SourceFile,
  choice?: { readonly sheet?: string; readonly period?: string },
): Promise<TableFile> {
  if (isParquet(file.bytes)) {
    const { readParquet } = await import("./parquet.ts");
    return tableOf(file.name, await readParquet(file, choice?.period !== undefined));
  }
  if (isEpw(file.bytes)) return readEpw(file);
  if (!isZip(file.bytes)) return file;
  const { readSheets } = await import("./xlsx.ts");
  const sheets = await readSheets(file);
  const sheet = chooseSheet(file.name, sheets, choice);
  return tableOf(sheets.length > 1 ? `${file.name}[${sheet.name}]` : file.name, sheet.rows);
}
