import { WHOLE_HORIZON } from "../src/model/chronology.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { problemKind } from "../src/model/results.ts";
import { readChronological } from "../src/problems/chronological/structure/problem.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "chronological",
  version: 1,
  help:
    "Reads one model of a whole horizon, with its data in it, and finds its steps, decision, states and limits. " +
    "[A whole year](../guides/whole-year.md) is the guide.",
  example: "{ uses: chronological, with: { path: year.lp } }",
  options: {
    path: option.path("An LP or MPS file, gzipped or not, or the `.npz` file that the Python package writes."),
    time: option
      .text("A column's name with `{}` for the step, such as `stock(*,{})`, if two indices could be the time.")
      .optional(),
    "first-stage": option
      .list(option.text("The decision's columns, in place of those with no step. `*` stands for any text."))
      .optional(),
  },
  takes: {},
  gives: [problemKind, outcomesKind],
  metrics: {
    sense: "`minimise` or `maximise`.",
    steps: "The number of steps.",
    "first-stage": "The number of columns in the decision.",
    "second-stage": "The number of other columns.",
    integers: "The number of integer columns.",
    states: "The number of levels that are carried from step to step.",
    limits: "The number of rows that sum over steps.",
    breaks: "The number of steps after the first that must begin a segment.",
  },
  check: (options) =>
    options["first-stage"]?.length === 0 ? [{ option: "first-stage", reason: '"first-stage" names no column' }] : [],
  files: ({ path }) => [{ role: "path", path, option: "path" }],

  async compute(task) {
    const { time, "first-stage": firstStage } = task.options;
    const { problem, warnings } = readChronological(await task.read("path"), { time, firstStage });
    const { linear, chronology } = problem;
    const decided = linear.firstStageColumns.filter(Boolean).length;
    return {
      outputs: [await task.save(problemKind, problem), await task.save(outcomesKind, WHOLE_HORIZON)],
      metrics: {
        sense: linear.model.sense,
        steps: chronology.labels.length,
        "first-stage": decided,
        "second-stage": linear.firstStageColumns.length - decided,
        integers: linear.model.columns.integer.filter(Boolean).length,
        states: chronology.columns.filter(({ kind }) => kind === "state").length,
        limits: chronology.limits.length,
        breaks: chronology.breaks.length - 1,
      },
      warnings,
    };
  },
});
