import * as Context from "effect/Context";
import type { PlannedTask } from "./pipeline/plan.ts";
import type { Coords, Metrics, Table } from "../task/task.ts";
import type { Progress } from "../task/job.ts";

export interface SubtaskReport {
  readonly label: string;
  readonly uses: string;
  readonly key: string;
  readonly status: "ran" | "cached";
  readonly seconds: number;
}

/** How one task ended: an entry of the `--json` document. */
export interface TaskReport {
  readonly pipeline: string;
  readonly stage: string;
  readonly uses: string;
  readonly coords: Coords;
  /** A task that shares the work of an equal one in the same run is `cached`. */
  readonly status: "ran" | "cached" | "failed" | "skipped";
  /** Null where the task's inputs never came to exist. */
  readonly key: string | null;
  readonly metrics: Metrics;
  /** The hash of each artifact that the task gave, by kind. */
  readonly outputs: Readonly<Record<string, string>>;
  /** Time spent on workers in this run. */
  readonly seconds: number;
  /** The tasks that this one asked for in this run. Their time is part of `seconds`. */
  readonly subtasks?: readonly SubtaskReport[];
  readonly tables?: readonly Table[];
  readonly warnings?: readonly string[];
  /** Each of the stage's expectations that the task's metrics miss, in words. */
  readonly missed?: readonly string[];
  /** The absolute paths of the task's output files, whether they were written now or already up to date. */
  readonly written?: readonly string[];
  /** A time limit cut short this task, or one that it depends on. */
  readonly cutShort?: true;
  /** Why it failed or was skipped. */
  readonly error?: string;
}

export type RunEvent = { readonly task: PlannedTask } & (
  | { readonly type: "started" }
  | { readonly type: "progress"; readonly progress: Progress; readonly step?: string }
  | { readonly type: "retrying"; readonly cause: string }
  | { readonly type: "damaged" }
  | { readonly type: "finished"; readonly report: TaskReport }
);

export class Events extends Context.Service<Events, { emit(event: RunEvent): void }>()("fewcast/Events") {}
