import { Budget } from "../src/solve/budget.ts";
import { evaluateDecision, evaluationJobs } from "../src/solve/evaluate.ts";
import { neutralJob, riskFigures, underRisk } from "../src/solve/risk-costs.ts";
import { costsKind, decisionKind, problemKind, signOf } from "../src/model/results.ts";
import { thinTail } from "../src/model/risk.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import type { TaskResult } from "../src/task/task.ts";

const evaluate = defineStage({
  name: "evaluate",
  version: 11,
  solves: true,
  help:
    "Finds what a decision costs on every outcome. Equal outcomes are solved once, and the rest are shared among " +
    "the workers in chunks, so an interrupted evaluation resumes where it stopped. It is an error if the second " +
    "stage is infeasible or unbounded in any outcome that can happen.",
  example: "{ uses: evaluate, needs: [problem, decision] }",
  options: {
    gap: option
      .fraction(
        "The relative gap to which each outcome's recourse is solved. The default is 0, or 0.001 for air traffic.",
        {
          min: 0,
        },
      )
      .optional(),
    "time-limit": option
      .number("Seconds after which to take the best second stages so far. The result is marked as cut short.", {
        above: 0,
      })
      .optional(),
    "work-limit": option
      .number(
        "Settle for the best second stage found in about this many seconds on each outcome, if it has integers. " +
          "It counts arithmetic and not time, so results repeat.",
        { above: 0 },
      )
      .optional(),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind), decision: input.one(decisionKind) },
  gives: [costsKind],
  results: () => ({ role: "evaluation", work: { evaluations: 1 } }),
  metrics: {
    objective: "First-stage cost plus expected recourse. After `risk`, the mix of `mean` and `cvar`.",
    bound: "A proven bound on the decision's objective. It differs from `objective` only when there is a gap.",
    mean: "After `risk`: the mean of the total cost.",
    cvar: "After `risk`: the mean of the total cost over the worst 1 - `level` of the probability.",
    "value-at-risk": "After `risk`: the total cost at which that tail begins.",
    outcomes: "How many outcomes the decision was evaluated on.",
    solved: "How many recourse problems this run solved: none for duplicates, or for work that was already stored.",
    work: "With `work-limit`: the work on all the outcomes, in the same units.",
    "delay-cost": "For air traffic: the expected cost of delays and overflow, before it is weighted by 1 - `rho`.",
    overflow: "For air traffic: the expected units by which capacities are exceeded in a day.",
    violation: "After `soften`: the expected sum of the amounts by which rows are violated.",
    violated: "After `soften`: the probability that any row is violated.",
  },
  jobs: [neutralJob, ...evaluationJobs],
  async coordinate(task): Promise<TaskResult> {
    const { problem, outcomes, decision } = task.inputs;
    const { output: neutral } = await task.run(neutralJob, { problem, decision });
    if (neutral) {
      // The recourse does not depend on the measure, so every level and weight shares one evaluation.
      const { risk, ...inputs } = neutral;
      const request = { label: "the recourse", inputs: { ...inputs, outcomes }, options: task.options };
      const done = await task.subtask(evaluate, request);
      const { probabilities } = await task.load(outcomes);
      const costs = underRisk({ ...(await task.load(done.output(costsKind))), decision }, risk, probabilities);
      const { objective, bound, recourse: values, sense } = costs;
      return {
        outputs: [await task.save(costsKind, costs)],
        metrics: { ...done.metrics, objective, bound, ...(risk && riskFigures(costs, risk.level, probabilities)) },
        cutShort: done.cutShort,
        effort: { solved: 0, ...done.effort },
        warnings: [...done.warnings, ...thinTail(risk, probabilities, "outcomes", { values, sign: signOf(sense) })],
      };
    }

    const { gap, "work-limit": workLimit, "time-limit": timeLimit } = task.options;
    const budget = new Budget(task, { timeLimit });
    const { costs, solved, unproved, unsolved, details, work, cutShort, ...metrics } = await evaluateDecision(
      task,
      {
        ...task.inputs,
        gap,
        workLimit,
      },
      budget,
    );
    const warnings = unproved > 0 ? [`The recourse of ${unproved} outcomes could not be proved to the gap`] : [];
    if (budget.waited) warnings.push("The time limit was overrun, to find a feasible second stage in every outcome");
    if (unsolved > 0) {
      warnings.push(`The second stage has no optimum in ${unsolved} outcomes of probability 0, which do not count`);
    }
    if (details.violated > 0) {
      const probability = Number(details.violated.toPrecision(3));
      warnings.push(`Softened rows are violated with probability ${probability}. The objective includes the penalty`);
    }
    return {
      outputs: [costs],
      metrics: { ...details, ...metrics, ...(workLimit !== undefined && { work }) },
      effort: { solved },
      warnings,
      cutShort,
    };
  },
});

export default evaluate;
