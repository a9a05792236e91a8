import { UserError } from "../src/task/errors.ts";
import { costsKind, decisionKind, problemKind } from "../src/model/results.ts";
import { FORMATS, INPUTS, requestOf, SUBJECTS } from "../src/report/export/request.ts";
import { writeExport } from "../src/report/export/write.ts";
import { membershipKind } from "../src/reduce/clustering/cluster.ts";
import { reductionKind } from "../src/reduce/search/result.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import { filesKind } from "../src/task/output.ts";

export default defineStage({
  name: "export",
  version: 4,
  help:
    "Writes a result to a file for other programs. It takes only the inputs that `what` calls for. " +
    "[Exports](export.md) describes each file.",
  example: "{ uses: export, needs: [scenarios], with: { what: scenarios, path: results/scenarios.csv } }",
  options: {
    path: option.namedOutput(
      "The file to write. For SMPS it lists three more, which are written beside it. For `scenario-files` it is a folder.",
    ),
    what: option
      .choice(
        "What to write. SMPS and `scenario-files` imply `scenarios`, MPS `extensive-form`, and LP `small-model`.",
        SUBJECTS,
      )
      .optional(),
    format: option.choice("By default, the extension of `path`.", FORMATS).optional(),
    table: option.text("The title of a table that the needed stages show, in place of their metrics.").optional(),
  },
  takes: {
    problem: input.optional(problemKind),
    outcomes: input.optional(outcomesKind),
    decision: input.optional(decisionKind),
    reduction: input.optional(reductionKind),
    membership: input.optional(membershipKind),
    costs: input.every(costsKind, { required: false }),
    tasks: input.tasks(),
  },
  gives: [filesKind],
  results: () => ({ role: "output" }),
  metrics: { bytes: "The size of what was written." },
  check(options) {
    const request = requestOf(options);
    return "reason" in request ? [request] : [];
  },
  adjustInputs(options) {
    const request = requestOf(options);
    const used = "reason" in request ? [] : request.inputs;
    return Object.fromEntries(INPUTS.map((name) => [name, used.includes(name) ? "required" : "unused"]));
  },

  async compute(task) {
    const request = requestOf(task.options);
    if ("reason" in request) throw new UserError(request);
    const { files, warnings } = await writeExport(task, request);
    const bytes = files.reduce((sum, { content }) => sum + Buffer.byteLength(content), 0);
    return { outputs: [await task.save(filesKind, files)], metrics: { bytes }, warnings };
  },
});
