import { accessSync, constants, statSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { DeclaredFile, Disk, OptionMistake } from "../../task/define.ts";
import { EXCHANGE } from "./data.ts";

interface ProgramOptions {
  readonly solve?: readonly string[];
  readonly evaluate?: readonly string[];
  readonly files?: readonly string[];
}

/** Python writes `__pycache__` beside a module whenever it is run by hand, which must not change the key. */
function filesAt(path: string, disk: Disk): string[] {
  if (disk.kind(path) !== "folder") return [path];
  const names = disk.list(path).filter((name) => !name.startsWith(".") && name !== "__pycache__");
  return names.flatMap((name) => filesAt(join(path, name), disk));
}

/** Not a folder, nor a device such as /dev/stdin, nor a tool that may be run but not read. */
function isReadableFile(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Each run adds to its log, so with that in the key nothing would ever be cached. */
const isLog = (path: string): boolean => /(^|\.)log$/i.test(basename(path));

/** The words of a shell's script, but for the files that it redirects output to. */
function shellWords(script: string): string[] {
  const words = script.matchAll(/(>\s*)?(?:"([^"]*)"|'([^']*)'|([^\s"';&|<>()]+))/g);
  return Array.from(words).flatMap((word) => (word[1] ? [] : [word[2] ?? word[3] ?? word[4]]));
}

/** The parts of a command that may be paths. A bare first word is none: it is looked up on the PATH. */
function possiblePaths([executable = "", ...args]: readonly string[]): string[] {
  const words = /^(ba|da|z|k)?sh$/.test(basename(executable)) ? [...args, ...args.flatMap(shellWords)] : args;
  return [
    ...(basename(executable) === executable ? [] : [executable]),
    ...words.flatMap((word) => [word, word.replace(/^(@|[^=]*=)/, "")]),
  ];
}

/**
 * The role of a file that is copied is its path from the pipeline's folder, which is where the program finds the copy.
 * A file that a command names by its absolute path is used where it is. That path is its role, and only its hash is kept.
 */
export function programFiles(options: ProgramOptions, disk: Disk, folder: string): (DeclaredFile | OptionMistake)[] {
  const roleOf = (path: string): string => relative(folder, path).replaceAll(sep, "/");
  const isExchanged = (path: string): boolean => roleOf(path).startsWith(`${EXCHANGE}/`);

  const copied = new Map((options.files ?? []).flatMap((path) => filesAt(path, disk)).map((path) => [path, "files"]));
  const inPlace = new Map<string, string>();
  for (const option of ["solve", "evaluate"] as const) {
    for (const word of possiblePaths(options[option] ?? [])) {
      const path = resolve(folder, word);
      if (copied.has(path) || !isReadableFile(path) || (isAbsolute(word) && isLog(path))) continue;
      if (isAbsolute(word)) inPlace.set(path, option);
      else if (!isExchanged(path)) copied.set(path, option);
    }
  }

  const copies = [...copied.keys()].sort().map((path): DeclaredFile | OptionMistake => {
    if (!isExchanged(path)) return { role: roleOf(path), path, option: copied.get(path) ?? "files" };
    const reason = `"${roleOf(path)}" is in the folder that is kept for the program's requests and answers`;
    return { option: "files", reason, hint: `Rename the folder "${EXCHANGE}"` };
  });
  return [...copies, ...Array.from(inPlace, ([path, option]) => ({ role: path, path, option, hashOnly: true }))];
}
