import { isCodePath } from "../src/task/code/code.ts";
import { modelMetrics } from "../src/problems/linear/metrics.ts";
import { ownOutcome } from "../src/problems/linear/own-outcome.ts";
import { readModel } from "../src/formats/model-file.ts";
import { twoStage, type Staging } from "../src/problems/linear/two-stage.ts";
import { problemKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import type { SourceFile } from "../src/task/task.ts";

const entry = option.record(
  "What each variable of the outcomes sets, here or in a YAML, JSON or CSV file. Names may be patterns with `*`. A lone `target` needs no braces.",
  {
    target: option.text("`rhs:ROW`, `cost:COLUMN`, `lower:COLUMN`, `upper:COLUMN`, `coef:ROW:COLUMN` or `offset`."),
    scale: option.number("The target becomes `offset` + `scale` × the variable.").or(1),
    offset: option.number("The target's value when the variable is 0.").or(0),
  },
);

function fromMatrixFile(file: SourceFile, staging: Staging): ReturnType<typeof twoStage> {
  const read = readModel(file);
  const { problem, warnings } = twoStage(read.model, staging);
  return { problem, warnings: [...read.warnings, ...warnings] };
}

export default defineStage({
  name: "model",
  version: 2,
  help:
    "Reads your own model as a two-stage problem. List the outcomes in `needs` to have their variables checked " +
    "against it, and passed on beside the problem. [Your own model](../guides/model.md) is the guide to LP and MPS files, and " +
    "[A model in TypeScript](../guides/typescript-model.md) to `.ts` files.",
  example: "{ uses: model, with: { path: model.lp, first-stage: [stock_*], random: { north: rhs:demand_north } } }",
  options: {
    path: option.path("An LP or MPS file, gzipped or not, or a TypeScript file."),
    "first-stage": option
      .list(
        option.text(
          "The columns that are decided before the outcome is known. `*` stands for any text. An LP or MPS file needs it.",
        ),
      )
      .optional(),
    random: option.mapOrFile(option.list(entry)).optional(),
  },
  takes: { outcomes: input.optional(outcomesKind) },
  gives: [problemKind],
  passesOn: [outcomesKind],
  metrics: {
    sense: "`minimise` or `maximise`.",
    "first-stage": "The number of first-stage columns.",
    "second-stage": "The number of second-stage columns.",
    integers: "The number of integer columns in both stages.",
    "first-stage-rows": "The number of rows that hold only first-stage columns and nothing random.",
    "second-stage-rows": "The number of other rows.",
    matches: "The first outcome whose numbers an LP or MPS file holds, if any.",
  },
  check(options) {
    if (isCodePath(options.path)) {
      const given = (["first-stage", "random"] as const).filter((name) => options[name] !== undefined);
      return given.map((name) => ({
        option: name,
        reason: `a TypeScript model takes no "${name}"`,
        hint: "The file says it itself",
      }));
    }
    const firstStage = options["first-stage"];
    const hint = "List the columns that are decided before the outcome is known";
    if (!firstStage) return [{ reason: 'an LP or MPS model needs the option "first-stage"', hint }];
    return firstStage.length === 0 ? [{ option: "first-stage", reason: '"first-stage" names no column' }] : [];
  },
  files: ({ path }) => [{ role: "path", path, option: "path", code: isCodePath(path) }],

  async compute(task) {
    const { path, "first-stage": firstStage = [], random: written } = task.options;
    const random =
      typeof written === "string"
        ? (await import("../src/formats/mapping/read.ts")).readMapping(await task.read("random"))
        : written;
    const outcomes = task.inputs.outcomes && (await task.load(task.inputs.outcomes));
    const variables = outcomes?.variables;
    const file = await task.read("path");
    const { problem, warnings } = isCodePath(path)
      ? await (await import("../src/problems/code/read-model.ts")).readCodeModel(file, variables, task)
      : fromMatrixFile(file, { firstStage, random, variables });
    const own = outcomes && !isCodePath(path) ? ownOutcome(problem, outcomes) : undefined;
    return {
      outputs: [await task.save(problemKind, problem), ...(task.inputs.outcomes ? [task.inputs.outcomes] : [])],
      metrics: { ...modelMetrics(problem), ...(own && { matches: own.id ?? null }) },
      warnings: [...warnings, ...(own?.warnings ?? [])],
    };
  },
});
