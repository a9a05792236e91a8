import { clusterJobs } from "../src/reduce/clustering/jobs.ts";
import { runCluster } from "../src/reduce/clustering/run.ts";
import { costsKind } from "../src/model/results.ts";
import { membershipKind, methodNames } from "../src/reduce/clustering/cluster.ts";
import { distancesKind } from "../src/reduce/distances.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import evaluateStage from "./evaluate.ts";

export default defineStage({
  name: "cluster",
  version: 7,
  solves: true,
  help:
    "Groups the outcomes, and picks one scenario to carry each group's probability. " +
    "A size that holds all the outcomes returns them unchanged. " +
    "Otherwise equal outcomes count as one, so there may be fewer scenarios than you asked for. " +
    "[Methods](methods.md#clustering) describes each method.",
  example: "{ uses: cluster, needs: [problem, distances], with: { method: k-median, size: 5 } }",
  options: {
    method: option
      .choice(
        "`k-median` picks the best observed outcomes and proves a bound. `forward` and `backward` pick them " +
          "greedily. `k-means` and `binary-centroid` may make up scenarios that were never observed. " +
          "`mean-matching` fits the weights too, so that the set has the means of the data.",
        methodNames,
      )
      .or("k-median"),
    size: option.integer("How many scenarios to pick.", { min: 1 }),
    seed: option.integer("Fixes the sets that `k-median`, `k-means` and `binary-centroid` start from.").or(1),
    gap: option
      .fraction("For `k-median` and the start of `binary-centroid`: the relative gap at which to stop.", { min: 0 })
      .optional(),
    "time-limit": option
      .number("For the same two: seconds after which the best medians so far are taken, with their bound.", {
        above: 0,
      })
      .optional(),
    observed: option.boolean("For `k-means`: take each group's member that is nearest to its mean.").or(false),
    budget: option
      .integer("For `binary-centroid` in a space with costs: the most recourse solves to spend on candidates.", {
        min: 1,
      })
      .or(2000),
    correct: option
      .boolean(
        "Scale each weight so that the scenario's recourse matches its group's mean over the pool. " +
          "The pool is the gathered costs, or else that of the features. Weights then need not sum to 1.",
      )
      .or(false),
  },
  takes: {
    outcomes: input.one(outcomesKind),
    distances: input.one(distancesKind),
    costs: input.gathered(costsKind, { required: false }),
  },
  gives: [outcomesKind, membershipKind],
  results: () => ({ work: { recourse: "spent" } }),
  method: ({ method }) => ({ name: method, family: "clustering" }),
  metrics: {
    cost: "The probability-weighted distance from each outcome to its scenario.",
    bound: "No set of this many outcomes has a lower cost. It is null where the method proves none.",
    size: "How many scenarios were picked.",
    gap: "How far the bound is below the cost, relative to the cost.",
    status: "`optimal` within the gap, `time-limit`, or `feasible` if the proof fell short. Null with no proof.",
    "made-up": "How many scenarios were never observed, if any.",
    spent: "How much of the `budget` was spent, if any.",
    weight: "With `correct`: the sum of the weights.",
  },
  adjustInputs: ({ correct }) => (correct ? {} : { costs: "unused" }),
  jobs: clusterJobs,
  subtasks: [evaluateStage],

  coordinate(task) {
    const { method, size, seed, observed, gap, "time-limit": timeLimit, correct, budget } = task.options;
    const limits = { ...(gap !== undefined && { gap }), ...(timeLimit !== undefined && { timeLimit }) };
    return runCluster(task, {
      ...task.inputs,
      costs: correct ? task.inputs.costs : [],
      settings: { method, size, seed, observed, ...limits },
      correct,
      budget,
      evaluate: (label, inputs) => task.subtask(evaluateStage, { label, inputs }),
    });
  },
});
