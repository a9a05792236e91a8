import { constantOptions, constantsOf } from "../src/problems/air-traffic/constants.ts";
import { generateInstance, settingsMistakes } from "../src/problems/air-traffic/generate/instance.ts";
import { problemKind } from "../src/model/results.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "air-traffic-generator",
  version: 2,
  help:
    "Generates an air-traffic problem and its weather. Aircraft rotate through hubs and outstations, and meet at the " +
    "hubs in banks. Capacities are calibrated on the schedule. Bad weather lasts for hours, strikes neighbouring " +
    "hubs together, and is commoner in winter and in the morning. See [Air-traffic data](../guides/air-traffic-data.md).",
  example: "{ uses: air-traffic-generator, with: { airports: 6, flights: 13453, connections: 8512, days: 1826 } }",
  options: {
    airports: option.integer("The number of hubs: airports with a capacity and weather.", { min: 1, max: 100 }).or(3),
    flights: option.integer("The number of flights.", { min: 1, max: 200_000 }).or(800),
    connections: option.integer("The number of connections. By default, 65% of `flights`.", { min: 0 }).optional(),
    days: option.integer("The number of days of weather, from 1 January.", { min: 1, max: 10_000 }).or(365),
    seed: option.integer("The same seed gives the same schedule and weather.").or(1),
    ...constantOptions,
  },
  takes: {},
  gives: [problemKind, outcomesKind],
  metrics: {
    outcomes: "The number of days.",
    flights: "The number of flights.",
    connections: "The number of connections.",
  },
  check: settingsMistakes,

  async compute(task) {
    const { problem, weather } = generateInstance(task.options, constantsOf(task.options));
    return {
      outputs: [await task.save(problemKind, problem), await task.save(outcomesKind, weather)],
      metrics: {
        outcomes: weather.ids.length,
        flights: problem.flights.names.length,
        connections: problem.connections.from.length,
      },
    };
  },
});
