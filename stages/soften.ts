import { soften } from "../src/problems/linear/soften.ts";
import { requireNeutral } from "../src/problems/risk.ts";
import { problemKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "soften",
  version: 1,
  help:
    "Lets a linear problem's second-stage rows be violated at a cost. Use it in place of the problem, whose " +
    "outcomes it passes on. `evaluate` then reports `violation` and `violated`, also for a decision that was made " +
    "for the original problem. Bounds on columns and first-stage rows stay hard.",
  example: "{ uses: soften, needs: [problem], with: { penalty: 1000, rows: [demand_*] } }",
  options: {
    penalty: option.number("What one unit of violation costs. When maximising, it is taken off.", { above: 0 }),
    rows: option.list(option.text("The second-stage rows to soften. `*` stands for any text.")).or(["*"]),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind) },
  gives: [problemKind, outcomesKind],
  metrics: { rows: "How many rows may be violated." },

  async compute(task) {
    const { inputs, options } = task;
    const problem = await task.load(inputs.problem);
    requireNeutral(problem, "soften");
    const { soft, rows } = soften(problem, inputs.problem, options.penalty, options.rows);
    return { outputs: [await task.save(problemKind, soft), inputs.outcomes], metrics: { rows } };
  },
});
