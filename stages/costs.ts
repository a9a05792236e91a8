import { readHistory } from "../src/formats/tables/outcomes/read.ts";
import { decimalMarkOption } from "../src/formats/tables/csv/decimal-marks.ts";
import { asTable, sheetOption } from "../src/formats/tables/convert/to-csv.ts";
import { bareOutcomes, lookalikeWarnings, recourseById, savePool } from "../src/problems/precomputed.ts";
import { costsKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "costs",
  version: 2,
  help:
    "Reads recourse costs that you have already computed, so that `features` and `cluster` need no model. Each row " +
    "is an outcome and each column a decision, apart from the optional `id` and `probability`. With outcomes in " +
    "`needs`, rows are matched to them by id, and their values count too. See [Costs without a model](../guides/experiments.md#costs-without-a-model).",
  example: "{ uses: costs, with: { path: costs.csv } }",
  options: {
    path: option.file("The table."),
    sheet: sheetOption,
    "decimal-mark": decimalMarkOption,
    id: option.text("The column that names each outcome, if it is not `id`.").optional(),
    columns: option
      .list(option.text("The columns to read as decisions, if not all. `*` stands for any text."))
      .optional(),
    sense: option.choice("`maximise` if the numbers are profits.", ["minimise", "maximise"]).or("minimise"),
  },
  takes: { outcomes: input.optional(outcomesKind) },
  gives: [outcomesKind, costsKind],
  results: () => ({ role: "pool" }),
  metrics: { outcomes: "The number of outcomes.", decisions: "The number of decisions." },

  async compute(task) {
    const file = await asTable(await task.read("path"), task.options);
    const { outcomes: table, warnings } = readHistory([file], task.options);
    const ref = task.inputs.outcomes ?? (await task.save(outcomesKind, bareOutcomes(table)));
    const outcomes = await task.load(ref);
    const pool = recourseById(table, outcomes, file.name);
    const named = new Map(table.variables.map((name, d) => [name, pool[d]]));
    return {
      outputs: [ref, ...(await savePool(task, ref, task.options.sense, named))],
      metrics: { outcomes: outcomes.ids.length, decisions: pool.length },
      warnings: [...warnings, ...lookalikeWarnings(outcomes, pool)],
    };
  },
});
