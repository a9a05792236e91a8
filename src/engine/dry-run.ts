// What a run would do with each task, and why.
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import type { Coords } from "../task/task.ts";
import { stagesOf } from "./pipeline/select.ts";
import type { RunTask } from "./store/records.ts";
import { listRuns, readRunTasks, taskIdentity } from "./store/runs.ts";
import { changesBetween, describeChange, type Change } from "./changes.ts";
import { keyParts } from "./key.ts";
import type { CacheStatus, TaskStatus, CacheSettings } from "./cache-status.ts";

/** A task that never ran is in no record, so the search for it must end somewhere. */
const MOST_TASKS_READ = 200_000;

interface Kept {
  readonly jobs: number;
  readonly subtasks: number;
  /** The last that the stopped run reported. */
  readonly progress?: RunTask["progress"];
}

/** An entry of `plan --json`. */
export interface DryRunEntry {
  readonly pipeline: string;
  readonly stage: string;
  readonly uses: string;
  readonly coords: Coords;
  readonly status: "cached" | "run" | "wait" | "fail";
  readonly key: string | null;
  readonly why: readonly string[];
  readonly changes?: readonly Change[];
  readonly checkpointed?: Kept;
}

/** For each of these tasks, the latest note of the same stage and coordinates that has a key. */
function lastNotes(store: string, plan: Plan, tasks: readonly PlannedTask[]): Map<PlannedTask, RunTask> {
  const sought = new Map(tasks.map((task) => [taskIdentity(task), task]));
  const found = new Map<PlannedTask, RunTask>();
  const runs = sought.size > 0 ? listRuns(store) : [];
  // A pipeline that has moved is known by its name.
  const by = runs.some(({ pipelines }) => pipelines.some(({ file }) => file === plan.file)) ? "file" : "name";
  let read = 0;
  for (const run of runs) {
    if (found.size === sought.size || read > MOST_TASKS_READ) break;
    const place = run.pipelines.findIndex((pipeline) => pipeline[by] === plan[by]);
    if (place < 0) continue;
    read += run.tasks;
    for (const note of readRunTasks(store, run.id)) {
      const task = note.plan === place && note.parts ? sought.get(taskIdentity(note)) : undefined;
      if (task && !found.has(task)) found.set(task, note);
    }
  }
  return found;
}

function changesOf(found: TaskStatus, last: RunTask | undefined, environment: string): Change[] {
  if (!last?.parts || !("call" in found)) return [];
  const { task, call, state } = found;
  const parts = keyParts(task.type, call, environment);
  const changes = changesBetween(last.parts, state === "waiting" ? { ...parts, inputs: last.parts.inputs } : parts);
  return changes.map((change) => {
    const file = change.what === "file" && call.files.find(({ role }) => role === change.name);
    return file ? { ...change, name: file.name } : change;
  });
}

function whyAbsent(key: string, last: RunTask | undefined, changes: readonly Change[]): string[] {
  if (!last) return ["new: no recent run had it"];
  if (last.key !== key) return changes.length > 0 ? changes.map(describeChange) : ["its key changed"];
  if (last.status === "failed") return [`it failed last time: ${last.error}`];
  return [last.status === "unfinished" ? "an earlier run has not finished it" : "its result is gone from the store"];
}

async function keptOf(
  { store }: CacheStatus,
  key: string,
  checkpoints: number,
  last?: RunTask,
): Promise<Kept | undefined> {
  const same = last?.key === key ? last : undefined;
  let [jobs, subtasks] = [checkpoints, 0];
  for (const subtask of new Set(same?.subtasks)) {
    if (typeof (await store.task(subtask)) === "string") jobs += await store.checkpointCount(subtask);
    else subtasks++;
  }
  return jobs + subtasks > 0 ? { jobs, subtasks, progress: jobs > 0 ? same?.progress : undefined } : undefined;
}

export async function dryRun(cacheStatus: CacheStatus, { store, environment }: CacheSettings): Promise<DryRunEntry[]> {
  const open = cacheStatus.tasks.filter(({ state }) => state !== "cached");
  const notes = new Map(
    [...new Set(open.map(({ plan }) => plan))].flatMap((plan) => {
      const tasks = open.filter((found) => found.plan === plan).map(({ task }) => task);
      return [...lastNotes(store, plan, tasks)];
    }),
  );
  const firstByKey = new Map<string, PlannedTask>();

  async function judge(found: TaskStatus): Promise<Pick<DryRunEntry, "status" | "why" | "changes" | "checkpointed">> {
    if (found.state === "cached") return { status: "cached", why: [] };
    if (found.state === "unreadable") return { status: "fail", why: [found.error] };
    const last = notes.get(found.task);
    const changes = changesOf(found, last, environment);
    if (found.state === "waiting") {
      const why = [`waits for ${stagesOf(found.on).join(", ")}`, ...changes.map(describeChange)];
      return { status: "wait", why, changes };
    }
    const duplicate = firstByKey.get(found.key);
    if (duplicate) return { status: "wait", why: [`shares the work of an equal task of ${duplicate.stage}`], changes };
    firstByKey.set(found.key, found.task);
    if (found.state === "forced") return { status: "run", why: ["--force names it"], changes };
    const why = found.state === "damaged" ? ["its stored result is damaged"] : whyAbsent(found.key, last, changes);
    return { status: "run", why, changes, checkpointed: await keptOf(cacheStatus, found.key, found.checkpoints, last) };
  }

  const entries: DryRunEntry[] = [];
  for (const found of cacheStatus.tasks) {
    const { stage, type, coords } = found.task;
    const key = "key" in found ? found.key : null;
    entries.push({ pipeline: found.plan.name, stage, uses: type.name, coords, key, ...(await judge(found)) });
  }
  return entries;
}
