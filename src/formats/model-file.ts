import { readText } from "./text.ts";
import type { SourceFile } from "../task/task.ts";
import type { LinearModel } from "../model/linear/model.ts";
import { readLp } from "./lp/read.ts";
import { lpLines, lpNames } from "./lp/write.ts";
import { listed } from "./mps/cards.ts";
import { safeNames } from "./mps/labels.ts";
import { readMps } from "./mps/read.ts";
import { fileOf, mpsLines } from "./mps/write.ts";
import { wholeBounds } from "../solver/program.ts";

/** Reads an LP or MPS file. Its first word tells which, since a file's name is no part of a task's key. */
export function readModel(file: SourceFile): { model: LinearModel; warnings: readonly string[] } {
  const text = readText(file);
  return /^\s*([*$]|(NAME|ROWS|OBJSENSE?|OBJNAME)\b)/i.test(text) ? readMps(file) : readLp(file.name, text);
}

/** Writes an LP or MPS file. It warns if the format cannot hold the name of one of the `watched` columns. */
export function writeModel(
  model: LinearModel,
  format: "lp" | "mps",
  watched: readonly string[],
): { content: Uint8Array; warnings: string[] } {
  const { names } = model.columns;
  const columns = format === "lp" ? lpNames(names) : safeNames(names);
  const program = { ...model, columns: { ...model.columns, ...wholeBounds(model) } };
  const rows = model.rows.names;
  const lines =
    format === "lp"
      ? lpLines(program, { columns, rows })
      : mpsLines(program, { columns, rows: safeNames(rows), fromAbove: rows.map(() => false) });
  const own = new Set(watched);
  const changed = names.flatMap((name, j) => (own.has(name) && name !== columns[j] ? `${name} → ${columns[j]}` : []));
  const warning = `Names that ${format.toUpperCase()} cannot hold are changed: ${listed(changed)}.`;
  return { content: fileOf(lines), warnings: changed.length > 0 ? [warning] : [] };
}
