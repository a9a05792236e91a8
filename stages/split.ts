import { outcomesKind } from "../src/model/outcomes.ts";
import { holdOutKind, splitOutcomes } from "../src/reduce/split.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "split",
  version: 1,
  help:
    "Holds some outcomes out, so that a decision can be judged on days that it never saw. Stages that need this one " +
    "see only the training outcomes. Each part has at least one outcome, keeps the data's order, and has its " +
    "probabilities scaled to sum to 1.",
  example: "{ uses: split, needs: [problem], with: { by: order, fraction: 0.25 } }",
  options: {
    by: option.choice("`order` holds out the last outcomes, as suits a time series.", ["random", "order"]).or("random"),
    fraction: option.fraction("The share of the outcomes to hold out, by count. Below 1.", { above: 0 }).or(0.2),
    seed: option.integer("The same seed gives the same random split.").or(1),
    part: option
      .choice("Which part to give as `outcomes`. To evaluate on the other, repeat the stage with `held-out`.", [
        "training",
        "held-out",
      ])
      .or("training"),
  },
  takes: { outcomes: input.one(outcomesKind) },
  gives: [outcomesKind, holdOutKind],
  metrics: { training: "The number of training outcomes.", "held-out": "The number of held-out outcomes." },
  check: ({ fraction }) =>
    fraction < 1
      ? []
      : [{ option: "fraction", reason: '"fraction" must be below 1', hint: "Write 0.2 to hold out 20%" }],

  async compute(task) {
    const parts = splitOutcomes(await task.load(task.inputs.outcomes), task.inputs.outcomes, task.options);
    const training = await task.save(outcomesKind, parts.training);
    const heldOut = await task.save(outcomesKind, parts.heldOut);
    const given = task.options.part === "training" ? training : heldOut;
    return {
      outputs: [given, await task.save(holdOutKind, { training, heldOut })],
      metrics: { training: parts.training.ids.length, "held-out": parts.heldOut.ids.length },
    };
  },
});
