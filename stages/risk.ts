import { outcomesKind } from "../src/model/outcomes.ts";
import { problemKind } from "../src/model/results.ts";
import { thinTail } from "../src/model/risk.ts";
import { openProblem } from "../src/problems/open.ts";
import { loadNeutral, type RiskProblem } from "../src/problems/risk.ts";
import { defineStage } from "../src/task/define.ts";
import { UserError } from "../src/task/errors.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "risk",
  version: 1,
  help:
    "Makes a problem's objective (1 - `weight`) × the mean + `weight` × the CVaR of the total cost. CVaR is the mean " +
    "of the worst 1 - `level` of the probability, and when maximising the worst is the lowest. Use it in place of the " +
    "problem, whose outcomes it passes on. See [Risk](../guides/risk.md).",
  example: "{ uses: risk, needs: [problem], with: { level: 0.95, weight: 0.5 } }",
  options: {
    level: option.fraction("The probability that is not in the tail: `0.95` or `95%`. It is below 1.").or(0.95),
    weight: option.fraction("How much CVaR counts, from 0 for the mean alone to 1 for CVaR alone.").or(0.5),
  },
  takes: { problem: input.one(problemKind), outcomes: input.optional(outcomesKind) },
  gives: [problemKind],
  passesOn: [outcomesKind],
  metrics: {},
  check: ({ level, weight }) => [
    ...(level >= 1 ? [{ option: "level", reason: `"level" must be below 1, such as 0.95 or 95%, not ${level}` }] : []),
    ...(weight > 1 ? [{ option: "weight", reason: `"weight" must be from 0 to 1, not ${weight}` }] : []),
  ],

  async compute(task) {
    const { problem, outcomes } = task.inputs;
    const risk = { level: task.options.level, weight: task.options.weight };
    const wrapped: RiskProblem = { type: "risk", risk, ...(await loadNeutral(task, problem)) };
    // A table of costs that were computed elsewhere is refused here.
    if (openProblem(wrapped).traits?.chronological) {
      throw new UserError({ reason: "A chronological problem has only one outcome, so it has no risk to measure" });
    }
    return {
      outputs: [await task.save(problemKind, wrapped), ...(outcomes ? [outcomes] : [])],
      warnings: outcomes ? thinTail(risk, (await task.load(outcomes)).probabilities, "outcomes") : [],
    };
  },
});
