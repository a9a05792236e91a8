// The decisions that a report on a whole horizon sets side by side.
import type { ChronologicalProblem, Operation } from "../../../model/chronology.ts";
import { tidied } from "../names.ts";

export interface Plan {
  /** The heading of its column. */
  readonly head: string;
  readonly values: ReadonlyMap<string, number>;
  readonly objective: number;
  readonly operation?: Operation;
}

export interface Horizon {
  readonly problem: ChronologicalProblem;
  /** The featured decision, and then the best known if that is better. */
  readonly plans: readonly Plan[];
  /** The first step of each segment, if the featured decision came from merging steps. */
  readonly segments?: Int32Array;
  /** Each limit's price in the small model, where the capacities may change too. */
  readonly longRunPrices?: Float64Array;
  /** That of the objective. */
  readonly unit: string;
}

/** Every plan's operation, or none if one lacks it, so that columns never shift. */
export function operationsOf({ plans }: Horizon): Operation[] {
  const all = plans.flatMap(({ operation }) => operation ?? []);
  return all.length === plans.length ? all : [];
}

export function captionOf(
  { captions = {} }: ChronologicalProblem,
  name: string,
): { name: string; unit?: string } | undefined {
  return Object.hasOwn(captions, name) ? captions[name] : undefined;
}

export const shownName = (problem: ChronologicalProblem, name: string): string =>
  captionOf(problem, name)?.name ?? tidied(name);

export function nameAndUnit(problem: ChronologicalProblem, name: string): string {
  const unit = captionOf(problem, name)?.unit;
  return `${shownName(problem, name)}${unit ? `, in ${unit}` : ""}`;
}

/** About the tolerance to which solvers meet rows and bounds. */
export const NOISE = 1e-7;

export const withoutNoise = (value: number, scale: number): number =>
  Math.abs(value) <= NOISE * Math.abs(scale) ? 0 : value;
