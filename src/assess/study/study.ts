// A study: the decisions that were evaluated under one problem, on the same outcomes.
import { distinct } from "../../math/groups.ts";
import { spread } from "../../math/statistics.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { Traits } from "../../model/problem.ts";
import { beyondRounding, type Bounded } from "../../model/ranking.ts";
import type { Costs, Sense, Solution } from "../../model/results.ts";
import type { TracedTask } from "../../task/inputs.ts";
import type { Lineage } from "./lineage.ts";
import type { Method } from "./methods.ts";
import type { Searches } from "./searches.ts";

/** A trial: a small model, the solve over it and the evaluation of its decision. */
export interface Run {
  /** The task that solved. */
  readonly task: TracedTask;
  readonly method: Method;
  readonly set: Outcomes;
  /** How many scenarios, or other units of its method, the small model has. */
  readonly size: number;
  readonly solution: Solution;
  readonly costs: Costs;
}

/** A method at the size that was asked for. Its objective and bound are out of sample, and the means over its runs. */
export interface Entry extends Bounded {
  readonly method: Method;
  readonly size: number;
  readonly runs: readonly Run[];
  /** The best of the runs. */
  readonly run: Run;
}

/** The run that a selection chose, as an entry of its own. */
export interface Selection extends Entry {
  readonly by: string;
  readonly tolerance: number;
}

export interface Known {
  readonly name: string;
  readonly costs: Costs;
}

export interface Study {
  readonly lineage: Lineage;
  /** The task that gave its problem, and that of its outcomes if another study has the same problem. */
  readonly name: string;
  readonly sense: Sense;
  readonly data: Outcomes;
  /** The hash of the problem without its risk measure. */
  readonly neutral: string;
  readonly traits: Traits;
  readonly separatePeriods: boolean;
  readonly cutShort: boolean;
  readonly entries: readonly Entry[];
  readonly selections: readonly Selection[];
  /** The first choice among the selections, or among the entries if there are none. Absent if no set was solved. */
  readonly chosen?: Entry;
  /** The costs of a decision that a search was given to grade, and so did not solve for. */
  readonly given?: Costs;
  /** The tightest from any search or solve over all the outcomes, whether or not its decision was evaluated. */
  readonly bound?: number;
  readonly searches: Searches;
  readonly known: readonly Known[];
  readonly best: Known;
  /** The decisions that sets were built from, or else all that are known. */
  readonly pool: readonly Costs[];
}

export const methodsIn = ({ entries }: Study): Method[] =>
  distinct(entries, ({ method }) => method.name).map(({ method }) => method);

export const meanOf = (values: readonly number[]): number => spread(values).mean ?? NaN;

export const sizeInWords = ({ method, size }: Pick<Run, "method" | "size">): string =>
  `${size.toLocaleString("en-GB")} ${method.unit ?? "scenario"}${size === 1 ? "" : "s"}`;

export const describe = (run: Pick<Run, "method" | "size">): string => `${run.method.name} with ${sizeInWords(run)}`;

/** The costs of the decision that the answer is about. */
export const featured = ({ chosen, given, best }: Study): Costs => chosen?.run.costs ?? given ?? best.costs;

/** Whether no known decision does better, beyond rounding. */
export const isBest = ({ best }: { readonly best: { readonly costs: Bounded } }, { objective }: Bounded): boolean =>
  beyondRounding(objective - best.costs.objective, objective) === 0;

export const costOrProfit = ({ sense }: Pick<Study, "sense">): string => (sense === "minimise" ? "cost" : "profit");
