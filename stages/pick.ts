import { outcomesKind, pickOutcomes } from "../src/model/outcomes.ts";
import { namedRows } from "../src/reduce/pick.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "pick",
  version: 1,
  help:
    "Makes a scenario set of the outcomes that you name. Their probabilities are scaled to sum to 1. Solving over " +
    "a single outcome gives its perfect-information decision.",
  example: "{ uses: pick, needs: [problem], with: { ids: [2019-01-20, 2019-07-22] } }",
  options: {
    ids: option.list(option.text("The outcomes' ids.")).optional(),
    rows: option.list(option.integer("The outcomes' places, counted from 1.", { min: 1 })).optional(),
  },
  takes: { outcomes: input.one(outcomesKind) },
  gives: [outcomesKind],
  metrics: { size: "The number of scenarios." },
  check: ({ ids = [], rows = [] }) =>
    ids.length + rows.length > 0 ? [] : [{ reason: "no outcome is named", hint: 'Give "ids" or "rows"' }],

  async compute(task) {
    const outcomes = await task.load(task.inputs.outcomes);
    const { rows, weights } = namedRows(outcomes, task.options.ids ?? [], task.options.rows ?? []);
    return {
      outputs: [await task.save(outcomesKind, pickOutcomes(outcomes, task.inputs.outcomes, rows, weights))],
      metrics: { size: rows.length },
    };
  },
});
