// Questions about the tasks behind a report.
import type { TracedTask } from "../../task/inputs.ts";
import { isKind, type Kind, type Ref } from "../../task/ref.ts";

export type Lineage = readonly TracedTask[];

export function outputsOf<T>(task: TracedTask | undefined, kind: Kind<T>): Ref<T>[] {
  return task?.outputs.filter((ref) => isKind(ref, kind)) ?? [];
}

export function giversOf(lineage: Lineage, task: TracedTask | undefined, input: string): TracedTask[] {
  return task?.givers[input]?.map((place) => lineage[place]) ?? [];
}

export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string | number): T[][] {
  const groups = new Map<string | number, T[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups.values()];
}

export function distinct<T>(items: readonly T[], keyOf: (item: T) => string | number): T[] {
  return groupBy(items, keyOf).map(([first]) => first);
}

export function nameOf({ stage, axes, coords }: TracedTask): string {
  return axes.length === 0 ? stage : `${stage}[${axes.map((axis) => `${axis}=${coords[axis]}`).join(", ")}]`;
}

export const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

function withAncestors(lineage: Lineage, tasks: readonly TracedTask[]): TracedTask[] {
  const reached = new Set(tasks);
  for (const task of reached)
    for (const input of Object.keys(task.givers))
      for (const giver of giversOf(lineage, task, input)) reached.add(giver);
  return [...reached];
}

export const restsOnPeriods = (lineage: Lineage, tasks: readonly TracedTask[]): boolean =>
  withAncestors(lineage, tasks).some(({ metrics }) => metrics["separate-periods"] === true);

/** The solves and evaluations that these tasks and their ancestors take. Equal ones count once, as they run once. */
export function effortOf(
  lineage: Lineage,
  tasks: readonly TracedTask[],
): { solves: number; evaluations: number; trials: number; searched: number } {
  const reached = withAncestors(lineage, tasks);
  // `refine` has already evaluated its own decision, on its own outcomes.
  const repeats = (task: TracedTask): boolean =>
    task.uses === "evaluate" &&
    giversOf(lineage, task, "decision").some(
      ({ uses, givers }) => uses === "refine" && givers.outcomes?.[0] === task.givers.outcomes?.[0],
    );
  const work = distinct(
    reached.filter((task) => !repeats(task)),
    ({ uses, outputs }) => `${uses} ${outputs.map(({ hash }) => hash).join()}`,
  );
  const total = (uses: string, metric?: string): number =>
    work
      .filter((task) => task.uses === uses)
      .reduce((sum, task) => sum + (metric ? Number(task.metrics[metric] ?? 0) : 1), 0);
  const rounds = total("refine", "rounds");
  return {
    solves: total("solve") + rounds,
    evaluations: total("evaluate") + rounds,
    trials: total("cluster", "spent"),
    searched: total("reduce", "evaluations"),
  };
}
