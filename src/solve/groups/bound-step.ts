// The bound from one set of groups, for stages that already have their decisions. No decision is evaluated.
import { distinctWeights, outcomesKind } from "../../model/outcomes.ts";
import { costsKind, decisionKind, problemKind, signOf, type Costs, type Decision } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { defineStage, type CoordinatingTask } from "../../task/define.ts";
import { input } from "../../task/inputs.ts";
import { option } from "../../task/options.ts";
import type { Ref } from "../../task/ref.ts";
import { Budget } from "../budget.ts";
import type { Subject } from "../method.ts";
import { depthFor, groupJobs, groupsAt, isContradicted, pilotStart, solveGroup } from "./bounds.ts";

/** Groups of this size lose more than this gap by being apart, so a closer solve would gain little. */
const LEAST_GAP = 5e-4;

export const boundStep = defineStage({
  name: "groups/bound",
  version: 2,
  solves: true,
  example: "",
  help: "Bounds the optimum by solving groups of the outcomes, each by itself.",
  options: {
    size: option.integer("About how many outcomes a group holds.").or(16),
    "time-limit": option.number("Seconds for each group.").optional(),
    "work-limit": option.number("Work for each group.").optional(),
  },
  takes: {
    problem: input.one(problemKind),
    outcomes: input.one(outcomesKind),
    start: input.optional(decisionKind),
    guide: input.optional(costsKind),
  },
  gives: [],
  metrics: { bound: "No decision does better. It is null if some group proves nothing.", work: "As for `solve`." },
  jobs: groupJobs,
  async coordinate(task) {
    const { options } = task;
    const { start: given, guide, ...subject } = task.inputs;
    const { sense, defaultGap } = openProblem(await task.load(subject.problem));
    const distinct = distinctWeights(await task.load(subject.outcomes)).size;
    const depth = depthFor(distinct, options.size);
    const budget = new Budget(task, {});
    const groups = await groupsAt(budget, subject, depth, guide);
    const limits = {
      gap: Math.max(LEAST_GAP, defaultGap.solve),
      timeLimit: options["time-limit"],
      workLimit: options["work-limit"],
    };
    const start = given ?? (await pilotStart(budget, subject, depth, limits));
    let [done, cutShort] = [0, false];
    const boundOf = async (g: number): Promise<number> => {
      const solved = await solveGroup(budget, subject, groups[g], { ...limits, start });
      task.progress({ done: ++done, total: groups.length, unit: "groups" });
      cutShort ||= !!solved.cutShort;
      return solved.bound;
    };
    // A program that states no bounds is found out by the first two groups, and spared the rest.
    const first = await Promise.all(groups.slice(0, 2).map((_, g) => boundOf(g)));
    const rest = first.includes(-Infinity) ? [] : await Promise.all(groups.slice(2).map((_, g) => boundOf(g + 2)));
    const bound = signOf(sense) * [...first, ...rest].reduce((sum, term) => sum + term, 0);
    return { outputs: [], metrics: { bound, work: budget.work }, cutShort };
  },
});

/** No decision does better than this. `reached` is the objective of a known one. Both have the problem's own sign. */
export async function boundFromGroups(
  task: Pick<CoordinatingTask<unknown, unknown>, "subtask" | "load">,
  inputs: Subject & { readonly start?: Ref<Decision>; readonly guide?: Ref<Costs> },
  options: { readonly size?: number; readonly "time-limit"?: number; readonly "work-limit"?: number },
  reached: number,
): Promise<number | undefined> {
  const { bound } = (await task.subtask(boundStep, { label: "a bound from groups", inputs, options })).metrics;
  const sign = signOf(openProblem(await task.load(inputs.problem)).sense);
  if (typeof bound !== "number" || isContradicted(sign * bound, sign * reached)) return undefined;
  return sign * Math.min(sign * bound, sign * reached) + 0;
}
