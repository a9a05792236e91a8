import { outcomesKind, pickOutcomes } from "../src/model/outcomes.ts";
import { sampleDistinctRows, sampleRows } from "../src/reduce/sample.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "sample",
  version: 1,
  help:
    "Draws a random scenario set. Draws are independent, by probability and with replacement, and each weighs " +
    "1 / `size`. An outcome that is drawn more than once becomes one scenario with the summed weight.",
  example: "{ uses: sample, needs: [problem], with: { size: 3, seed: $seed } }",
  options: {
    size: option.integer("The number of draws.", { min: 1, max: 100_000_000 }),
    seed: option.integer("The same seed gives the same draws.").or(1),
    draw: option.integer("Each number gives another, independent sample under the same seed.", { min: 1 }).or(1),
    replace: option
      .boolean(
        "`false` gives exactly `size` different outcomes. They weigh the same, except that one so likely that it is " +
          "always drawn keeps its own probability.",
      )
      .or(true),
  },
  takes: { outcomes: input.one(outcomesKind) },
  gives: [outcomesKind],
  method: () => ({ name: "sampling", family: "sampling", meaning: "draws its scenarios at random" }),
  metrics: { size: "The number of scenarios, after repeated draws are merged." },

  async compute(task) {
    const outcomes = await task.load(task.inputs.outcomes);
    const { size, seed, draw, replace } = task.options;
    const { rows, weights } = (replace ? sampleRows : sampleDistinctRows)(outcomes.probabilities, size, seed, draw);
    return {
      outputs: [await task.save(outcomesKind, pickOutcomes(outcomes, task.inputs.outcomes, rows, weights))],
      metrics: { size: rows.length },
    };
  },
});
