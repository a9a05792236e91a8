import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import { filesKind } from "../src/task/output.ts";

export default defineStage({
  name: "report",
  version: 8,
  help:
    "Writes one self-contained HTML page: which method and size to use, how sure that is, and the figures and tables " +
    "behind it. It sees the stages in `needs` and all that they depend on, and leaves out a section that it has no " +
    "input for. See [The report](report.md).",
  example: "{ uses: report, needs: [quality], gather: [space, size], with: { path: results/report.html } }",
  options: {
    path: option.output("The page to write."),
    title: option
      .text('Its heading. The default is "Scenario report", or "Planning report" for a whole horizon.')
      .optional(),
    unit: option.text("What the objective is measured in, for axes and tables.").or("model units"),
    confidence: option.fraction("The level of every interval.", { min: 0.5, max: 0.9999 }).or(0.95),
  },
  takes: { lineage: input.lineage() },
  gives: [filesKind],
  results: () => ({ role: "output" }),
  metrics: {},

  async compute(task) {
    // Vega is slow to load, and nothing else needs it.
    const { writePage } = await import("../src/report/html/page.ts");
    const content = await writePage(task, task.inputs.lineage, task.options);
    return { outputs: [await task.save(filesKind, [{ option: "path", content }])] };
  },
});
