import { problemKind } from "../src/model/results.ts";
import { checkPaths, findFiles } from "../src/formats/smps/files.ts";
import { readSmps } from "../src/formats/smps/read.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

const count = (flags: Uint8Array): number => flags.reduce((sum, flag) => sum + flag, 0);

export default defineStage({
  name: "smps",
  version: 2,
  help:
    "Reads a two-stage program and its outcomes from SMPS files. " +
    "[SMPS files](smps.md) lists the forms that are read and those that are refused.",
  example: "{ uses: smps, with: { path: results/reduced.smps } }",
  options: {
    path: option
      .path(
        "The three files' path without its extension, the core file, or a `.smps` file that lists them. " +
          "The extensions are `.cor`, `.core` or `.mps`; `.tim` or `.time`; and `.sto`, `.stoch` or `.stoc`. " +
          "Each may end in `.gz`.",
      )
      .optional(),
    core: option.path("The core file, in place of the one at `path`.").optional(),
    time: option.path("The time file, in place of the one at `path`.").optional(),
    stoch: option.path("The stoch file, in place of the one at `path`.").optional(),
    "sample-size": option
      .integer("Draw this many outcomes. A distribution that is continuous or too large to list needs it.", {
        min: 1,
        max: 10_000_000,
      })
      .optional(),
    seed: option.integer("The seed of the sample.").or(1),
  },
  takes: {},
  gives: [problemKind, outcomesKind],
  metrics: {
    outcomes: "The number of outcomes.",
    variables: "How many of the model's numbers are random.",
    "first-stage": "The number of first-stage columns.",
    "second-stage": "The number of second-stage columns.",
    integers: "The number of integer columns in both stages.",
    sampled: "Whether the outcomes are a sample, and not the whole distribution.",
  },
  check: checkPaths,
  files: findFiles,
  async compute(task) {
    const { "sample-size": size, seed } = task.options;
    const [core, time, stoch] = await Promise.all([task.read("core"), task.read("time"), task.read("stoch")]);
    const { problem, outcomes, warnings } = readSmps(
      { core, time, stoch },
      size === undefined ? undefined : { size, seed },
    );
    const firstStage = count(problem.firstStageColumns);
    return {
      outputs: [await task.save(problemKind, problem), await task.save(outcomesKind, outcomes)],
      metrics: {
        outcomes: outcomes.ids.length,
        variables: outcomes.variables.length,
        "first-stage": firstStage,
        "second-stage": problem.firstStageColumns.length - firstStage,
        integers: count(problem.model.columns.integer),
        sampled: size !== undefined,
      },
      warnings,
    };
  },
});
