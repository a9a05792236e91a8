// Starts each task as soon as its inputs exist.
import * as Deferred from "effect/Deferred";
import * as Effect from "effect/Effect";
import * as FiberSet from "effect/FiberSet";
import { missed } from "./pipeline/expect.ts";
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import { taskLabel } from "../task/task.ts";
import { dependenciesOf } from "./pipeline/select.ts";
import type { TaskCall } from "../task/call.ts";
import { filesKind } from "../task/output.ts";
import { saveObject } from "./store/objects.ts";
import { isKind } from "../task/ref.ts";
import { Store } from "./store/store.ts";
import { outputWriter } from "./output-files.ts";
import { taskError, type TaskError } from "./errors.ts";
import { Events, type TaskReport } from "./events.ts";
import type { WorkResult, Services, Work } from "./execute.ts";
import type { Journal } from "./journal.ts";
import { keyParts, taskKey } from "./key.ts";
import { workQueue } from "./work-queue.ts";
import { cached, share } from "./memoise.ts";
import { whenReady, type Ready } from "./ready.ts";
import { sourceReader } from "./sources.ts";
import { wireInputs, type Ended } from "./wire.ts";

/** The report of a task that gave nothing. */
export function emptyReport(plan: Plan, task: PlannedTask, status: "failed" | "skipped", error?: string): TaskReport {
  const { stage, type, coords } = task;
  const nothing = { key: null, metrics: {}, outputs: {}, seconds: 0 };
  return { pipeline: plan.name, stage, uses: type.name, coords, status, ...nothing, error };
}

export function fullReport(
  plan: Plan,
  task: PlannedTask,
  key: string,
  result: WorkResult,
  cutShort: boolean,
): TaskReport {
  const { record, effort, status, seconds, subtasks } = result;
  const measured = { ...record.metrics, ...effort };
  const misses = task.expect ? missed(task.expect, measured) : [];
  const declared = Object.keys(task.type.metrics).filter((name) => name in measured);
  return {
    pipeline: plan.name,
    stage: task.stage,
    uses: task.type.name,
    coords: task.coords,
    status,
    key,
    metrics: { ...Object.fromEntries(declared.map((name) => [name, null])), ...measured },
    outputs: Object.fromEntries(record.outputs.map(({ kind, hash }) => [kind, hash])),
    seconds: Math.round(seconds * 1000) / 1000,
    ...(subtasks.length > 0 && { subtasks }),
    ...(record.tables.length > 0 && { tables: record.tables }),
    ...(record.warnings.length > 0 && { warnings: record.warnings }),
    ...(misses.length > 0 && { missed: misses }),
    ...((cutShort || record.cutShort) && { cutShort: true }),
  };
}

interface Schedule {
  readonly environment: string;
  readonly journal: Journal;
  readonly force: readonly string[];
}

/** Lookups wait only for large files, so a few at once are enough. */
const MOST_LOOKUPS = 32;
/** Tasks that are on a worker or asking for one. It is far more than there are workers, so that none of them idles. */
const MOST_UNDER_WAY = 1024;

interface Missing {
  readonly ready: Ready;
  readonly work: Work;
}

const dependencyReports = ({ task, ended }: Ready): TaskReport[] =>
  dependenciesOf(task).map((index) => ended[index].report);

/** Runs the plans side by side, sharing equal tasks. Every task ends in a `finished` event, unless interrupted. */
export const runPlans: (plans: readonly Plan[], schedule: Schedule) => Effect.Effect<void, never, Services> =
  Effect.fnUntraced(function* (plans, { environment, journal, force }) {
    const store = yield* Store;
    const events = yield* Events;
    const shared = yield* share(environment, journal);
    const readSources = sourceReader((kind, value) => saveObject(store.folder, kind, value));
    const writeOutputs = outputWriter(plans);
    const fibers = yield* FiberSet.make<void, never>();
    const fork = yield* FiberSet.runtime(fibers)<Services>();
    const allEnded = Deferred.makeUnsafe<void>();
    let unfinished = plans.reduce((sum, { tasks }) => sum + tasks.length, 0);
    /** By key. A task waits here for an equal one, where it keeps no other from a worker. */
    const duplicates = new Map<string, Missing[]>();

    const end = (ready: Ready, how: Ended): void => {
      const { task } = ready;
      const { report, record } = how;
      const { status, seconds, error } = report;
      const asked = record?.subtasks && { subtasks: record.subtasks };
      journal.note(task, { status, seconds, error, metrics: record?.metrics, ...asked });
      events.emit({ type: "finished", task, report });
      ready.end(how);
      if (--unfinished === 0) Deferred.doneUnsafe(allEnded, Effect.void);
    };

    const orFail = <R>(ready: Ready, key: string | null, attempt: Effect.Effect<void, TaskError, R>) =>
      Effect.catch(attempt, ({ message }) =>
        Effect.sync(() => end(ready, { report: { ...emptyReport(ready.plan, ready.task, "failed", message), key } })),
      );

    const succeed = (ready: Ready, key: string, result: WorkResult): Effect.Effect<void> => {
      const { plan, task } = ready;
      const { record } = result;
      const limited = dependencyReports(ready).some(({ cutShort }) => cutShort);
      const report = fullReport(plan, task, key, result, limited);
      const given = record.outputs.find((ref) => isKind(ref, filesKind));
      if (!given) return Effect.sync(() => end(ready, { report, record }));
      const delivery = Effect.tryPromise({
        try: async () => writeOutputs(task, await shared.load(given)),
        catch: taskError,
      });
      const delivered = Effect.map(Effect.uninterruptible(delivery), (written) =>
        end(ready, { report: { ...report, written }, record }),
      );
      return orFail(ready, key, delivered);
    };

    const enqueue: (missing: Missing) => void = workQueue(
      MOST_UNDER_WAY,
      fork,
      Effect.fnUntraced(function* ({ ready, work }: Missing) {
        const finished = Effect.flatMap(shared.resultOf(work), (result) => succeed(ready, work.key, result));
        yield* orFail(ready, work.key, finished);
        const waiting = duplicates.get(work.key) ?? [];
        duplicates.delete(work.key);
        for (const duplicate of waiting) enqueue(duplicate);
      }),
    );

    const lookUp = Effect.fnUntraced(function* (ready: Ready) {
      const { plan, task, ended } = ready;
      const broken = dependencyReports(ready).find(({ status }) => status === "failed" || status === "skipped");
      if (broken) {
        const cause = broken.status === "failed" ? `${taskLabel(broken)} failed` : broken.error;
        return end(ready, { report: emptyReport(plan, task, "skipped", cause) });
      }
      const files =
        task.files.length > 0 ? yield* Effect.tryPromise({ try: () => readSources(task.files), catch: taskError }) : [];
      const call: TaskCall = { options: task.options, files, ...wireInputs(plan, task, ended) };
      const key = taskKey(task.type, call, environment);
      journal.keyed(task, key, keyParts(task.type, call, environment));
      const forced = force.includes(task.stage);
      const stored = forced ? "missing" : yield* store.task(key);
      const waiting = duplicates.get(key);
      if (!waiting && typeof stored !== "string") return yield* succeed(ready, key, cached(stored.found));
      const missing = { ready, work: { task, type: task.type, call, key, forced } };
      if (waiting) return void waiting.push(missing);
      duplicates.set(key, []);
      return enqueue(missing);
    });

    const begin = workQueue(MOST_LOOKUPS, fork, (ready: Ready) => orFail(ready, null, lookUp(ready)));
    for (const plan of plans) whenReady(plan, begin);
    if (unfinished > 0) yield* Effect.raceFirst(Deferred.await(allEnded), FiberSet.join(fibers));
  }, Effect.scoped);
