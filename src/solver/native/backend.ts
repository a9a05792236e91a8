import { totalmem } from "node:os";
import type { Backend } from "../backend.ts";
import { HighsModel, leastGigabytes } from "../highs/model.ts";
import { NativeHighs } from "./instance.ts";
import { openLibrary } from "./library.ts";

/** HiGHS from the user's own `libhighs`. Without a `file`, it is looked for in the usual places. */
export function nativeBackend(file?: string): Backend {
  const library = openLibrary(file);
  const bytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return {
    name: "native highs",
    version: library.version,
    library: library.file,
    room: { gigabytes: Number((bytes / 2 ** 30).toFixed(1)), planned: 8 },
    gigabytes: leastGigabytes,
    load: async () => (program, options) => new HighsModel(new NativeHighs(library), program, options),
  };
}
