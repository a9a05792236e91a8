// Builds a task's inputs from the outputs of its dependencies.
import type { Plan, PlannedTask } from "./pipeline/plan.ts";
import { taskLabel } from "../task/task.ts";
import type { InputValue, TaskCall } from "../task/call.ts";
import type { GivenTask, TracedTask } from "../task/inputs.ts";
import type { TaskRecord } from "./store/records.ts";
import type { TaskReport } from "./events.ts";
import { keyedOptions } from "./key.ts";

/** A task that failed or was skipped has no record. */
export interface Ended {
  readonly report: TaskReport;
  readonly record?: TaskRecord;
}

function givenTask({ type, options }: PlannedTask, report: TaskReport, record: TaskRecord): GivenTask {
  const { stage, uses, coords, cutShort = false } = report;
  const { metrics, tables, outputs } = record;
  return {
    stage,
    uses,
    coords,
    axes: Object.keys(coords),
    options: keyedOptions(type, options),
    metrics,
    tables,
    outputs,
    cutShort,
  };
}

function lineage(plan: Plan, needed: readonly number[], ended: readonly Ended[]): TracedTask[] {
  const traced: TracedTask[] = [];
  const places = new Map<number, number[]>();
  const direct = new Set(needed);
  // Depth first, so that the order follows `needs` and not the order of the stages in the file.
  const trace = (index: number): number[] => {
    const known = places.get(index);
    if (known) return known;
    const [planned, { report, record }] = [plan.tasks[index], ended[index]];
    if (!record) return [];
    const givers = Object.entries(planned.inputs).map(([name, indices]) => [name, indices.flatMap(trace)] as const);
    const { tables: _, ...given } = givenTask(planned, report, record);
    const { warnings } = record;
    const method = planned.type.method?.(planned.options);
    const results = planned.type.results?.(planned.options);
    const place = [
      traced.push({
        ...given,
        needed: direct.has(index),
        givers: Object.fromEntries(givers),
        warnings,
        ...(method && { method }),
        ...(results && { results }),
      }) - 1,
    ];
    places.set(index, place);
    return place;
  };
  for (const index of needed) trace(index);
  return traced;
}

export function wireInputs(
  plan: Plan,
  task: PlannedTask,
  ended: readonly Ended[],
): Pick<TaskCall, "inputs" | "origins"> {
  const inputs: Record<string, InputValue> = {};
  const origins: Record<string, string> = {};
  for (const [name, { kind, count, upstream }] of Object.entries(task.type.takes)) {
    if (upstream) {
      inputs[name] = lineage(plan, task.inputs[name], ended);
      continue;
    }
    const dependencies = task.inputs[name].flatMap((dependency) => {
      const { report, record } = ended[dependency];
      return record ? [{ planned: plan.tasks[dependency], report, record }] : [];
    });
    const refs = dependencies.flatMap(({ report, record }) => {
      const given = record.outputs.filter((ref) => kind === undefined || ref.kind === kind);
      for (const { hash } of given) origins[hash] ??= taskLabel(report);
      return given;
    });
    if (kind === undefined)
      inputs[name] = dependencies.map(({ planned, report, record }) => givenTask(planned, report, record));
    else inputs[name] = count === "one" ? refs.at(0) : refs;
  }
  return { inputs, origins };
}
