// Reads a store, and never writes to it. A run may be writing meanwhile.
import { readFileSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import * as Option from "effect/Option";
import * as Schema from "effect/Schema";
import { UserError } from "../../task/errors.ts";
import { errorCode } from "./attempt.ts";
import { decodeArtifact, decodeHeader, hashOf } from "./codec.ts";
import { diskCause, hashedPath, readSmall } from "./files.ts";
import { pin } from "./lease.ts";
import { inspectObject } from "./objects.ts";
import { Format, STORE_VERSION, TaskRecord } from "./records.ts";

/** `damaged`: the entry, or an artifact that it reaches, is gone or no longer matches its hash. */
export type Lookup<T> = { readonly found: T } | "missing" | "damaged";

export interface StoreReader {
  task(key: string): Promise<Lookup<TaskRecord>>;
  checkpoint<T>(key: string, job: string): Promise<Lookup<T>>;
  /** How many sound checkpoints the task has. */
  checkpointCount(key: string): Promise<number>;
  /** The hashes of the sound artifacts that the lookups so far have reached. */
  reached(): Iterable<string>;
}

const SEAL = 64;
const decodeTask = Schema.decodeUnknownOption(TaskRecord);

export const formatFile = (folder: string): string => join(folder, "format.json");
export const checkpointFolder = (folder: string, key: string): string => join(folder, "checkpoints", key);

/** The encoded value in a task's record or a checkpoint, if it matches the hash before it. */
export function unseal(bytes: Buffer): Buffer | undefined {
  const body = bytes.subarray(SEAL);
  return hashOf([body]) === bytes.toString("latin1", 0, SEAL) ? body : undefined;
}

/** Refuses a folder that this version cannot use. One that is not a store yet passes. */
export function checkFormat(folder: string): void {
  const file = formatFile(folder);
  const refuse = (reason: string, hint: string): UserError => new UserError({ place: { file }, reason, hint });
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return;
    throw refuse(`cannot read the store: ${diskCause(error)}`, "Mend this, or choose another --store");
  }
  const format = Schema.decodeUnknownOption(Schema.fromJsonString(Format))(text);
  if (Option.isNone(format)) {
    throw refuse("this does not describe a fewcast store", "Choose another --store, or delete the file if it is one");
  }
  if (format.value.version > STORE_VERSION) {
    const reason = `this store has format ${format.value.version}, and this fewcast reads up to ${STORE_VERSION}`;
    throw refuse(reason, "Upgrade fewcast, or choose another --store");
  }
}

export function readStore(folder: string): StoreReader {
  checkFormat(folder);
  const checks = new Map<string, Promise<boolean>>();

  /** Whether the artifacts, and all that they link to, match their hashes. A sound one is read once a run. */
  const sound = async (hashes: readonly string[]): Promise<boolean> => {
    for (const hash of hashes) {
      const check =
        checks.get(hash) ?? inspectObject(folder, hash).then((seen) => typeof seen !== "string" && sound(seen.links));
      checks.set(hash, check);
      if (await check) continue;
      checks.delete(hash);
      return false;
    }
    return true;
  };

  const readEntry = async <T>(path: string): Promise<Lookup<T>> => {
    try {
      const small = readSmall(path);
      if (small === "missing") return small;
      const body = unseal(small === "large" ? readFileSync(path) : small);
      return body && (await sound(decodeHeader(body).links)) ? { found: decodeArtifact<T>(body) } : "damaged";
    } catch {
      return "damaged";
    }
  };

  return {
    async task(key) {
      pin(folder, key);
      const entry = await readEntry(hashedPath(folder, "tasks", key));
      if (typeof entry === "string") return entry;
      const record = decodeTask(entry.found);
      return Option.isSome(record) ? { found: record.value } : "damaged";
    },
    checkpoint: (key, job) => readEntry(join(checkpointFolder(folder, key), job)),
    async checkpointCount(key) {
      const path = checkpointFolder(folder, key);
      let count = 0;
      for (const job of await readdir(path).catch(() => [])) {
        if (typeof (await readEntry(join(path, job))) !== "string") count++;
      }
      return count;
    },
    reached: () => checks.keys(),
  };
}
