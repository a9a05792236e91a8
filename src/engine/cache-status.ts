// What a store holds of some plans. It finds keys as a run does, but writes nothing and starts no work.
import { codeKind } from "../task/code/code.ts";
import { explain } from "../task/errors.ts";
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import { dependenciesOf } from "./pipeline/select.ts";
import type { TaskCall } from "../task/call.ts";
import { encodeArtifact, hashOf } from "./store/codec.ts";
import { readStore, type StoreReader } from "./store/reader.ts";
import type { TaskRecord } from "./store/records.ts";
import type { Kind, Ref } from "../task/ref.ts";
import type { TaskReport } from "./events.ts";
import { taskKey } from "./key.ts";
import { cached } from "./memoise.ts";
import { emptyReport, fullReport } from "./schedule.ts";
import { sourceReader } from "./sources.ts";
import { wireInputs, type Ended } from "./wire.ts";

type Keyed = { readonly key: string; readonly call: TaskCall };

type Finding =
  | (Keyed & { readonly state: "cached"; readonly record: TaskRecord; readonly report: TaskReport })
  | (Keyed & { readonly state: "missing" | "damaged" | "forced"; readonly checkpoints: number })
  /** Its key depends on results that do not exist yet, so its call has no inputs. */
  | { readonly state: "waiting"; readonly call: TaskCall; readonly on: readonly PlannedTask[] }
  | { readonly state: "unreadable"; readonly error: string };

export type TaskStatus = Finding & { readonly plan: Plan; readonly task: PlannedTask };

export interface CacheStatus {
  /** In the order of the plans. */
  readonly tasks: readonly TaskStatus[];
  /** Every key that could be worked out, and those of the subtasks of finished tasks. */
  readonly keys: ReadonlySet<string>;
  /** The input files, the users' code, and every sound artifact that those keys' records and checkpoints reach. */
  readonly hashes: ReadonlySet<string>;
  readonly store: StoreReader;
}

export interface CacheSettings {
  /** Absolute. It need not exist. */
  readonly store: string;
  readonly environment: string;
  /** Stages whose results and checkpoints count as absent. */
  readonly force?: readonly string[];
}

export async function cacheStatus(plans: readonly Plan[], settings: CacheSettings): Promise<CacheStatus> {
  const store = readStore(settings.store);
  const keys = new Set<string>();
  const sources = new Set<string>();
  const name = <T>(kind: Kind<T>, value: T): Ref<T> => {
    const hash = hashOf(encodeArtifact(kind.name, value));
    sources.add(hash);
    return { kind: kind.name, hash };
  };
  const readSources = sourceReader(name);
  for (const code of new Set(plans.flatMap(({ tasks }) => tasks.flatMap(({ type }) => type.code ?? [])))) {
    name(codeKind, code);
  }

  async function reachSubtasks({ subtasks = [] }: TaskRecord): Promise<void> {
    for (const key of subtasks.filter((subtask) => !keys.has(subtask))) {
      keys.add(key);
      const stored = await store.task(key);
      if (typeof stored !== "string") await reachSubtasks(stored.found);
    }
  }

  async function find(plan: Plan, task: PlannedTask, ended: readonly Ended[]): Promise<Finding> {
    const files = await readSources(task.files).catch(explain);
    if (typeof files === "string") return { state: "unreadable", error: files };
    const { options } = task;
    const dependencies = dependenciesOf(task);
    const on = [...new Set(dependencies)]
      .filter((dependency) => !ended[dependency].record)
      .map((dependency) => plan.tasks[dependency]);
    if (on.length > 0) return { state: "waiting", on, call: { options, files, inputs: {}, origins: {} } };

    const call: TaskCall = { options, files, ...wireInputs(plan, task, ended) };
    const key = taskKey(task.type, call, settings.environment);
    keys.add(key);
    if (settings.force?.includes(task.stage)) return { state: "forced", key, call, checkpoints: 0 };
    const stored = await store.task(key);
    if (typeof stored === "string") return { state: stored, key, call, checkpoints: await store.checkpointCount(key) };
    await reachSubtasks(stored.found);
    const cutShort = dependencies.some((dependency) => ended[dependency].report.cutShort);
    const report = fullReport(plan, task, key, cached(stored.found), cutShort);
    return { state: "cached", key, call, record: stored.found, report };
  }

  const tasks: TaskStatus[] = [];
  for (const plan of plans) {
    const ended: Ended[] = [];
    for (const task of plan.tasks) {
      const finding = await find(plan, task, ended);
      ended.push(finding.state === "cached" ? finding : { report: emptyReport(plan, task, "skipped") });
      tasks.push({ ...finding, plan, task });
    }
  }
  return { tasks, keys, hashes: new Set([...sources, ...store.reached()]), store };
}
