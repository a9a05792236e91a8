import { readDecision } from "../src/formats/tables/decision.ts";
import { decimalMarkOption } from "../src/formats/tables/csv/decimal-marks.ts";
import { asTable, sheetOption } from "../src/formats/tables/convert/to-csv.ts";
import { openProblem } from "../src/problems/open.ts";
import { decisionKind, problemKind } from "../src/model/results.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "decision",
  version: 3,
  help:
    "Reads a decision from a CSV, `.xlsx` or Parquet file, so that it can be evaluated. The columns are `variable` and `value`, and a " +
    "variable that is left out is 0. The values must meet the first-stage bounds, integrality and constraints.",
  example: "{ uses: decision, needs: [problem], with: { path: current-plan.csv } }",
  options: { path: option.file("The file."), sheet: sheetOption, "decimal-mark": decimalMarkOption },
  takes: { problem: input.one(problemKind) },
  gives: [decisionKind],
  metrics: { "first-stage": "The first-stage cost of the decision." },

  async compute(task) {
    const problem = openProblem(await task.load(task.inputs.problem));
    const warnings: string[] = [];
    const values = readDecision(await asTable(await task.read("path"), task.options), problem, task.options, warnings);
    const decision = { problem: task.inputs.problem, variables: problem.variables, values };
    return {
      outputs: [await task.save(decisionKind, decision)],
      metrics: { "first-stage": problem.firstStageCost(values) },
      warnings,
    };
  },
});
