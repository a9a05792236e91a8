// Does the work of one task that the store does not hold.
import * as Effect from "effect/Effect";
import { codeKind } from "../task/code/code.ts";
import { carried } from "../task/code/job.ts";
import type { PlannedTask } from "./pipeline/plan.ts";
import { openTask, wholeTaskJob, type TaskCall } from "../task/call.ts";
import type { CoordinatingTask, StageType, SubtaskRequest } from "../task/define.ts";
import type { Inputs } from "../task/inputs.ts";
import type { Job, JobContext } from "../task/job.ts";
import type { Options } from "../task/options.ts";
import type { Metrics, Scalar, TaskResult } from "../task/task.ts";
import { fingerprint } from "./store/codec.ts";
import { removeObject, saveObject } from "./store/objects.ts";
import type { TaskRecord } from "./store/records.ts";
import { Store } from "./store/store.ts";
import { Workers } from "./workers/workers.ts";
import { cancellable } from "./cancellable.ts";
import { Deadline } from "./deadline.ts";
import { TaskError, taskError } from "./errors.ts";
import { Events, type SubtaskReport } from "./events.ts";
import type { Journal } from "./journal.ts";
import { Stopwatch } from "./stopwatch.ts";
import { mayAskFor, subtaskOf, subtaskWork } from "./subtask.ts";

export interface Work {
  /** The pipeline's task that this is, or that this is a step of. Events are about it. */
  readonly task: PlannedTask;
  readonly step?: string;
  readonly type: StageType;
  readonly call: TaskCall;
  readonly key: string;
  /** It is done afresh, whatever the store holds of it. */
  readonly forced: boolean;
}

export interface WorkResult {
  readonly status: "ran" | "cached";
  readonly record: TaskRecord;
  readonly effort: Metrics;
  readonly seconds: number;
  readonly subtasks: readonly SubtaskReport[];
  /** A deadline that is no part of its key cut it short, so it is not in the store. */
  readonly provisional?: boolean;
}

/** The time that a task has from those who wait for it. */
export interface Allowance {
  timeLeft(): number;
  /** Whether `timeLeft` has ever told of a deadline. */
  readonly hurried: boolean;
}

export type Services = Store | Workers | Events;

/** What all the tasks of a run share. */
export interface Shared {
  readonly load: JobContext["load"];
  readonly environment: string;
  readonly journal: Journal;
  resultOf(work: Work, timeLeft?: () => number): Effect.Effect<WorkResult, TaskError, Services>;
}

const finite = (value: Scalar): Scalar => (typeof value === "number" && !Number.isFinite(value) ? null : value);

const toRecord = Effect.fnUntraced(function* (type: StageType, result: TaskResult, limited: boolean) {
  const absent = type.gives.find(({ name }) => !result.outputs.some(({ kind }) => kind === name));
  if (absent) return yield* new TaskError({ failure: "bug", reason: `"${type.name}" gave no ${absent.name}` });
  const measured = Object.entries(result.metrics ?? {}).map(([name, value]) => [name, finite(value)] as const);
  const counted = Object.keys(result.effort ?? {}).map((name) => [name, 0] as const);
  const record: TaskRecord = {
    outputs: result.outputs,
    metrics: Object.fromEntries([...measured, ...counted]),
    tables: (result.tables ?? []).map((table) => ({ ...table, rows: table.rows.map((row) => row.map(finite)) })),
    warnings: result.warnings ?? [],
    cutShort: limited || (result.cutShort ?? false),
  };
  return record;
});

export const execute: (
  work: Work,
  shared: Shared,
  allowance: Allowance,
) => Effect.Effect<WorkResult, TaskError, Services> = Effect.fnUntraced(function* (
  work: Work,
  shared: Shared,
  allowance: Allowance,
) {
  const { task, step, type, call, key } = work;
  const store = yield* Store;
  const workers = yield* Workers;
  const events = yield* Events;
  let began = Infinity;
  let seconds = 0;
  let limited = false;
  const subtasks: SubtaskReport[] = [];
  const storedSubtasks = new Set<string>();
  const stopwatch = new Stopwatch();
  const whole = new Deadline(stopwatch, () => allowance.timeLeft());
  const isProvisional = ({ cutShort }: TaskRecord): boolean => cutShort && allowance.hurried;

  const { code } = type;
  const stored =
    code && (yield* Effect.tryPromise({ try: () => saveObject(store.folder, codeKind, code), catch: taskError }));

  const onWorker = <Input, Output>(
    job: Job<Input, Output>,
    input: Input,
    deadline: Deadline,
    keep: (output: Output) => Effect.Effect<void, TaskError>,
  ): Effect.Effect<Output, TaskError> => {
    let since = 0;
    const id = Symbol();
    stopwatch.note(id, "waiting");
    const sent: { job: Job<unknown, Output>; input: unknown } = stored ? carried(stored, job, input) : { job, input };
    return workers
      .run(sent.job, sent.input, {
        rank: began,
        timeLeft: job.isCutShort && (() => deadline.timeLeft()),
        started() {
          since = performance.now();
          stopwatch.note(id, "running");
          if (began === Infinity) events.emit({ type: "started", task });
          began = Math.min(began, since);
        },
        progress: (progress) => events.emit({ type: "progress", task, progress, step }),
        retrying: (cause) => events.emit({ type: "retrying", task, cause }),
        keep(output) {
          seconds += (performance.now() - since) / 1000;
          stopwatch.note(id, "done");
          return keep(output);
        },
      })
      .pipe(Effect.ensuring(Effect.sync(() => stopwatch.note(id, "done"))));
  };

  const finish = Effect.fnUntraced(function* (result: TaskResult) {
    const record = yield* toRecord(type, result, limited);
    if (isProvisional(record)) return;
    const asked = [...storedSubtasks].sort();
    yield* store.finishTask(key, asked.length > 0 ? { ...record, subtasks: asked } : record);
  });

  const checkpointed = Effect.fnUntraced(function* <Input, Output>(
    job: Job<Input, Output>,
    input: Input,
    deadline: Deadline,
  ) {
    const id = fingerprint([job.name, input]);
    const kept = work.forced ? "missing" : yield* store.checkpoint<Output>(key, id);
    if (typeof kept !== "string") return { output: kept.found, resumed: true };
    const keep = (output: Output): Effect.Effect<void, TaskError> =>
      job.isCutShort?.(output) ? Effect.sync(() => void (limited = true)) : store.saveCheckpoint(key, id, output);
    return { output: yield* onWorker(job, input, deadline, keep), resumed: false };
  });

  const subtask = Effect.fnUntraced(function* (
    asked: StageType,
    request: SubtaskRequest<Options, Inputs>,
    deadline: Deadline,
  ) {
    if (!mayAskFor(type, asked)) {
      const reason = `"${type.name}" asked for "${asked.name}", which is not among its "subtasks"`;
      return yield* new TaskError({ failure: "bug", reason });
    }
    const part = subtaskWork(work, asked, request, shared.environment);
    shared.journal.asked(task, part.key);
    const result = yield* Effect.mapError(
      shared.resultOf(part, () => deadline.timeLeft()),
      (error) => error.inSubtask(request.label),
    );
    subtasks.push({
      label: request.label,
      uses: asked.name,
      key: part.key,
      status: result.status,
      seconds: result.seconds,
    });
    if (!result.provisional) storedSubtasks.add(part.key);
    seconds += result.seconds;
    limited ||= result.record.cutShort;
    return subtaskOf(result);
  });

  // The stage sees promises. Its jobs are fibers of this scope, so they all stop when it fails or is interrupted.
  const coordinate = Effect.fnUntraced(function* (coordinator: Extract<StageType, { coordinate: unknown }>) {
    const start = yield* cancellable<Services>(() => (limited = true));
    yield* Effect.addFinalizer(() => Effect.sync(() => stopwatch.close()));
    const context: Omit<JobContext, "timeLeft"> = {
      // Whoever runs a pipeline trusts its code, so the main thread needs no check.
      requireTrust: () => {},
      load: shared.load,
      save: (kind, value) => saveObject(store.folder, kind, value),
      progress(progress) {
        const { done, total, unit } = progress;
        if (done !== undefined && total) shared.journal.note(task, { progress: { done, total, unit, step } });
        events.emit({ type: "progress", task, progress, step });
      },
    };
    const taskWithin = (deadline: Deadline): CoordinatingTask<TaskCall["options"], TaskCall["inputs"]> => ({
      ...openTask(call, { ...context, timeLeft: () => deadline.timeLeft() }),
      run: (job, input) => start(checkpointed(job, input, deadline), deadline),
      subtask: (asked, request) => start(subtask(asked, request, deadline), deadline),
      key,
      discard: (ref) => removeObject(store.folder, ref),
      seconds: () => stopwatch.seconds(),
      until(time, grace) {
        const inner = deadline.inner();
        inner.move(time, grace);
        return { ...taskWithin(inner), moveDeadline: inner.move.bind(inner), cancel: () => inner.end("unneeded") };
      },
    });
    return yield* Effect.tryPromise({ try: () => coordinator.coordinate(taskWithin(whole)), catch: taskError });
  }, Effect.scoped);

  const result =
    "compute" in type
      ? yield* onWorker(wholeTaskJob(type), call, whole, finish)
      : yield* Effect.tap(coordinate(type), finish);
  const record = yield* toRecord(type, result, limited);
  return {
    status: "ran" as const,
    record,
    effort: result.effort ?? {},
    seconds,
    subtasks,
    provisional: isProvisional(record),
  };
});
