// How far each stage of a run has come. It has no clock of its own and prints nothing.
import type { RunEvent } from "../../engine/events.ts";
import type { Plan, PlannedTask } from "../../engine/pipeline/plan.ts";
import type { Progress } from "../../task/job.ts";

export interface Doing {
  /** How far the task itself has come. */
  readonly own?: Progress;
  /** The latest news from a part of it, such as a subtask. */
  readonly part?: Progress & { readonly step?: string };
}

export const isSearch = ({ own }: Doing): boolean => own?.doing !== undefined;

/** A search's jobs report under its name too, but only the search says what it is doing. */
function updated({ own }: Doing, progress: Progress, step: string | undefined): Doing {
  const isPart = step !== undefined || (isSearch({ own }) && progress.doing === undefined);
  return isPart ? { own, part: { ...progress, step } } : { own: progress };
}

export interface StageState {
  readonly name: string;
  total: number;
  readonly ended: Record<"ran" | "cached" | "failed" | "skipped", number>;
  readonly running: Map<PlannedTask, Doing>;
  /** When its first task reached a worker, in seconds. */
  since?: number;
}

export const endedOf = ({ ended }: StageState): number => ended.ran + ended.cached + ended.failed + ended.skipped;

export const isSearching = ({ running }: StageState): boolean => [...running.values()].some(isSearch);

/** At the pace that the stage has kept so far. Nothing is guessed for a search, or in the first moment. */
export function secondsLeft(stage: StageState, now: number): number | undefined {
  if (isSearching(stage)) return undefined;
  let under = 0;
  for (const { own: { done = 0, total = 0 } = {} } of stage.running.values()) under += total > 0 ? done / total : 0;
  const [did, spent] = [stage.ended.ran + under, now - (stage.since ?? now)];
  return did > 0 && spent >= 1 ? (spent * (stage.total - endedOf(stage) - under)) / did : undefined;
}

export class Tracker {
  readonly stages: StageState[] = [];
  readonly #stageOf = new Map<PlannedTask, StageState>();

  constructor(plans: readonly Plan[]) {
    for (const plan of plans) {
      const named = new Map<string, StageState>();
      for (const task of plan.tasks) {
        const stage = named.get(task.stage) ?? {
          name: plans.length > 1 ? `${plan.name}/${task.stage}` : task.stage,
          total: 0,
          ended: { ran: 0, cached: 0, failed: 0, skipped: 0 },
          running: new Map(),
        };
        stage.total++;
        named.set(task.stage, stage);
        this.#stageOf.set(task, stage);
      }
      this.stages.push(...named.values());
    }
  }

  /** Gives the stage that the event is about. */
  note(event: RunEvent, now: number): StageState | undefined {
    const { task } = event;
    const stage = this.#stageOf.get(task);
    if (!stage) return undefined;
    if (event.type === "started") {
      stage.since ??= now;
      stage.running.set(task, stage.running.get(task) ?? {});
    } else if (event.type === "progress" && stage.running.has(task)) {
      stage.running.set(task, updated(stage.running.get(task) ?? {}, event.progress, event.step));
    } else if (event.type === "finished") {
      stage.running.delete(task);
      stage.ended[event.report.status]++;
    }
    return stage;
  }
}
