import { outcomesKind } from "../src/model/outcomes.ts";
import { costsKind, decisionKind, problemKind, solutionKind } from "../src/model/results.ts";
import { membershipKind } from "../src/reduce/clustering/cluster.ts";
import { traitsOf } from "../src/problems/open.ts";
import { reduceToSegments, requireSuitable, segmentParts } from "../src/reduce/segments/reduce.ts";
import { reductionKind } from "../src/reduce/search/result.ts";
import { inventJob } from "../src/reduce/sets/invent.ts";
import { membershipJob } from "../src/reduce/sets/membership.ts";
import { proposeJob } from "../src/reduce/sets/propose.ts";
import { strataJob } from "../src/reduce/sets/race.ts";
import { reduceToSet } from "../src/reduce/sets/reduce.ts";
import { totalsStep, type Steps } from "../src/reduce/sets/steps.ts";
import { holdOutKind } from "../src/reduce/split.ts";
import { averagedStep } from "../src/solve/averaged.ts";
import { cutsStep } from "../src/solve/benders/cuts-step.ts";
import { boundStep } from "../src/solve/groups/bound-step.ts";
import { defineStage, type Parts } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import evaluateStage from "./evaluate.ts";
import solveStage from "./solve.ts";

export const steps: Steps = {
  solve: (task, request) => task.subtask(solveStage, request),
  evaluate: (task, request) => task.subtask(evaluateStage, request),
};

/** What a search may ask for. */
export const searchParts: Parts = {
  jobs: [proposeJob, inventJob, strataJob, membershipJob, ...segmentParts.jobs],
  subtasks: [solveStage, evaluateStage, totalsStep, averagedStep, cutsStep, boundStep, ...segmentParts.subtasks],
};

export default defineStage({
  name: "reduce",
  version: 3,
  solves: true,
  method: ({ segments }) => ({
    name: "reduce",
    family: "other",
    ...(segments !== undefined && { unit: "segment" }),
    meaning: "searches for the small model whose decision does best on all the data",
  }),
  help:
    "Finds the few scenarios that lead to the best decision, and says how good that decision is on all the outcomes. " +
    "It needs no pool, method or tuning. On a `chronological` problem it finds [segments](../guides/whole-year.md) in place of scenarios. " +
    "With `gather` over several problems on the same outcomes it fits one set to " +
    "them all, and reports on the problem with the worst regret. See [Reducing](../guides/reduce.md).",
  example: "{ uses: reduce, needs: [history, problem], with: { size: 8 } }",
  options: {
    size: option.integer("The most scenarios that the set may hold.", { min: 1 }).optional(),
    segments: option
      .integer("For a `chronological` problem: the most segments that its steps may be merged into.", { min: 1 })
      .optional(),
    within: option
      .fraction(
        "Find a small set whose regret is at most this: `0.01` or `1%`. With `size`, that is the cap. With neither, 1%.",
      )
      .optional(),
    keep: option.list(option.text("Ids of outcomes that must be in the set. They count towards its size.")).or([]),
    invent: option
      .boolean("Allow scenarios that were never observed: the mean outcome, and merges of damaging ones.")
      .or(false),
    effort: option
      .integer(
        "How many sets to try. Each takes a solve and an evaluation. The default is from 16 for hard problems to 150 for easy ones, or up to 40 merged models.",
        { min: 1 },
      )
      .optional(),
    gap: option
      .fraction(
        "The gap to which the chosen set is solved. By default, it is solved as closely as a few seconds' more work allow.",
      )
      .optional(),
    "time-limit": option
      .number("Seconds after which to take the best set so far. The result is marked as cut short.", { above: 0 })
      .optional(),
    seed: option.integer("The same seed gives the same search.").or(1),
  },
  takes: {
    problems: input.gathered(problemKind),
    // A problem may pass its outcomes on, so gathering the problems gathers these too.
    outcomes: input.gathered(outcomesKind),
    "hold-out": input.optional(holdOutKind),
  },
  gives: [outcomesKind, decisionKind, solutionKind, costsKind, membershipKind, reductionKind],
  results: () => ({ role: "answer", work: { search: "evaluations" } }),
  metrics: {
    objective: "What the set's decision costs on all the outcomes.",
    best: "The same for the best decision found by any means.",
    bound: "A proven bound on the true optimum, or null.",
    regret: "The distance from `objective` to `best`, relative to `best`: 0.01 is 1%.",
    "regret-bound":
      "The same for `bound`. The true regret is between the two. With several problems it is the largest of theirs, and null unless each has a bound.",
    "in-sample": "What the set's decision costs on the set alone. Your own solver should find the same.",
    gap: "How far `in-sample` is from the set's own bound, relative to `in-sample`.",
    size: "The number of scenarios in the set.",
    evaluations: "How many decisions were evaluated on all the outcomes.",
    "recourse-solves": "How many second stages it solved in all, with those for `best` and `bound`.",
    mean: "After `risk`: the mean cost of the set's decision on all the outcomes.",
    cvar: "After `risk`: its CVaR.",
    "value-at-risk": "After `risk`: the cost at which its tail begins.",
    "hold-out-objective":
      "With a `split` stage in `needs`: what the set's decision costs on the held-out outcomes. Null if it is infeasible in any.",
    "hold-out-best": "The same for the decision of `best`.",
    "hold-out-regret": "The regret between those two. It is negative if the set's decision does better.",
    "hold-out-regret-error": "The standard error of that regret, by paired differences.",
    "hold-out-infeasible": "The probability of the held-out outcomes in which the set's decision is infeasible.",
  },
  check: ({ size, keep }) =>
    size !== undefined && new Set(keep).size > size
      ? [{ option: "keep", reason: `"keep" names ${new Set(keep).size} outcomes, but "size" allows only ${size}` }]
      : [],
  ...searchParts,

  async coordinate(task) {
    const [problem] = task.inputs.problems;
    const { chronological } = traitsOf(await task.load(problem));
    requireSuitable(task, !!chronological);
    return chronological ? reduceToSegments(task, problem, chronological, task.options) : reduceToSet(task, steps);
  },
});
