// How two runs differ.
import type { Coords, Scalar } from "../task/task.ts";
import type { RunRecord, RunTask } from "./store/records.ts";
import { readRunTasks, taskIdentity } from "./store/runs.ts";
import { changesBetween, type Change } from "./changes.ts";

type Pair<T> = { readonly old: T; readonly new: T };

export interface ComparedTask {
  readonly pipeline: string;
  readonly stage: string;
  readonly coords: Coords;
  /** Null where a run did not have the task. */
  readonly status: Pair<RunTask["status"] | null>;
  readonly seconds: Pair<number>;
  readonly changes: readonly Change[];
  /** Those that differ, if the task has a result in both runs. */
  readonly metrics: readonly (Pair<Scalar> & { readonly name: string })[];
}

function changedMetrics(before: RunTask["metrics"], after: RunTask["metrics"]): ComparedTask["metrics"] {
  if (!before || !after) return [];
  return Object.keys({ ...before, ...after })
    .map((name) => ({ name, old: before[name] ?? null, new: after[name] ?? null }))
    .filter((metric) => metric.old !== metric.new);
}

export function compareRuns(store: string, older: RunRecord, newer: RunRecord): ComparedTask[] {
  // Two runs of one pipeline each are compared whatever their files are called.
  const single = older.pipelines.length === 1 && newer.pipelines.length === 1;
  const [before, after] = [older, newer].map(({ id, pipelines }) => {
    const entries = readRunTasks(store, id).map((task) => {
      const { name, file } = pipelines[task.plan];
      return [(single ? "" : file) + taskIdentity(task), { ...task, pipeline: name }] as const;
    });
    return new Map(entries);
  });
  return [...new Map([...before, ...after])].map(([identity, { pipeline, stage, coords }]) => {
    const [a, b] = [before.get(identity), after.get(identity)];
    return {
      pipeline,
      stage,
      coords,
      status: { old: a?.status ?? null, new: b?.status ?? null },
      seconds: { old: a?.seconds ?? 0, new: b?.seconds ?? 0 },
      changes: a?.parts && b?.parts ? changesBetween(a.parts, b.parts) : [],
      metrics: changedMetrics(a?.metrics, b?.metrics),
    };
  });
}
