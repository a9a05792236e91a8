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

/** A search's jobs report under its name too, but only the search knows a regret. */
function updated({ own }: Doing, progress: Progress, step: string | undefined): Doing {
  const isPart = step !== undefined || (own?.regret !== undefined && progress.regret === undefined);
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

/** At the pace that the stage has kept so far. Nothing is guessed until it has run for a moment. */
export function secondsLeft(stage: StageState, now: number): number | undefined {
  // A search usually ends long before it has tried all the sets that it may.
  if ([...stage.running.values()].some(({ own }) => own?.unit === "sets" || own?.regret !== undefined))
    return undefined;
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
