// The files that `store gc` keeps: those that it is told of, and all that they reach.
import { closeSync, existsSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import * as Schema from "effect/Schema";
import { errorCode } from "./attempt.ts";
import { decodeArtifact, decodeHeader } from "./codec.ts";
import { hashedPath } from "./files.ts";
import { namesIn, unreadable, type Item } from "./inventory.ts";
import { checkpointFolder, unseal } from "./reader.ts";
import { TaskRecord } from "./records.ts";

export interface Needs {
  keepArtifact(hash: string): void;
  /** Its record and its subtasks, or its checkpoints if it is unfinished. */
  keepTask(key: string): void;
  /** A hash or a key that a run is using. */
  keepPinned(name: string): void;
  has(item: Item): boolean;
}

const isTaskRecord = Schema.is(TaskRecord);
const hasLinks = Schema.is(Schema.Struct({ links: Schema.Array(Schema.String) }));

/** Any failure but absence stops the gc: what an unreadable file needs is unknown, and must not be guessed. */
function ifPresent<T>(path: string, read: (path: string) => T): T | undefined {
  try {
    return existsSync(path) ? read(path) : undefined;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return undefined;
    throw unreadable(path, error);
  }
}

/** Reads the first line alone, so the cost of a gc does not grow with the size of what it keeps. */
function linksOf(path: string): readonly string[] {
  const file = openSync(path, "r");
  try {
    for (let size = 2 ** 11; ; size *= 16) {
      const bytes = Buffer.allocUnsafe(size);
      const start = bytes.subarray(0, readSync(file, bytes, 0, size, 0));
      if (!start.includes(10) && start.length === size && size < 2 ** 27) continue;
      const header: unknown = decodeHeader(start);
      return hasLinks(header) ? header.links : [];
    }
  } catch (error) {
    if (error instanceof SyntaxError) return [];
    throw error;
  } finally {
    closeSync(file);
  }
}

export function emptyNeeds(store: string): Needs {
  const [artifacts, tasks, unfinished] = [new Set<string>(), new Set<string>(), new Set<string>()];

  function keepArtifact(hash: string): void {
    if (artifacts.has(hash)) return;
    artifacts.add(hash);
    ifPresent(hashedPath(store, "objects", hash), linksOf)?.forEach(keepArtifact);
  }

  function follow(path: string): Buffer | undefined {
    const body = ifPresent(path, (file) => unseal(readFileSync(file)));
    if (body) decodeHeader(body).links.forEach(keepArtifact);
    return body;
  }

  function keepCheckpoints(key: string): void {
    const folder = checkpointFolder(store, key);
    unfinished.add(key);
    if (existsSync(folder)) for (const job of namesIn(folder, /^[0-9a-f]{64}$/)) follow(join(folder, job));
  }

  function keepTask(key: string): void {
    if (tasks.has(key)) return;
    tasks.add(key);
    const body = follow(hashedPath(store, "tasks", key));
    const record = body && decodeArtifact(body);
    if (isTaskRecord(record)) record.subtasks?.forEach(keepTask);
    else keepCheckpoints(key);
  }

  return {
    keepArtifact,
    keepTask,
    keepPinned(name) {
      keepArtifact(name);
      keepTask(name);
      // The run may still be at work on a task that another has finished.
      if (!unfinished.has(name)) keepCheckpoints(name);
    },
    has: ({ area, name }) =>
      (area === "objects" && artifacts.has(name)) ||
      (area === "tasks" && tasks.has(name)) ||
      (area === "checkpoints" && unfinished.has(name)),
  };
}
