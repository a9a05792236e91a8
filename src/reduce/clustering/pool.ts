import { UserError } from "../../task/errors.ts";
import type { Costs } from "../../model/results.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { JobContext } from "../../task/job.ts";
import type { Task } from "../../task/task.ts";
import type { Ref } from "../../task/ref.ts";

export type Pool = readonly Ref<Costs>[];

/** `loaded` holds the values of `pool`. */
export function requireEvaluatedOn(
  outcomes: Ref<Outcomes>,
  pool: Pool,
  loaded: readonly Costs[],
  task: Pick<Task<unknown, unknown>, "origin">,
): void {
  const stray = loaded.findIndex((costs) => costs.outcomes.hash !== outcomes.hash);
  if (stray < 0) return;
  throw new UserError({
    reason: `${task.origin(pool[stray])} was evaluated on other outcomes than those of ${task.origin(outcomes)}`,
    hint: "Give both stages the same outcomes in `needs`",
  });
}

export function loadRecourse(context: JobContext, pool: Pool): Promise<Float64Array[]> {
  return Promise.all(pool.map(async (costs) => (await context.load(costs)).recourse));
}
