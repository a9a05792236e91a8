// Counts down each task's inputs.
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import { dependenciesOf } from "./pipeline/select.ts";
import type { Ended } from "./wire.ts";

/** A task whose dependencies have all ended. */
export interface Ready {
  readonly plan: Plan;
  readonly task: PlannedTask;
  /** By place in the plan. */
  readonly ended: readonly Ended[];
  end(how: Ended): void;
}

/** Hands each task to `onReady` once: now if it takes nothing, or else when the last of its dependencies ends. */
export function whenReady(plan: Plan, onReady: (ready: Ready) => void): void {
  const { tasks } = plan;
  const ended = Array.from<Ended>({ length: tasks.length });
  const dependents = Array.from<number[] | undefined>({ length: tasks.length });
  const awaited = new Uint32Array(tasks.length);
  const free: number[] = [];
  for (const [index, task] of tasks.entries()) {
    const dependencies = dependenciesOf(task);
    for (const dependency of dependencies) (dependents[dependency] ??= []).push(index);
    awaited[index] = dependencies.length;
    if (awaited[index] === 0) free.push(index);
  }

  const release = (index: number): void =>
    onReady({
      plan,
      task: tasks[index],
      ended,
      end(how) {
        ended[index] = how;
        for (const dependent of dependents[index] ?? []) if (--awaited[dependent] === 0) release(dependent);
      },
    });
  for (const index of free) release(index);
}
