import { findDecision, methodNames, solveJobs } from "../src/solve/solve.ts";
import { decisionKind, problemKind, relativeGap, solutionKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "solve",
  version: 5,
  solves: true,
  help:
    "Finds the best decision over a set of outcomes. With only the problem in `needs`, that is its whole " +
    "distribution. Equal outcomes are merged first, and those of probability 0 are left out. If the problem is infeasible or unbounded, the error names an " +
    "outcome that makes it so by itself, where there is one. With `method: l-shaped` or `groups` it starts from any decisions in `needs`.",
  example: "{ uses: solve, needs: [problem, scenarios], with: { gap: 0.001, time-limit: 60 } }",
  options: {
    gap: option
      .fraction(
        "The relative gap at which to stop: 0.01 is 1%. The default is 1e-7, 0.0001 for a chronological model, and 0.005 for air traffic.",
        {
          min: 0,
        },
      )
      .optional(),
    "time-limit": option
      .number(
        "Seconds after which to take the best decision so far, or else the first. The result is marked as cut short.",
        { above: 0 },
      )
      .optional(),
    "work-limit": option
      .number(
        "Like `time-limit`, but it counts the solver's work, in about seconds of one core. So the result is the same " +
          "on every run, and its status is `feasible` unless it is proved.",
        { above: 0 },
      )
      .optional(),
    method: option
      .choice(
        "`extensive` solves one model with a second stage for each outcome. `l-shaped` decomposes the problem, and " +
          "shares the outcomes among the workers. `groups` solves ever larger groups of outcomes, which bounds any problem. `segments` merges ever fewer steps of a chronological model. `auto` picks by size and structure.",
        methodNames,
      )
      .or("auto"),
  },
  takes: {
    problem: input.one(problemKind),
    outcomes: input.one(outcomesKind),
    starts: input.every(decisionKind, { required: false }),
  },
  // Otherwise a solve after `refine` or `select`, which give decisions too, could not share their cached solves.
  adjustInputs: ({ method }) => (method === "l-shaped" || method === "groups" ? {} : { starts: "unused" }),
  gives: [decisionKind, solutionKind],
  results: () => ({ work: { solves: 1 } }),
  metrics: {
    objective: "First-stage cost plus expected recourse, over the outcomes that were solved.",
    bound: "A proven bound on the best objective over those outcomes.",
    gap: "The distance from `objective` to `bound`, relative to `objective`.",
    status: "`optimal` (within the gap asked for), `feasible` (not proved to that gap) or `time-limit`.",
    rounds:
      "For a decomposition: how many times it solved the second stage of every outcome. For groups: how many sizes it solved.",
    work: "With a `work-limit`: the work that it took.",
  },
  jobs: solveJobs,
  async coordinate(task) {
    const { problem, outcomes, starts } = task.inputs;
    const { method, gap, "time-limit": timeLimit, "work-limit": workLimit } = task.options;
    const found = await findDecision(
      task,
      { subject: { problem, outcomes }, method, gap, timeLimit, workLimit },
      starts,
    );
    const { variables, values, sense, objective, bound, status, rounds, work, warnings } = found;
    const decision = await task.save(decisionKind, { problem, variables, values });
    const solution = { decision, outcomes, sense, objective, bound, status };
    return {
      outputs: [decision, await task.save(solutionKind, solution)],
      metrics: {
        objective,
        bound,
        gap: relativeGap(objective, bound),
        status,
        ...(rounds !== undefined && { rounds }),
        ...(workLimit !== undefined && { work }),
      },
      warnings,
      cutShort: status === "time-limit",
    };
  },
});
