// Keeps a run's record while the run goes on, so that little is lost if the process is killed.
import { randomUUID } from "node:crypto";
import manifest from "../../package.json" with { type: "json" };
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import type { KeyParts, RunRecord, RunTask } from "./store/records.ts";
import { appendRunTasks, saveRun } from "./store/runs.ts";

const FLUSH_MS = 200;
const MOST_PENDING = 2000;

export interface Journal {
  /** Is written with the task's next note, so that a cached task takes one line. */
  keyed(task: PlannedTask, key: string, parts: KeyParts): void;
  note(task: PlannedTask, news: Partial<RunTask>): void;
  asked(task: PlannedTask, subtask: string): void;
  close(ending: NonNullable<RunRecord["ending"]>): Promise<void>;
}

/** A failure to write is ignored: a read-only store still answers from its cache. */
export async function openJournal(store: string, plans: readonly Plan[], started: Date): Promise<Journal> {
  const entries = new Map<PlannedTask, RunTask>();
  for (const [plan, { tasks }] of plans.entries()) {
    for (const task of tasks) {
      const { stage, coords } = task;
      entries.set(task, { n: entries.size, plan, stage, coords, status: "unfinished", key: null, seconds: 0 });
    }
  }
  const run: RunRecord = {
    id: `${started.toISOString().replace(/[-:.]/g, "")}-${randomUUID().slice(0, 4)}`,
    started: started.toISOString(),
    version: manifest.version,
    pipelines: plans.map(({ name, file }) => ({ name, file })),
    tasks: entries.size,
  };
  await saveRun(store, run).catch(() => undefined);

  const pending = new Map<PlannedTask, RunTask>();
  const flush = (): void => {
    const batch = [...pending.values()];
    pending.clear();
    try {
      if (batch.length > 0) appendRunTasks(store, run.id, batch);
    } catch {
      clearInterval(timer);
    }
  };
  const timer = setInterval(flush, FLUSH_MS).unref();

  const note: Journal["note"] = (task, news) => {
    const entry = entries.get(task);
    if (!entry) return;
    const next = { ...entry, ...news };
    pending.set(task, next);
    if (next.status === "unfinished") entries.set(task, next);
    else entries.delete(task);
    if (pending.size >= MOST_PENDING) flush();
  };

  return {
    keyed(task, key, parts) {
      const entry = entries.get(task);
      if (entry) entries.set(task, { ...entry, key, parts });
    },
    note,
    asked: (task, subtask) => note(task, { subtasks: [...(entries.get(task)?.subtasks ?? []), subtask] }),
    async close(ending) {
      clearInterval(timer);
      flush();
      await saveRun(store, { ...run, ending }).catch(() => undefined);
    },
  };
}
