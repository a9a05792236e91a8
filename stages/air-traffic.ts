import { asTable } from "../src/formats/tables/convert/to-csv.ts";
import { constantOptions, constantsOf } from "../src/problems/air-traffic/constants.ts";
import { folderFiles, readFolder } from "../src/problems/air-traffic/folder.ts";
import type { AirTrafficProblem } from "../src/problems/air-traffic/instance.ts";
import { problemKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "air-traffic",
  version: 1,
  help:
    "Reads a flight schedule, airport capacities and days of weather. The decision shifts flights in the schedule, " +
    "and the recourse is the day's delays. [Air traffic](air-traffic.md) states the model and its files.",
  example: "{ uses: air-traffic, with: { path: results/instance, rho: 0.2, max-shift: 1 } }",
  options: {
    path: option.path(
      "The folder of `flights.csv`, `connections.csv`, `capacity.csv` and `weather.csv`. Each may end in `.gz`, or be `.xlsx`.",
    ),
    ...constantOptions,
    formulation: option
      .choice("`rotations` is column generation. `per-period` is one general MIP, for small instances.", [
        "rotations",
        "per-period",
      ])
      .or("rotations"),
  },
  takes: {},
  gives: [problemKind, outcomesKind],
  metrics: {
    outcomes: "The number of days of weather.",
    flights: "The number of flights.",
    connections: "The number of connections.",
    airports: "How many airports have a capacity.",
    variables: "The number of weather columns.",
  },
  files: folderFiles,
  async compute(task) {
    const { instance, outcomes, warnings } = await readFolder(
      (role) => task.read(role).then(asTable),
      constantsOf(task.options),
    );
    const problem: AirTrafficProblem = { type: "air-traffic", ...instance, formulation: task.options.formulation };
    return {
      outputs: [await task.save(problemKind, problem), await task.save(outcomesKind, outcomes)],
      metrics: {
        outcomes: outcomes.ids.length,
        flights: instance.flights.names.length,
        connections: instance.connections.from.length,
        airports: new Set(instance.capacity.airport).size,
        variables: outcomes.variables.length,
      },
      warnings,
    };
  },
});
