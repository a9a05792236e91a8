import { randomUUID } from "node:crypto";
import {
  closeSync,
  existsSync,
  fdatasync,
  fdatasyncSync,
  mkdirSync,
  openSync,
  readSync,
  writeFile,
  writeFileSync,
} from "node:fs";
import { rm } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import { promisify } from "node:util";
import { isMainThread } from "node:worker_threads";
import { summarise, UserError } from "../../task/errors.ts";
import { errorCode } from "./attempt.ts";
import { slices } from "./codec.ts";
import { renameOnto } from "./rename.ts";

/** The store cannot be written or read. It says nothing about the work, so no stage may carry on from it. */
export class StoreFault extends UserError {}

const CAUSES = new Map<unknown, string>([
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
  ["EFBIG", "a file is larger than the system allows"],
  ["EROFS", "the disk is read-only"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EBUSY", "another program has it open"],
  ["ENOENT", "it does not exist"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "a part of its path is not a folder"],
  ["EEXIST", "a file is in the way"],
]);

/** Why a file system call failed, in plain words. */
export function diskCause(error: unknown): string {
  return CAUSES.get(errorCode(error)) ?? summarise(error);
}

/** Where the thing with this hash lives. Fanning out keeps folders small. */
export function hashedPath(store: string, area: string, hash: string): string {
  return [store, area, hash.slice(0, 2), hash.slice(2)].join(sep);
}

/** Below this size, reading or writing at once is quicker than a trip through the thread pool. */
const SMALL = 2 ** 18;
const scratch = Buffer.allocUnsafeSlow(SMALL);

/** A file's bytes, unless it is large. */
export function readSmall(path: string): Buffer | "large" | "missing" {
  // Asking first is cheaper than the exception that a missing file would raise.
  if (!existsSync(path)) return "missing";
  const file = openSync(path, "r");
  try {
    let size = 0;
    for (let read = 1; read > 0 && size < SMALL; size += read) read = readSync(file, scratch, size, SMALL - size, null);
    return size < SMALL ? Buffer.from(scratch.subarray(0, size)) : "large";
  } finally {
    closeSync(file);
  }
}

/** Node's recursive mkdir reports a full or read-only disk as a missing folder. */
function makeFolder(path: string): void {
  try {
    inFolder(path, () => mkdirSync(path));
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
  }
}

/** Calls `create`, again after making the folder of `path` if that was missing. */
export function inFolder<T>(path: string, create: () => T): T {
  try {
    return create();
  } catch (error) {
    if (errorCode(error) !== "ENOENT" || dirname(path) === path) throw error;
    makeFolder(dirname(path));
    return create();
  }
}

const writeLarge = promisify(writeFile);
/** A worker has nothing else to do meanwhile. The main thread has other workers to serve. */
const sync: (file: number) => void | Promise<void> = isMainThread ? promisify(fdatasync) : fdatasyncSync;

/** Writes, syncs and renames, so that `path` is either absent or whole, whenever the process dies. */
export async function writeWhole(store: string, path: string, parts: readonly Uint8Array[]): Promise<void> {
  const temporary = join(store, "tmp", randomUUID());
  try {
    const file = inFolder(temporary, () => openSync(temporary, "wx"));
    try {
      if (parts.reduce((sum, part) => sum + part.length, 0) < SMALL) writeFileSync(file, Buffer.concat(parts));
      else for (const slice of slices(parts)) await writeLarge(file, slice);
      await sync(file);
    } finally {
      closeSync(file);
    }
    await renameOnto(temporary, path, parts).catch((error: unknown) => {
      if (errorCode(error) !== "ENOENT") throw error;
      makeFolder(dirname(path));
      return renameOnto(temporary, path, parts);
    });
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw new StoreFault({
      place: { file: store },
      reason: `cannot write to the store: ${diskCause(error)}`,
      hint: "Finished work is safe. Mend this, or choose another --store, and run again",
    });
  }
}
