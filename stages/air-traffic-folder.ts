import { UserError } from "../src/task/errors.ts";
import { loadNeutral } from "../src/problems/risk.ts";
import { isAirTraffic } from "../src/problems/air-traffic/problem.ts";
import { instanceFiles } from "../src/problems/air-traffic/raw/write.ts";
import { weatherColumns } from "../src/problems/air-traffic/weather.ts";
import { problemKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";
import { filesKind } from "../src/task/output.ts";

export default defineStage({
  name: "air-traffic-folder",
  version: 1,
  help:
    "Writes an air-traffic problem and its weather as the folder that `air-traffic` reads, to be edited or shared. " +
    "Costs, `rho` and `max-shift` are options of `air-traffic`, so the folder does not hold them.",
  example: "{ uses: air-traffic-folder, needs: [problem, weather], with: { path: results/instance } }",
  options: { path: option.output("The folder to write.") },
  takes: { problem: input.one(problemKind), weather: input.one(outcomesKind) },
  gives: [filesKind],
  metrics: {},

  async compute(task) {
    const [{ base: problem }, weather] = await Promise.all([
      loadNeutral(task, task.inputs.problem),
      task.load(task.inputs.weather),
    ]);
    if (!isAirTraffic(problem)) {
      throw new UserError({
        reason: `Only air traffic can be written, and ${task.origin(task.inputs.problem)} is not`,
      });
    }
    // Refuses outcomes that are not this problem's weather.
    weatherColumns(problem, weather.variables);
    const files = Object.entries(instanceFiles(problem, weather)).map(([name, content]) => ({
      option: "path",
      name,
      content,
    }));
    return { outputs: [await task.save(filesKind, files)] };
  },
});
