// Questions about the tasks of a run, which are answered by what their stage types declare.
import type { Results, TracedTask } from "../../task/inputs.ts";
import { isKind, type Kind, type Ref } from "../../task/ref.ts";

export type Lineage = readonly TracedTask[];

/** Its results stand, whatever used them. */
export const isAnswer = (results?: Results): boolean => results?.role === "answer" || results?.role === "selection";
/** A study holds its results. */
export const isTrial = (results?: Results): boolean => isAnswer(results) || results?.role === "evaluation";
/** What it takes is not used up. */
export const isReview = (results?: Results): boolean => ["selection", "review", "output"].includes(results?.role ?? "");

export const outputsOf = <T>(task: TracedTask | undefined, kind: Kind<T>): Ref<T>[] =>
  task?.outputs.filter((ref) => isKind(ref, kind)) ?? [];

export const giversOf = (lineage: Lineage, task: TracedTask | undefined, input: string): TracedTask[] =>
  task?.givers[input]?.map((place) => lineage[place]) ?? [];

export const allGiversOf = (lineage: Lineage, task: TracedTask): TracedTask[] =>
  Object.keys(task.givers).flatMap((input) => giversOf(lineage, task, input));

export function withAncestors(lineage: Lineage, tasks: Lineage): TracedTask[] {
  const reached = new Set(tasks);
  for (const task of reached) for (const giver of allGiversOf(lineage, task)) reached.add(giver);
  return [...reached];
}

export const restsOnPeriods = (lineage: Lineage, tasks: Lineage): boolean =>
  withAncestors(lineage, tasks).some(({ metrics }) => metrics["separate-periods"] === true);

export const nameOf = ({ stage, axes, coords }: TracedTask): string =>
  axes.length === 0 ? stage : `${stage}[${axes.map((axis) => `${axis}=${coords[axis]}`).join(", ")}]`;

export const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
