import { openProblem } from "../src/problems/open.ts";
import { problemKind } from "../src/model/results.ts";
import { expectedValue } from "../src/model/expected-value.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "expected-value",
  version: 2,
  help: "Gives the mean outcome as a set of one scenario. Solving over it gives the expected-value decision.",
  example: "{ uses: expected-value, needs: [problem] }",
  options: {
    round: option
      .boolean(
        "Whether a variable that takes just two values gets the likelier one in place of its mean. By default, " +
          "variables that are 0 or 1 do, for air traffic and for a problem with integers in its second stage. " +
          "A `program` follows the problem in its `needs`, and without one rounds nothing.",
      )
      .optional(),
  },
  takes: { problem: input.optional(problemKind), outcomes: input.one(outcomesKind) },
  gives: [outcomesKind],
  metrics: { rounded: "How many variables were rounded." },

  async compute(task) {
    const { problem, outcomes } = task.inputs;
    const { round } = task.options;
    const usual = problem && round === undefined ? openProblem(await task.load(problem)).rounding : "none";
    const { scenario, rounded } = expectedValue(await task.load(outcomes), outcomes, round ? "two-valued" : usual);
    return { outputs: [await task.save(outcomesKind, scenario)], metrics: { rounded } };
  },
});
