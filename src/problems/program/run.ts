import { randomUUID } from "node:crypto";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, posix, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { UserError } from "../../task/errors.ts";
import type { SourceFile } from "../../task/task.ts";
import type { Host } from "../../model/problem.ts";
import { EXCHANGE, type ProgramProblem } from "./data.ts";
import { startGuard, type Ending } from "./guard.ts";

const TAIL_LINES = 20;

const MISSING_FILE = /no such file|not found|cannot find|can't open|could not open|no module named|ENOENT/i;
const FRESH_FOLDER =
  "It runs in a fresh folder that holds only what `files` lists or the command names: is a file missing there?";

/** Reads a file that the program wrote in the exchange folder. */
export type ReadAnswer = (name: string) => Promise<SourceFile>;

export interface Call<T> {
  readonly command: readonly string[];
  /** The text of each file of the request, by name. */
  readonly request: Readonly<Record<string, string>>;
  readonly env: Readonly<Record<string, string>>;
  interpret(read: ReadAnswer): Promise<T>;
}

function whyNotStarted(executable: string, code: string): string {
  if (code !== "ENOENT") return `could not be started (${code})`;
  const missing = `could not be started: there is no "${executable}"`;
  if (/\s/.test(executable)) return `${missing}. No shell is used, so write a list: [python3, model.py, solve]`;
  return `${missing}. Name a program on the PATH, one in \`files\` as ./name, or an absolute path`;
}

function whyFailed(ending: Ending, executable: string, timeout: number | undefined): string | undefined {
  if (ending.notStarted) return whyNotStarted(executable, ending.notStarted);
  if (ending.timedOut) return `was stopped at its \`timeout\` of ${timeout} s`;
  if (ending.signal) return `was killed by ${ending.signal}`;
  if (ending.code === 0) return undefined;
  return `failed with exit code ${ending.code}${MISSING_FILE.test(ending.stderr) ? `. ${FRESH_FOLDER}` : ""}`;
}

function tail(stderr: string): string {
  const text = stripVTControlCharacters(stderr).trimEnd();
  if (text === "") return "";
  const lines = text.split(/\r\n?|\n/).slice(-TAIL_LINES);
  return `\nIts standard error ends:${lines.map((line) => `\n  ${line}`).join("")}`;
}

/** Writes the copies and the request. The working directory is deep enough for names that start with `../`. */
async function furnish(folder: string, { files }: ProgramProblem, call: Call<unknown>): Promise<string> {
  const names = files.map(({ name }) => posix.normalize(name));
  const depth = names.reduce((most, name) => Math.max(most, name.split("/").lastIndexOf("..") + 1), 0);
  const cwd = join(folder, ...Array.from({ length: depth }, () => "_"));
  await mkdir(folder, { mode: 0o700 });
  await mkdir(join(cwd, EXCHANGE), { recursive: true });
  for (const [k, { bytes }] of files.entries()) {
    const path = join(cwd, names[k]);
    await mkdir(dirname(path), { recursive: true });
    // Modes are no part of a key, so every copy may be executed.
    await writeFile(path, bytes, { mode: 0o700 });
  }
  for (const [name, text] of Object.entries(call.request)) await writeFile(join(cwd, EXCHANGE, name), text);
  return cwd;
}

/** Runs one process in a folder of its own. However it fails, the error ends with the program's own words. */
export async function runProgram<T>(program: ProgramProblem, host: Host, call: Call<T>): Promise<T> {
  const { command, env } = call;
  const shown = `\`${command.join(" ")}\``;
  host.requireTrust(`the program ${shown}`);
  const folder = resolve(tmpdir(), `fewcast-program-${randomUUID()}`);
  const guard = startGuard(folder);
  try {
    const cwd = await furnish(folder, program, call);
    const ending = await guard.run({ command, cwd, env: { ...env, PWD: cwd }, timeout: program.timeout });
    const refusal = (what: string): UserError =>
      new UserError({ reason: `The program ${shown} ${what}${tail(ending?.stderr ?? "")}` });
    const failure = ending ? whyFailed(ending, command[0], program.timeout) : "lost the process that watched it";
    if (failure !== undefined) throw refusal(failure);
    const read: ReadAnswer = async (file) => {
      const name = `${EXCHANGE}/${file}`;
      const bytes = await readFile(join(cwd, name)).catch(() => undefined);
      if (bytes === undefined) throw new UserError({ reason: `it did not write ${name}` });
      return { name, bytes };
    };
    return await call.interpret(read).catch((thrown: unknown) => {
      throw thrown instanceof UserError ? refusal(`gave no usable answer: ${thrown.message}`) : thrown;
    });
  } finally {
    await guard.release();
  }
}
