import { readText } from "./text.ts";
import type { SourceFile } from "../task/task.ts";
import type { LinearModel } from "../model/linear/model.ts";
import { readLp } from "./lp/read.ts";
import { readMps } from "./mps/read.ts";

/** Reads an LP or MPS file. Its first word tells which, since a file's name is no part of a task's key. */
export function readModel(file: SourceFile): { model: LinearModel; warnings: readonly string[] } {
  const text = readText(file);
  return /^\s*([*$]|(NAME|ROWS|OBJSENSE?|OBJNAME)\b)/i.test(text) ? readMps(file) : readLp(file.name, text);
}
