import { evaluateDecision, evaluationJobs } from "../src/solve/evaluate.ts";
import { costsKind, decisionKind, problemKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "evaluate",
  version: 9,
  solves: true,
  help:
    "Finds what a decision costs on every outcome. Equal outcomes are solved once, and the rest are shared among " +
    "the workers in chunks, so an interrupted evaluation resumes where it stopped. It is an error if the second " +
    "stage is infeasible or unbounded in any outcome that can happen.",
  example: "{ uses: evaluate, needs: [problem, decision] }",
  options: {
    gap: option
      .number(
        "The relative gap to which each outcome's recourse is solved. The default is 0, or 0.001 for air traffic.",
        {
          min: 0,
        },
      )
      .optional(),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind), decision: input.one(decisionKind) },
  gives: [costsKind],
  metrics: {
    objective: "First-stage cost plus expected recourse.",
    bound: "A proven bound on the decision's objective. It differs from `objective` only when there is a gap.",
    outcomes: "How many outcomes the decision was evaluated on.",
    solved: "How many recourse problems this run solved: none for duplicates, or for work that was already stored.",
    "delay-cost": "For air traffic: the expected cost of delays and overflow, before it is weighted by 1 - `rho`.",
    overflow: "For air traffic: the expected units by which capacities are exceeded in a day.",
    violation: "After `soften`: the expected sum of the amounts by which rows are violated.",
    violated: "After `soften`: the probability that any row is violated.",
  },
  jobs: evaluationJobs,
  async coordinate(task) {
    const { costs, solved, unproved, unsolved, details, ...metrics } = await evaluateDecision(task, {
      ...task.inputs,
      ...task.options,
    });
    const warnings = unproved > 0 ? [`The recourse of ${unproved} outcomes could not be proved to the gap`] : [];
    if (unsolved > 0) {
      warnings.push(`The second stage has no optimum in ${unsolved} outcomes of probability 0, which do not count`);
    }
    if (details.violated > 0) {
      const probability = Number(details.violated.toPrecision(3));
      warnings.push(`Softened rows are violated with probability ${probability}. The objective includes the penalty`);
    }
    return { outputs: [costs], metrics: { ...details, ...metrics }, effort: { solved }, warnings };
  },
});
