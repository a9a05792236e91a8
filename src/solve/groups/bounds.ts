// The bound from groups (Sandıkçı, Kong and Schaefer, 2013). If each group of outcomes may have a decision of its own,
// the optimum can only get better. So the groups' bounds, weighted by their probabilities, bound the true optimum.
import { total } from "../../math/statistics.ts";
import { distinctWeights, subset } from "../../model/outcomes.ts";
import { decisionKind, signOf, type Costs, type Decision } from "../../model/results.ts";
import { aversion } from "../../model/risk.ts";
import { openProblem } from "../../problems/open.ts";
import { countdown } from "../../solver/answer.ts";
import { findingOf, isRefusal } from "../../task/errors.ts";
import { defineJob, type Job } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { meteredJob, type Budget, type Limits } from "../budget.ts";
import type { Subject } from "../method.ts";
import { cleaned, LEAST_TIME } from "../whole.ts";
import { partition, type Group } from "./partition.ts";
import { groupTerms, partitionUnderRisk } from "./risk-groups.ts";

export interface GroupSettings extends Limits {
  readonly gap: number;
  /** A good decision, for a problem whose relaxation can start from one. */
  readonly start?: Ref<Decision>;
}

export interface SolvedGroup {
  /** The group's term of the bound, with smaller better. It is -Infinity if nothing is proved. */
  readonly bound: number;
  readonly values?: Float64Array;
  /** No decision suits the group, so none suits all the outcomes. */
  readonly infeasible?: boolean;
  /** It took all of its time limit. */
  readonly cutShort?: boolean;
  /** It ended at the deadline of the task. */
  readonly late?: boolean;
  /** Why the solve failed, if it did. */
  readonly failure?: string;
}

const partitionJob = defineJob<{ subject: Subject; depth: number; guide?: Ref<Costs> }, Group[]>(
  "groups/partition",
  async ({ subject, depth, guide }, context) => {
    const [outcomes, costs] = [await context.load(subject.outcomes), guide && (await context.load(guide))];
    return costs?.risk ? partitionUnderRisk(outcomes, depth, costs.risk, costs) : partition(outcomes, depth);
  },
);

const groupJob = meteredJob<{ subject: Subject; group: Group; settings: GroupSettings }, SolvedGroup>(
  "groups/solve",
  async ({ subject, group, settings: { start, ...limits } }, context) => {
    const problem = openProblem(await context.load(subject.problem));
    const outcomes = await context.load(subject.outcomes);
    // The group is scaled up to the weight of all the outcomes, so the first-stage costs of all groups add up to one.
    const [{ rows, weights }, mass] = [group, total(outcomes.probabilities)];
    const own = total(weights) / mass;
    const alone = subset(outcomes, new Map(Array.from(rows, (row, k) => [row, weights[k] / own])));
    const { share, risk } = groupTerms(group, aversion(problem.risk), mass);
    if (share === 0) return { bound: 0 };
    const timeLimit = Math.min(limits.timeLimit ?? Infinity, Math.max(context.timeLeft(), LEAST_TIME));
    const settings = {
      ...limits,
      ...(timeLimit < Infinity && { timeLimit }),
      risk,
      host: context,
      method: "auto",
    } as const;
    const left = countdown(limits.timeLimit);
    const guess = start && (await context.load(start)).values;
    const found = await (problem.relax?.(alone, settings, guess) ?? problem.solve(alone, settings));
    const ending = { cutShort: left() <= 0, late: context.timeLeft() <= 0 };
    if (!("values" in found)) return { bound: -Infinity, infeasible: found.status === "infeasible", ...ending };
    const values = found.values.map(cleaned);
    return {
      bound: share * signOf(problem.sense) * found.bound,
      values: problem.check(values) ? found.values : values,
      ...ending,
    };
  },
  ({ late }) => !!late,
);

export const groupJobs: readonly Job[] = [partitionJob, groupJob];

/** A solver's tolerances may put a true bound this far, relatively, past a decision's objective. */
const NOISE = 1e-5;

/** A bound that a decision beats is false, as a user's program may give. Smaller is better in both. */
export const isContradicted = (bound: number, reached: number): boolean => bound - reached > NOISE * Math.abs(reached);

/**
 * The 2^depth groups. Groups 2g and 2g + 1 make up group g of the depth before, under the same `guide`.
 * That is the costs of a good decision under a risk measure.
 */
export async function groupsAt(
  { task }: Budget,
  subject: Subject,
  depth: number,
  guide?: Ref<Costs>,
): Promise<Group[]> {
  return (await task.run(partitionJob, { subject, depth, ...(guide && { guide }) })).output;
}

/** How often to halve so many distinct outcomes for groups of about this size. */
export function depthFor(distinct: number, size: number): number {
  return Math.max(0, Math.min(Math.round(Math.log2(distinct / size)), Math.floor(Math.log2(distinct))));
}

/** A group that a solver or a program gives up on proves nothing, but says nothing against the other groups. */
export async function solveGroup(
  budget: Budget,
  subject: Subject,
  group: Group,
  settings: GroupSettings,
): Promise<SolvedGroup> {
  try {
    return await budget.run(groupJob, { subject, group, settings });
  } catch (thrown) {
    if (!(thrown instanceof Error) || !(isRefusal(thrown) || findingOf(thrown))) throw thrown;
    return { bound: -Infinity, failure: thrown.message };
  }
}

/** A start for groups of this depth, from one of half their size. It saves a relaxation more time than it takes. */
export async function pilotStart(
  budget: Budget,
  subject: Subject,
  depth: number,
  settings: GroupSettings,
): Promise<Ref<Decision> | undefined> {
  const { task } = budget;
  const problem = openProblem(await task.load(subject.problem));
  if (!problem.relax || 2 ** (depth + 1) > distinctWeights(await task.load(subject.outcomes)).size) return undefined;
  const [group] = await groupsAt(budget, subject, depth + 1);
  const { values } = await solveGroup(budget, subject, group, settings);
  return values && task.save(decisionKind, { problem: subject.problem, variables: problem.variables, values });
}
