import { costsKind, decisionKind, solutionKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { findCandidates, toleranceOf } from "../src/assess/selection/candidates.ts";
import { rank } from "../src/model/ranking.ts";
import { choiceMetrics, choiceTables } from "../src/assess/selection/summary.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "select",
  version: 2,
  help:
    "Chooses one scenario set by what its decision costs out of sample. In `needs`, list any number of stages that " +
    "solve over sets, and those that evaluate their decisions, all on the same outcomes. A difference within an " +
    "evaluation's gap is a tie, and a tie goes to the smaller set.",
  example: "{ uses: select, needs: [decision, quality], gather: [size], with: { rule: smallest, tolerance: 0.01 } }",
  options: {
    rule: option
      .choice(
        "`best` takes the best objective, and `smallest` the smallest set within `tolerance` of it. " +
          "The default is `smallest` if `tolerance` is given, and otherwise `best`.",
        ["best", "smallest"],
      )
      .optional(),
    tolerance: option
      .fraction("The regret that `smallest` accepts. The default is 0.01, or 1%.", { min: 0 })
      .optional(),
  },
  takes: { tasks: input.tasks() },
  gives: [outcomesKind, decisionKind, solutionKind, costsKind],
  results: (options) => ({ role: "selection", tolerance: toleranceOf(options) }),
  metrics: {
    size: "The number of scenarios in the chosen set.",
    objective: "Its decision's out-of-sample objective.",
    regret: "The distance from `objective` to `best`, relative to `best`: 0.01 is 1%.",
    best: "The best out-of-sample objective of any of the sets. The true optimum may be better.",
    stage: "The stage that solved over the chosen set.",
    at: "That task's place in the matrix.",
    sets: "How many sets were compared.",
  },

  async compute(task) {
    const candidates = await findCandidates(task, task.inputs.tasks);
    const choice = rank(candidates[0].costs.value.sense, candidates, toleranceOf(task.options));
    const { solution, costs } = choice.chosen;
    return {
      outputs: [solution.value.outcomes, solution.value.decision, solution.ref, costs.ref],
      metrics: choiceMetrics(choice),
      tables: choiceTables(choice),
    };
  },
});
