import { problemKind, relativeGap } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import { waitAndSee, waitAndSeeJobs, waitAndSeeKind } from "../src/solve/wait-and-see.ts";

export default defineStage({
  name: "wait-and-see",
  version: 3,
  solves: true,
  help:
    "Finds the expected objective under perfect information, by solving the problem for each outcome alone. Equal " +
    "outcomes are solved once, in chunks that are shared among the workers and resumed. In the `needs` of " +
    "`validate`, it gives the EVPI and a proven bound on the optimum.",
  example: "{ uses: wait-and-see, needs: [problem] }",
  options: {
    gap: option.fraction("The relative gap of each solve. The default is that of `solve`.", { min: 0 }).optional(),
    "time-limit": option.number("Seconds for each solve.", { above: 0 }).optional(),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind) },
  gives: [waitAndSeeKind],
  metrics: {
    objective: "The mean, by probability, of each outcome's own best objective. After `risk`, their measure.",
    bound: "A proven bound on `objective`, and so on the objective of any decision.",
    gap: "The distance from `objective` to `bound`, relative to `objective`.",
    status: "The worst status of any solve.",
  },
  jobs: waitAndSeeJobs,
  async coordinate(task) {
    const { gap, "time-limit": timeLimit } = task.options;
    const result = await waitAndSee(task, { ...task.inputs, gap, timeLimit });
    const { objective, bound, status } = result;
    return {
      outputs: [await task.save(waitAndSeeKind, result)],
      metrics: { objective, bound, gap: relativeGap(objective, bound), status },
      cutShort: status === "time-limit",
    };
  },
});
