import { Console } from "node:console";
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import * as authoring from "../../library/authoring.ts";
import { kMedian } from "../../library/k-median.ts";
import { chooseScenarios } from "../../library/scenarios.ts";
import { blaming, SCRIPT_NAME } from "./source-errors.ts";
import type { Code } from "./code.ts";
import { withoutStdout } from "./descriptors.ts";

const nodeRequire = createRequire(import.meta.url);

/** "fewcast" is the running copy, so it needs no installing beside the file and its classes are the engine's own. */
const supply = (name: string): unknown =>
  name === "fewcast" ? { ...authoring, chooseScenarios, kMedian } : (withoutStdout(name) ?? nodeRequire(name));

/**
 * Runs the script and gives its default export. It runs anew each time, so that no job sees what another left behind.
 * On a worker, call `requireTrust` first.
 */
export function loadCode(code: Code): unknown {
  const module: { exports: { default?: unknown } } = { exports: {} };
  // Standard output belongs to the results.
  const scope = { module, exports: module.exports, require: supply, console: new Console(process.stderr) };
  blaming(code, () => {
    compileFunction(code.script, Object.keys(scope), { filename: SCRIPT_NAME })(...Object.values(scope));
  });
  return module.exports.default;
}
