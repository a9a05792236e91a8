// Turns what a user's code throws into a message at the user's own line.
import { SourceMap, type SourceMapPayload } from "node:module";
import { dirname, join } from "node:path";
import { unescape } from "node:querystring";
import { summarise, UserError, WorkerCrash, type Place } from "../errors.ts";
import type { Code } from "./code.ts";

/** What stack traces call the script. */
export const SCRIPT_NAME = "fewcast-user-code";

function placeOf({ name, sourceMap }: Code, thrown: unknown): Place | undefined {
  const stack = (thrown instanceof Error && thrown.stack) || "";
  // oxlint-disable-next-line typescript/no-unsafe-assignment -- esbuild wrote it
  const payload: SourceMapPayload = JSON.parse(sourceMap);
  const map = new SourceMap(payload);
  for (const [, line, column] of stack.matchAll(new RegExp(`${SCRIPT_NAME}:(\\d+):(\\d+)`, "g"))) {
    const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
    if (!("originalSource" in entry) || !entry.originalSource || entry.originalSource.includes("node_modules/"))
      continue;
    const file = join(dirname(name), unescape(entry.originalSource));
    return { file, line: entry.originalLine + 1, column: entry.originalColumn + 1 };
  }
  return undefined;
}

/** A failure of the engine or of a worker that only passes through the user's code. */
const isEngineError = (thrown: unknown): boolean =>
  thrown instanceof WorkerCrash || (thrown instanceof Error && "_tag" in thrown);

export function locateError(code: Code, thrown: unknown): unknown {
  if (isEngineError(thrown) || (thrown instanceof UserError && thrown.fields.place)) return thrown;
  const place = placeOf(code, thrown) ?? { file: code.name };
  if (thrown instanceof UserError) return new UserError({ ...thrown.fields, place });
  // esbuild writes an imported `f` as `(0, import_file.f)`.
  return new UserError({ place, reason: summarise(thrown).replaceAll(/\(0 ?, import_\w+\.(\w+)\)/g, "$1") });
}

export function locatingErrors<T>(code: Code, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw locateError(code, thrown);
  }
}

export async function locatingErrorsAsync<T>(code: Code, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    throw locateError(code, thrown);
  }
}
