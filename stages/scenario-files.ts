import { findFiles } from "../src/formats/scenario-files/folder.ts";
import { readScenarioFiles } from "../src/formats/scenario-files/read.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { problemKind } from "../src/model/results.ts";
import { modelMetrics } from "../src/problems/linear/metrics.ts";
import { markSeparate, separatePeriodsMetric, separatePeriodsOption } from "../src/model/separate-periods.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "scenario-files",
  version: 2,
  help:
    "Reads a two-stage program and its outcomes from one LP or MPS file for each outcome. The numbers that differ " +
    "between the files are the random ones. [Pyomo and mpi-sppy](../guides/pyomo.md) describes the folder.",
  example: "{ uses: scenario-files, with: { path: results/scenarios } }",
  options: {
    path: option.path("The folder. `NAME_nonants.json` beside a model gives its probability and the first stage."),
    "first-stage": option
      .list(
        option.text(
          "The columns that are decided before the outcome is known. `*` stands for any text. By default, those that the JSON files list.",
        ),
      )
      .optional(),
    "separate-periods": separatePeriodsOption,
  },
  takes: {},
  gives: [problemKind, outcomesKind],
  metrics: {
    outcomes: "The number of outcomes.",
    variables: "How many of the model's numbers are random.",
    sense: "`minimise` or `maximise`.",
    "first-stage": "The number of first-stage columns.",
    "second-stage": "The number of second-stage columns.",
    integers: "The number of integer columns in both stages.",
    "first-stage-rows": "The number of rows that hold only first-stage columns and nothing random.",
    "second-stage-rows": "The number of other rows.",
    ...separatePeriodsMetric,
  },
  check: (options) =>
    options["first-stage"]?.length === 0 ? [{ option: "first-stage", reason: '"first-stage" names no column' }] : [],
  files: findFiles,
  async compute(task) {
    const { problem, outcomes, warnings } = await readScenarioFiles(task, task.options["first-stage"]);
    return {
      outputs: [await task.save(problemKind, problem), await task.save(outcomesKind, outcomes)],
      metrics: {
        outcomes: outcomes.ids.length,
        variables: outcomes.variables.length,
        ...modelMetrics(problem),
        ...markSeparate(task.options["separate-periods"]),
      },
      warnings,
    };
  },
});
