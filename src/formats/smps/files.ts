// Finds the three files of a problem from a stage's options.
import { basename, dirname, join, resolve } from "node:path";
import { UserError } from "../../task/errors.ts";
import { nearest } from "../../task/suggest.ts";
import { readText } from "../text.ts";
import type { DeclaredFile, Disk, OptionMistake } from "../../task/define.ts";

const ROLES = ["core", "time", "stoch"] as const;
export type Role = (typeof ROLES)[number];

type Paths = Readonly<Record<Role | "path", string | undefined>>;
type Found = DeclaredFile | OptionMistake;

const EXTENSIONS: Readonly<Record<Role, readonly string[]>> = {
  core: ["cor", "core", "mps"],
  time: ["tim", "time"],
  stoch: ["sto", "stoch", "stoc"],
};

function splitName(name: string): { stem: string; extension: string; role?: Role } {
  const [, stem = name, written = ""] = /^(.*?)\.([^.]+)(?:\.gz)?$/i.exec(name) ?? [];
  const extension = written.toLowerCase();
  return { stem, extension, role: ROLES.find((role) => EXTENSIONS[role].includes(extension)) };
}

export function checkPaths(paths: Paths): OptionMistake[] {
  const missing = ROLES.filter((role) => paths[role] === undefined);
  if (paths.path !== undefined) {
    return missing.length > 0 ? [] : [{ option: "path", reason: '"path" is unused beside "core", "time" and "stoch"' }];
  }
  if (missing.length === 0) return [];
  const reason = missing.length === ROLES.length ? "no files are named" : `no ${missing.join(" or ")} file is named`;
  return [{ reason, hint: 'Give "path", or all of "core", "time" and "stoch"' }];
}

function fromStem(path: string, roles: readonly Role[], disk: Disk): Found[] {
  const [folder, stem] = [dirname(path), basename(path)];
  const names = disk.list(folder).map((name) => ({ name, ...splitName(name) }));
  const own = names.filter((name) => name.stem === stem && name.role !== undefined);
  if (own.length === 0) {
    const stems = names.filter(({ role }) => role !== undefined).map((name) => name.stem);
    const meant = nearest(splitName(stem).role ? splitName(stem).stem : stem, stems);
    const hint = meant === undefined ? "Give the files' path without its extension" : `Did you mean "${meant}"?`;
    return [{ option: "path", reason: `there are no SMPS files with the stem ${path}`, hint }];
  }
  return roles.map((role) => {
    const found = own.filter((name) => name.role === role).map(({ name }) => name);
    if (found.length === 1) return { role, path: join(folder, found[0]), option: "path" };
    const reason =
      found.length === 0
        ? `there is no ${role} file ${path}.${EXTENSIONS[role].join(" or .")}`
        : `the ${role} file could be ${found.join(" or ")}`;
    return { option: "path", reason, hint: `Name it with "${role}"` };
  });
}

/** A list names the files a line each. Their extensions give their roles, or else the order core, time, stoch. */
function fromList(list: string, roles: readonly Role[], disk: Disk): Found[] {
  let text: string;
  try {
    text = readText({ name: list, bytes: disk.read(list) });
  } catch (error) {
    if (error instanceof UserError) return [{ option: "path", reason: error.message }];
    throw error;
  }
  const names = text
    .split("\n")
    .map((line) => line.trim().replaceAll("\\", "/"))
    .filter((line) => /^[^*#]/.test(line));
  if (names.length !== ROLES.length) {
    return [{ option: "path", reason: `${list} must list three files, one a line, but it has ${names.length} lines` }];
  }
  const byExtension = ROLES.map((role) => names.findIndex((name) => splitName(name).role === role));
  return roles.map((role) => {
    const place = ROLES.indexOf(role);
    const name = names[byExtension.includes(-1) ? place : byExtension[place]];
    return { role, path: resolve(dirname(list), name), option: "path" };
  });
}

function fromPath(path: string, roles: readonly Role[], disk: Disk): Found[] {
  if (splitName(path).extension === "smps") {
    return disk.kind(path) === "file" ? fromList(path, roles, disk) : [{ option: "path", reason: `no file ${path}` }];
  }
  const { stem, role } = splitName(path);
  if (role === "core" && disk.kind(path) === "file") return fromStem(stem, roles, disk);
  const found = fromStem(path, roles, disk);
  const complete = found.every((file) => "role" in file);
  return !complete && disk.kind(`${path}.smps`) === "file" ? fromList(`${path}.smps`, roles, disk) : found;
}

/** Always in the order core, time, stoch, so that a key does not depend on how the files were named. */
export function findFiles(paths: Paths, disk: Disk): Found[] {
  const open = ROLES.filter((role) => paths[role] === undefined);
  const found = paths.path === undefined ? [] : fromPath(paths.path, open, disk);
  const files = ROLES.flatMap((role): Found[] => {
    const path = paths[role];
    if (path !== undefined) return [{ role, path, option: role }];
    return found.filter((file) => "role" in file && file.role === role);
  });
  return [...files, ...found.filter((file) => "reason" in file)];
}
