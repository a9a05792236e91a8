// Counts down each task's inputs.
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import type { Ended } from "./wire.ts";

/** A task whose givers have all ended. */
export interface Ready {
  readonly plan: Plan;
  readonly task: PlannedTask;
  /** By place in the plan. */
  readonly ended: readonly Ended[];
  end(how: Ended): void;
}

/** Hands each task to `onReady` once: now if it takes nothing, or else when the last of its givers ends. */
export function whenReady(plan: Plan, onReady: (ready: Ready) => void): void {
  const { tasks } = plan;
  const ended = Array.from<Ended>({ length: tasks.length });
  const takers = Array.from<number[] | undefined>({ length: tasks.length });
  const awaited = new Uint32Array(tasks.length);
  const free: number[] = [];
  for (const [index, { inputs }] of tasks.entries()) {
    for (const givers of Object.values(inputs)) {
      for (const giver of givers) (takers[giver] ??= []).push(index);
      awaited[index] += givers.length;
    }
    if (awaited[index] === 0) free.push(index);
  }

  const release = (index: number): void =>
    onReady({
      plan,
      task: tasks[index],
      ended,
      end(how) {
        ended[index] = how;
        for (const taker of takers[index] ?? []) if (--awaited[taker] === 0) release(taker);
      },
    });
  for (const index of free) release(index);
}
