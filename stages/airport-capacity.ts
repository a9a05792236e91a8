import { asTable } from "../src/formats/tables/convert/to-csv.ts";
import { constantOptions, constantsOf } from "../src/problems/air-traffic/constants.ts";
import type { AirTrafficProblem } from "../src/problems/air-traffic/instance.ts";
import {
  calibratedSides,
  DEFAULT_QUANTILES,
  overload,
  packCapacity,
  ratedSides,
} from "../src/problems/air-traffic/raw/envelopes.ts";
import { readRates } from "../src/problems/air-traffic/raw/rates.ts";
import { timetableKind } from "../src/problems/air-traffic/raw/timetable.ts";
import { problemKind } from "../src/model/results.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

const share = (help: string) => option.fraction(help, { above: 0, max: 1 });

export default defineStage({
  name: "airport-capacity",
  version: 1,
  help:
    "Gives a timetable's airports their capacity envelopes, which makes it an air-traffic problem. Each envelope " +
    "limits departures, arrivals and their sum. The limits are calibrated on the timetable's own traffic, or taken " +
    "from hourly rates. See [Air-traffic data](../guides/air-traffic-data.md).",
  example: "{ uses: airport-capacity, needs: [timetable], with: { method: calibrated, rates: rates.csv } }",
  options: {
    method: option.choice("Where the limits come from.", ["calibrated", "rates"]),
    rates: option.file("Hourly rates, as CSV. `calibrated` takes only their ratio of IMC to VMC.").optional(),
    "imc-ratio": share("For `calibrated` without `rates`: the share of the limits that is left in IMC.").or(0.8),
    "one-way-quantile": share("For `calibrated`: the quantile of departures, and of arrivals.").or(
      DEFAULT_QUANTILES.oneWay,
    ),
    "total-quantile": share("For `calibrated`: the quantile of their sum.").or(DEFAULT_QUANTILES.total),
    "one-way-share": share("For `rates`: the share of a rate that departures, or arrivals, can take.").or(0.7),
    ...constantOptions,
  },
  takes: { timetable: input.one(timetableKind) },
  gives: [problemKind],
  metrics: {
    "vmc-overload": "Scheduled movements above the limits on a day of VMC, summed over sides and periods.",
    "imc-overload": "The same on a day of IMC.",
  },
  check: ({ method, rates }) =>
    method === "rates" && rates === undefined
      ? [{ option: "method", reason: 'this method needs a file in "rates"' }]
      : [],

  async compute(task) {
    const { options } = task;
    const { schedule, hubs } = await task.load(task.inputs.timetable);
    const ratesOf = task.roles.includes("rates") ? readRates(await asTable(await task.read("rates"))) : undefined;
    const quantiles = { oneWay: options["one-way-quantile"], total: options["total-quantile"] };
    const sides = hubs.flatMap(({ code }) => {
      const [airport, rates] = [schedule.airports.indexOf(code), ratesOf?.(code)];
      if (rates && options.method === "rates") return ratedSides(airport, rates, options["one-way-share"]);
      return calibratedSides(schedule, airport, rates ? rates.imc / rates.vmc : options["imc-ratio"], quantiles);
    });
    const capacity = packCapacity(sides);
    const problem: AirTrafficProblem = {
      type: "air-traffic",
      formulation: "rotations",
      ...schedule,
      capacity,
      constants: constantsOf(options),
    };
    const [vmc, imc] = [overload(schedule, capacity, "vmc"), overload(schedule, capacity, "imc")];
    return {
      outputs: [await task.save(problemKind, problem)],
      metrics: { "vmc-overload": vmc, "imc-overload": imc },
      warnings:
        vmc + imc === 0 ? ["The timetable is within these limits in any weather, so no flight is delayed."] : [],
    };
  },
});
