import { costsKind, decisionKind, problemKind, solutionKind } from "../src/model/results.ts";
import { distancesKind } from "../src/reduce/distances.ts";
import { featuresKind } from "../src/reduce/features.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { holdOutKind } from "../src/reduce/split.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import { fitJob } from "../src/assess/validation/fit.ts";
import { validationMetrics, validationTables } from "../src/assess/validation/summary.ts";
import { validate, validationKind } from "../src/assess/validation/validation.ts";
import { boundFromGroups, boundStep } from "../src/solve/groups/bound-step.ts";
import { waitAndSeeKind } from "../src/solve/wait-and-see.ts";
import evaluate from "./evaluate.ts";
import expectedValue from "./expected-value.ts";
import sample from "./sample.ts";
import solve from "./solve.ts";
import waitAndSee from "./wait-and-see.ts";

export default defineStage({
  name: "validate",
  version: 4,
  solves: true,
  help:
    "Says how good scenario sets are: their stability, bias, ordering of decisions, transport distance and regret. " +
    "Gather the seeds of a random method, or neighbouring sizes of a deterministic one. Every decision must be " +
    "evaluated on the same outcomes. Stages listed earlier in `needs` add to what is known: more costs, a solve " +
    "over all the outcomes, distances, or a `split` for a hold-out. [Validation](validation.md) explains each figure.",
  example: "{ uses: validate, needs: [problem, scenarios, decision, quality], gather: [size] }",
  options: {
    vss: option.boolean("Find the value of the stochastic solution. It takes a solve and an evaluation.").or(false),
    evpi: option.boolean("Find the expected value of perfect information. It takes a solve an outcome.").or(false),
    bound: option.boolean("Prove a bound on the optimum. It takes a solve for every 16 outcomes.").or(false),
    replications: option
      .integer("How many samples to solve for a confidence interval on the gap to the optimum. 30 is usual.", {
        min: 2,
        max: 10_000,
      })
      .optional(),
    "replication-size": option
      .integer("The draws in each. More give a tighter interval.", { min: 1, max: 100_000_000 })
      .or(20),
    seed: option.integer("The same seed gives the same replications.").or(1),
    confidence: option.fraction("The level of every interval.", { min: 0.5, max: 0.9999 }).or(0.95),
    gap: option.fraction("The relative gap of each solve that this stage makes, as in `solve`.", { min: 0 }).optional(),
    "time-limit": option.number("Seconds for each such solve.", { above: 0 }).optional(),
  },
  takes: {
    problem: input.one(problemKind),
    outcomes: input.gathered(outcomesKind),
    decisions: input.gathered(decisionKind),
    costs: input.gathered(costsKind),
    solutions: input.gathered(solutionKind, { required: false }),
    everyDecision: input.every(decisionKind, { required: false }),
    everyCosts: input.every(costsKind, { required: false }),
    everySolution: input.every(solutionKind, { required: false }),
    features: input.optional(featuresKind),
    distances: input.optional(distancesKind),
    holdOut: input.optional(holdOutKind),
    waitAndSee: input.optional(waitAndSeeKind),
  },
  gives: [validationKind],
  results: () => ({ role: "review" }),
  metrics: {
    sets: "The number of gathered sets.",
    best: "The best out-of-sample objective.",
    "out-of-sample": "The mean out-of-sample objective.",
    "out-of-sample-sd": "Its sample standard deviation over the sets.",
    "out-of-sample-range": "Its largest minus its smallest value.",
    "in-sample": "The mean in-sample objective.",
    "in-sample-sd": "Its sample standard deviation over the sets.",
    "in-sample-range": "Its largest minus its smallest value.",
    bias: "The mean of in-sample minus out-of-sample objective. When minimising, a negative bias is optimistic.",
    "relative-bias": "The mean of each set's bias over the size of its out-of-sample objective. -0.1 is -10%.",
    "recourse-deviation":
      "An outcome's largest minus its smallest recourse over the known decisions, averaged by probability. " +
      "The larger it is, the more scenarios may be needed.",
    "recourse-deviation-max": "The largest such deviation of any outcome that can happen.",
    ordering:
      "The share of pairs of known decisions that a set ranks as the data does, averaged over the sets. " +
      "1 is perfect. Pairs that the data ties are left out, and a pair that only the set ties is a miss.",
    overconfidence: "The largest error of any set's objective for a decision that it misranks.",
    transport:
      "The least probability times distance that turns the data into a set, averaged over the sets. " +
      "By default the distance is L1, and a variable that takes two values has a range of 1.",
    regret: "The mean distance from a set's out-of-sample objective to `best-known`, in the objective's units.",
    "best-known": "The best objective of any known decision.",
    bound: "A proven bound on the optimum, from `bound`, a solve over all the outcomes or perfect information.",
    vss: "With `vss`: how much better `best-known` is than the expected-value decision.",
    evpi: "With `evpi`, or `wait-and-see` in `needs`: how much better perfect information is than `best-known`.",
    "gap-at-most": "With `replications`: the upper confidence limit on the best set's distance from the optimum.",
    "hold-out": "With `split` in `needs`: the best set's objective on the held-out outcomes.",
    "hold-out-se": "Its standard error.",
  },

  jobs: [fitJob],
  subtasks: [expectedValue, sample, solve, evaluate, waitAndSee, boundStep],
  async coordinate(task) {
    const { problem } = task.inputs;
    const { gap, "time-limit": limit, "replication-size": size, seed } = task.options;
    const options = { gap, "time-limit": limit };
    const { value: validation, warnings } = await validate(task, {
      async mean(outcomes) {
        const mean = await task.subtask(expectedValue, { label: "the mean outcome", inputs: { problem, outcomes } });
        return { scenario: mean.output(outcomesKind), rounded: Number(mean.metrics.rounded) };
      },
      async sample(label, outcomes, draw) {
        const drawn = await task.subtask(sample, { label, inputs: { outcomes }, options: { size, seed, draw } });
        return drawn.output(outcomesKind);
      },
      async solve(label, outcomes) {
        const solved = await task.subtask(solve, { label, inputs: { problem, outcomes }, options });
        return task.load(solved.output(solutionKind));
      },
      async evaluate(label, decision, outcomes) {
        const evaluated = await task.subtask(evaluate, { label, inputs: { problem, outcomes, decision } });
        return task.load(evaluated.output(costsKind));
      },
      bound: (outcomes, reached, guide) =>
        boundFromGroups(task, { problem, outcomes, guide }, { "time-limit": limit }, reached),
      async waitAndSee(outcomes) {
        const request = { label: "perfect information", inputs: { problem, outcomes }, options };
        return (await task.subtask(waitAndSee, request)).output(waitAndSeeKind);
      },
    });
    return {
      outputs: [await task.save(validationKind, validation)],
      metrics: validationMetrics(validation),
      tables: validationTables(validation),
      warnings,
    };
  },
});
