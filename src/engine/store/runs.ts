// The records of past runs: the only place that holds names and timings. docs/internals/store-format.md describes them.
import { appendFileSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import * as Option from "effect/Option";
import * as Schema from "effect/Schema";
import { orElse } from "./attempt.ts";
import { writeWhole } from "./files.ts";
import { RunRecord, RunTask } from "./records.ts";

const decodeRun = Schema.decodeUnknownOption(Schema.fromJsonString(RunRecord));
const decodeTask = Schema.decodeUnknownOption(Schema.fromJsonString(RunTask));

const pathOf = (store: string, id: string, ending: ".json" | ".jsonl.gz"): string => join(store, "runs", id + ending);

export function saveRun(store: string, run: RunRecord): Promise<void> {
  return writeWhole(store, pathOf(store, run.id, ".json"), [Buffer.from(`${JSON.stringify(run)}\n`)]);
}

/** Each call adds a gzip member, so a process that dies harms only the last. */
export function appendRunTasks(store: string, id: string, tasks: readonly RunTask[]): void {
  const lines = tasks.map((task) => `${JSON.stringify(task)}\n`).join("");
  appendFileSync(pathOf(store, id, ".jsonl.gz"), gzipSync(lines, { level: 1 }));
}

/** No result depends on the history, so an unreadable part of it counts as absent. */
const textOf = (read: () => Buffer): string => orElse(() => read().toString(), "");

/** The newest first. */
export function listRuns(store: string): RunRecord[] {
  const folder = join(store, "runs");
  return (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith(".json"))
    .flatMap((name) => Option.toArray(decodeRun(textOf(() => readFileSync(join(folder, name))))))
    .sort((a, b) => (a.started < b.started ? 1 : -1));
}

/** The last that was noted of each task, in the order of the plans. */
export function readRunTasks(store: string, id: string): RunTask[] {
  const unzip = (): Buffer =>
    gunzipSync(readFileSync(pathOf(store, id, ".jsonl.gz")), { finishFlush: constants.Z_SYNC_FLUSH });
  const notes = textOf(unzip)
    .split("\n")
    .flatMap((line) => Option.toArray(decodeTask(line)));
  return [...new Map(notes.map((task) => [task.n, task])).values()].sort((a, b) => a.n - b.n);
}

/** What makes a task of one run the same as a task of another, whatever the order of the axes. */
export function taskIdentity({ stage, coords }: Pick<RunTask, "stage" | "coords">): string {
  return JSON.stringify([stage, Object.entries(coords).sort(([a], [b]) => (a < b ? -1 : 1))]);
}
