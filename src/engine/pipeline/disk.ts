import { readFileSync, statSync } from "node:fs";
import { dirname, relative, sep } from "node:path";
import { UserError } from "../../task/errors.ts";
import { requireWithin } from "../../task/limits.ts";
import type { Disk } from "../../task/define.ts";
import { diskCause } from "../store/files.ts";
import { orElse } from "../store/attempt.ts";
import { glob, namesIn } from "./glob.ts";

export const disk: Disk = {
  kind: (path) => orElse(() => (statSync(path).isDirectory() ? "folder" : "file"), undefined),
  list: namesIn,
  glob(pattern, kind = "file") {
    // Folders that exist are taken as they are, so that "Data (2024)" is no pattern.
    let folder = dirname(pattern);
    while (disk.kind(folder) !== "folder" && dirname(folder) !== folder) folder = dirname(folder);
    const rest = relative(folder, pattern).replaceAll(sep, "/");
    return rest === "" ? [] : glob(folder, rest, kind);
  },
  read(file) {
    try {
      requireWithin("fileBytes", statSync(file).size, file);
      return readFileSync(file);
    } catch (error) {
      if (error instanceof UserError) throw error;
      throw new UserError({ place: { file }, reason: `cannot read it: ${diskCause(error)}` });
    }
  },
};
