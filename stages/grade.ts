import { sheetOption } from "../src/formats/tables/convert/to-csv.ts";
import { decimalMarkOption } from "../src/formats/tables/csv/decimal-marks.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { costsKind, decisionKind, problemKind } from "../src/model/results.ts";
import { membershipKind } from "../src/reduce/clustering/cluster.ts";
import { grade } from "../src/reduce/grade/grade.ts";
import { reductionKind } from "../src/reduce/search/result.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import { searchParts, steps } from "./reduce.ts";

export default defineStage({
  name: "grade",
  version: 1,
  solves: true,
  method: ({ segments }) => ({
    name: "your own",
    family: "other",
    meaning: "is the file that you gave",
    ...(segments !== undefined && { unit: "segment" }),
  }),
  help:
    "Says how good your own decision, scenarios or segments are. It solves the small model, prices the decision on " +
    "the whole problem, and looks for the best decision and a bound as `reduce` does. " +
    "[`fewcast evaluate`](command.md#fewcast-evaluate) describes the files.",
  example: "{ uses: grade, needs: [history, problem], with: { scenarios: typical-days.csv } }",
  options: {
    decision: option.file("A decision to grade.").optional(),
    scenarios: option.file("Or a scenario set.").optional(),
    segments: option.file("Or the segments of a chronological model.").optional(),
    sheet: sheetOption,
    "decimal-mark": decimalMarkOption,
    gap: option.fraction("The gap to which the small model is solved.").optional(),
    "time-limit": option
      .number("Seconds after which to take the best decision and bound so far. The result is marked as cut short.", {
        above: 0,
      })
      .optional(),
    seed: option.integer("The same seed gives the same search.").or(1),
  },
  takes: { problem: input.one(problemKind), outcomes: input.one(outcomesKind) },
  gives: [outcomesKind, decisionKind, costsKind, membershipKind, reductionKind],
  results: () => ({ role: "answer", work: { search: "evaluations" } }),
  metrics: {
    objective: "What the decision costs on the whole problem.",
    best: "The same for the best decision found by any means.",
    bound: "A proven bound on the true optimum, or null.",
    regret: "The distance from `objective` to `best`, relative to `best`: 0.01 is 1%.",
    "regret-bound": "The same for `bound`. The true regret is between the two.",
    "in-sample": "With a small model: what the decision costs on that alone.",
    gap: "With a small model: how far `in-sample` is from its own bound.",
    size: "With a small model: the number of scenarios or segments.",
    evaluations: "How many decisions were evaluated on the whole problem.",
    "recourse-solves": "How many second stages it solved in all.",
    mean: "After `risk`: the decision's mean cost.",
    cvar: "After `risk`: its CVaR.",
    "value-at-risk": "After `risk`: the cost at which its tail begins.",
  },
  check: ({ decision, scenarios, segments }) =>
    [decision, scenarios, segments].filter((path) => path !== undefined).length === 1
      ? []
      : [{ reason: "this needs one file to grade", hint: 'Give one of "decision", "scenarios" and "segments"' }],
  ...searchParts,

  coordinate: (task) => grade(task, steps),
});
