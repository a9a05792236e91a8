import * as Cause from "effect/Cause";
import * as Effect from "effect/Effect";
import * as Exit from "effect/Exit";
import * as Layer from "effect/Layer";
import { UserError } from "../task/errors.ts";
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import { taskLabel } from "../task/task.ts";
import { storeLayer } from "./store/store.ts";
import { workersThatFit } from "./workers/address-space.ts";
import { localWorkers } from "./workers/local.ts";
import type { NativeCode } from "./workers/thread.ts";
import type { Workers } from "./workers/workers.ts";
import { TaskError } from "./errors.ts";
import { Events, type RunEvent, type TaskReport } from "./events.ts";
import { openJournal, type Journal } from "./journal.ts";
import { emptyReport, runPlans } from "./schedule.ts";

export interface EngineSettings {
  /** Absolute. */
  readonly store: string;
  readonly workers: number;
  /** The built module that serves the stage types' jobs. */
  readonly workerEntry: URL;
  /** With it, each local worker is a process. */
  readonly native?: NativeCode;
  /** Workers to use in place of the local threads. */
  readonly pool?: Layer.Layer<Workers>;
  /** Goes into every key. */
  readonly environment: string;
  /** Stages to do afresh, whatever the store holds of them. */
  readonly force?: readonly string[];
  /** The first task that fails stops all the others. */
  readonly failFast?: boolean;
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: RunEvent) => void;
  readonly onNotice?: (line: string) => void;
}

export interface RunReport {
  /** In the order of the plans. After an interruption, unfinished tasks are `skipped`. */
  readonly tasks: readonly TaskReport[];
  readonly seconds: number;
  readonly interrupted: boolean;
}

/** Runs checked plans. A failed task is in the report; only a store that cannot be opened rejects. */
export async function runEngine(plans: readonly Plan[], settings: EngineSettings): Promise<RunReport> {
  const { store, workers, workerEntry, native, environment, force = [], failFast, signal, onEvent } = settings;
  const started = new Date();
  const finished = new Map<PlannedTask, TaskReport>();
  const failing = new AbortController();
  let failure: string | undefined;

  const emit = (event: RunEvent): void => {
    if (event.type === "finished") finished.set(event.task, event.report);
    onEvent?.(event);
    if (!failFast || event.type !== "finished" || event.report.status !== "failed") return;
    failure ??= `the run stopped when ${taskLabel(event.task)} failed`;
    // Not from inside the fiber that it interrupts.
    queueMicrotask(() => failing.abort());
  };

  const report = (stopped: boolean): RunReport => ({
    tasks: plans.flatMap((plan) =>
      plan.tasks.map(
        (task) => finished.get(task) ?? emptyReport(plan, task, "skipped", failure ?? "the run was interrupted"),
      ),
    ),
    seconds: (Date.now() - started.getTime()) / 1000,
    interrupted: stopped && failure === undefined,
  });

  const close = (journal: Journal, exit: Exit.Exit<void>): Promise<void> => {
    const { tasks, ...ending } = report(Exit.isFailure(exit));
    const counts = { ran: 0, cached: 0, failed: 0, skipped: 0 };
    for (const { status } of tasks) counts[status]++;
    return journal.close({ ...ending, counts });
  };

  // A limit on address space is on each process alone.
  const fitting = (): number => (native ? workers : workersThatFit(workers, settings.onNotice));
  const services = Layer.mergeAll(
    storeLayer(store),
    settings.pool ?? localWorkers(fitting(), { entry: workerEntry, store, native }),
    Layer.succeed(Events, { emit }),
  );
  const program = Effect.acquireUseRelease(
    Effect.promise(() => openJournal(store, plans, started)),
    (journal) => runPlans(plans, { environment, journal, force }),
    (journal, exit) => Effect.promise(() => close(journal, exit)),
  ).pipe(Effect.provide(services));
  const exit = await Effect.runPromiseExit(program, { signal: AbortSignal.any([failing.signal, signal ?? []].flat()) });
  if (Exit.isSuccess(exit) || Cause.hasInterruptsOnly(exit.cause)) return report(Exit.isFailure(exit));
  const cause = Cause.squash(exit.cause);
  throw cause instanceof TaskError ? new UserError({ reason: cause.message }) : cause;
}
