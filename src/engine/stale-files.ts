// Finds what an earlier export left in a folder that is read as a whole.
import { open, readdir } from "node:fs/promises";
import { join } from "node:path";
import { UserError } from "../task/errors.ts";
import type { FileFamily } from "../task/output.ts";
import { shownPath } from "./sources.ts";

/** A file that cannot be read starts with nothing. */
async function startOf(path: string): Promise<string> {
  const file = await open(path).catch(() => undefined);
  const read = await file?.read(Buffer.alloc(256)).catch(() => undefined);
  await file?.close();
  return read?.buffer.toString("utf8", 0, read.bytesRead) ?? "";
}

/** The family's files in the folder, other than the `fresh` ones. It throws if any was not written by an export. */
export async function staleFiles(folder: string, family: FileFamily, fresh: ReadonlySet<string>): Promise<string[]> {
  const [names, start] = [new RegExp(family.names, "i"), new RegExp(family.start)];
  const present = await readdir(folder).catch(() => []);
  const paths = present.filter((name) => names.test(name)).map((name) => join(folder, name));
  for (const path of paths.sort()) {
    if (start.test(await startOf(path))) continue;
    throw new UserError({
      place: { file: shownPath(path) },
      reason: "this is not from an earlier export, and would be overwritten or read as part of this one",
      hint: "Export to a folder of its own",
    });
  }
  return paths.filter((path) => !fresh.has(path));
}
