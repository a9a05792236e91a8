// Lists what a store holds, for the commands that look after it. A file of any other name is not ours, and is left alone.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../../task/errors.ts";
import { errorCode } from "./attempt.ts";
import { diskCause } from "./files.ts";
import { checkFormat, formatFile } from "./reader.ts";

export const AREAS = ["objects", "tasks", "checkpoints", "runs", "tmp"] as const;
export type Area = (typeof AREAS)[number];

export interface Item {
  readonly area: Area;
  /** An artifact's hash, the key of a task or of a checkpoint's task, or a run's id. */
  readonly name: string;
  /** Within the store. */
  readonly path: string;
  readonly bytes: number;
  readonly modified: number;
}

export interface Amount {
  readonly count: number;
  readonly bytes: number;
}

export type Amounts = Record<Area, Amount>;

const HASHED = { folders: /^[0-9a-f]{2}$/, files: /^[0-9a-f]{62}$/ };
const DIGEST = /^[0-9a-f]{64}$/;
const RUN_FILE = /\.(json|jsonl\.gz)$/;

export const unreadable = (file: string, error: unknown): UserError =>
  new UserError({ place: { file }, reason: `cannot read the store: ${diskCause(error)}` });

/** A run may remove a folder at any moment, so one that is gone is empty. */
export function namesIn(folder: string, pattern: RegExp): string[] {
  try {
    return readdirSync(folder).filter((name) => pattern.test(name));
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return [];
    throw unreadable(folder, error);
  }
}

function* places(store: string, area: Area): Generator<readonly [name: string, path: string]> {
  const root = join(store, area);
  if (area === "runs" || area === "tmp") {
    for (const file of namesIn(root, area === "runs" ? RUN_FILE : /^[^.]/)) yield [file.replace(RUN_FILE, ""), file];
    return;
  }
  const { folders, files } = area === "checkpoints" ? { folders: DIGEST, files: DIGEST } : HASHED;
  for (const folder of namesIn(root, folders)) {
    for (const file of namesIn(join(root, folder), files)) {
      yield [area === "checkpoints" ? folder : folder + file, join(folder, file)];
    }
  }
}

function listArea(store: string, area: Area): Item[] {
  const items: Item[] = [];
  for (const [name, inner] of places(store, area)) {
    const path = join(area, inner);
    try {
      const stats = statSync(join(store, path), { throwIfNoEntry: false });
      if (stats?.isFile()) items.push({ area, name, path, bytes: stats.size, modified: stats.mtimeMs });
    } catch (error) {
      throw unreadable(join(store, path), error);
    }
  }
  return items;
}

/** Each comes before what it names, so a file that a run adds meanwhile is never listed without those it needs. */
export function listStore(store: string): Item[] {
  return (["tmp", "runs", "checkpoints", "tasks", "objects"] as const).flatMap((area) => listArea(store, area));
}

export function amountsOf(items: readonly Item[]): Amounts {
  const of = (area: Area): Amount => {
    const some = items.filter((item) => item.area === area);
    const count = area === "runs" ? new Set(some.map(({ name }) => name)).size : some.length;
    return { count, bytes: some.reduce((sum, { bytes }) => sum + bytes, 0) };
  };
  return {
    objects: of("objects"),
    tasks: of("tasks"),
    checkpoints: of("checkpoints"),
    runs: of("runs"),
    tmp: of("tmp"),
  };
}

/** Refuses all but a store that this version reads. */
export function requireStore(folder: string): void {
  checkFormat(folder);
  if (existsSync(formatFile(folder))) return;
  const reason = existsSync(folder) ? "this is not a fewcast store: it has no format.json" : "there is no such store";
  throw new UserError({ place: { file: folder }, reason });
}
