import { existsSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import * as Context from "effect/Context";
import * as Effect from "effect/Effect";
import * as Layer from "effect/Layer";
import { summarise, UserError } from "../../task/errors.ts";
import { TaskError } from "../errors.ts";
import { encodeArtifact, hashOf } from "./codec.ts";
import { hashedPath, writeWhole } from "./files.ts";
import { holdLease } from "./lease.ts";
import { checkFormat, checkpointFolder, formatFile, readStore, type Lookup } from "./reader.ts";
import { STORE_VERSION, type Format, type TaskRecord } from "./records.ts";

export interface StoreApi {
  readonly folder: string;
  task(key: string): Effect.Effect<Lookup<TaskRecord>>;
  /** Records the task, and drops the checkpoints that it no longer needs. */
  finishTask(key: string, record: TaskRecord): Effect.Effect<void, TaskError>;
  checkpoint<T>(key: string, job: string): Effect.Effect<Lookup<T>>;
  saveCheckpoint(key: string, job: string, output: unknown): Effect.Effect<void, TaskError>;
}

export class Store extends Context.Service<Store, StoreApi>()("fewcast/Store") {}

const attempt = <T>(action: () => Promise<T>): Effect.Effect<T, TaskError> =>
  Effect.tryPromise({
    try: action,
    catch: (error) =>
      new TaskError({ failure: "unavailable", reason: error instanceof UserError ? error.message : summarise(error) }),
  });

/** Makes the folder a store, unless it is one. One that this version cannot use is refused untouched. */
export async function createStore(folder: string): Promise<void> {
  if (existsSync(formatFile(folder))) return checkFormat(folder);
  const format: typeof Format.Type = { format: "fewcast-store", version: STORE_VERSION };
  await writeWhole(folder, formatFile(folder), [Buffer.from(`${JSON.stringify(format)}\n`)]);
}

async function open(folder: string): Promise<StoreApi> {
  await createStore(folder);
  const reader = readStore(folder);

  // An entry is not named by its content, so it starts with its own hash.
  const writeEntry = (path: string, kind: string, value: unknown): Promise<void> => {
    const parts = encodeArtifact(kind, value);
    return writeWhole(folder, path, [Buffer.from(hashOf(parts)), ...parts]);
  };

  const checkpoints = (key: string): string => checkpointFolder(folder, key);

  return {
    folder,
    task: (key) => Effect.promise(() => reader.task(key)),
    finishTask: (key, record) =>
      attempt(async () => {
        await writeEntry(hashedPath(folder, "tasks", key), "task", record);
        if (!existsSync(checkpoints(key))) return;
        // Another run may be adding to them. It clears them when it finishes, or else `store gc` does.
        await rm(checkpoints(key), { recursive: true, force: true }).catch(() => undefined);
      }),
    checkpoint: (key, job) => Effect.promise(() => reader.checkpoint(key, job)),
    saveCheckpoint: (key, job, output) =>
      attempt(() =>
        writeEntry(join(checkpoints(key), job), "checkpoint", output).catch((error: unknown) => {
          // Another run that finishes the task takes the folder away, and with it the need for a checkpoint.
          if (!existsSync(hashedPath(folder, "tasks", key))) throw error;
        }),
      ),
  };
}

/** The store in `folder`, which is made if it does not exist. */
export function storeLayer(folder: string): Layer.Layer<Store, TaskError> {
  const leased = Effect.acquireRelease(
    Effect.sync(() => holdLease(folder, "run")),
    (release) => Effect.sync(release),
  );
  return Layer.effect(
    Store,
    Effect.tap(
      attempt(() => open(folder)),
      leased,
    ),
  );
}
