import { Console } from "node:console";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import { locatingErrors, SCRIPT_NAME } from "./source-errors.ts";
import type { Code } from "./code.ts";
import { withoutStdout } from "./descriptors.ts";
import { loadHost } from "./host.ts";

const nodeRequire = createRequire(import.meta.url);

/**
 * Runs the script and gives its default export. It runs anew each time, so that no job sees what another left behind.
 * On a worker, call `requireTrust` first.
 */
export async function loadCode(code: Code): Promise<{ readonly default?: unknown }> {
  const host = await loadHost();
  // "fewcast" is the running copy, so it needs no installing beside the file and its classes are the engine's own.
  const supply = (name: string): unknown =>
    name === "fewcast" ? { ...host.exports } : (withoutStdout(name) ?? nodeRequire(name));
  const module: { exports: { default?: unknown } } = { exports: {} };
  // Standard output belongs to the results.
  const scope = { module, exports: module.exports, require: supply, console: new Console(process.stderr) };
  locatingErrors(code, () => {
    compileFunction(code.script, Object.keys(scope), { filename: SCRIPT_NAME })(...Object.values(scope));
  });
  return { default: module.exports.default };
}
