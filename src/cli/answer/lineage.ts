// A finished run in the form in which the report reads it, so that the two find the same answer.
import { isAnswer, isReview } from "../../assess/study/lineage.ts";
import type { TaskReport } from "../../engine/events.ts";
import { keyedOptions } from "../../engine/key.ts";
import type { Plan } from "../../engine/pipeline/plan.ts";
import type { TracedTask } from "../../task/inputs.ts";
import { succeeded } from "../results.ts";

export function lineageOf(plan: Plan, reports: readonly TaskReport[]): TracedTask[] {
  const done = [...reports.keys()].filter((index) => succeeded(reports[index]));
  const places = new Map(done.map((index, place) => [index, place]));
  const declared = plan.tasks.map(({ type, options }) => type.results?.(options));
  const users = done.filter((index) => !isReview(declared[index]));
  const used = new Set(users.flatMap((index) => Object.values(plan.tasks[index].inputs).flat()));
  return done.map((index) => {
    const { type, options, inputs } = plan.tasks[index];
    const { stage, uses, coords, metrics, outputs, warnings = [], cutShort = false } = reports[index];
    const results = declared[index];
    const givers = Object.entries(inputs).map(
      ([name, from]) => [name, from.flatMap((at) => places.get(at) ?? [])] as const,
    );
    return {
      stage,
      uses,
      coords,
      axes: Object.keys(coords),
      options: keyedOptions(type, options),
      metrics,
      // A report names one artifact of each kind, and a table of costs gives many, with no decision behind them.
      outputs: Object.entries(outputs)
        .map(([kind, hash]) => ({ kind, hash }))
        .filter(({ kind }) => results?.role !== "pool" || kind !== "costs"),
      cutShort,
      needed: !used.has(index) || isAnswer(results),
      givers: Object.fromEntries(givers),
      warnings,
      method: type.method?.(options),
      results,
    };
  });
}
