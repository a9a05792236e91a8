import { entryOf, matchingFiles } from "../src/task/file-patterns.ts";
import { asTable, sheetOption } from "../src/formats/tables/convert/to-csv.ts";
import { dateOrderOption } from "../src/problems/air-traffic/raw/dates.ts";
import { timetableKind } from "../src/problems/air-traffic/raw/timetable.ts";
import { buildWeather, stationPair } from "../src/problems/air-traffic/raw/weather.ts";
import { outcomesKind } from "../src/model/outcomes.ts";
import { defineStage } from "../src/task/define.ts";
import { input } from "../src/task/inputs.ts";
import { option } from "../src/task/options.ts";

const unit = (measure: string) =>
  option
    .choice(`The unit of a ${measure} column whose name does not give it.`, ["miles", "kilometres", "metres", "feet"])
    .optional();

export default defineStage({
  name: "airport-weather",
  version: 2,
  help:
    "Turns hourly weather observations into one outcome a day, for a timetable's airports and on its clock. It reads " +
    "NOAA ISD files and plain columns of visibility and ceiling. An hour is IMC if any report in it is below a " +
    "threshold. See [Air-traffic data](../guides/air-traffic-data.md).",
  example: "{ uses: airport-weather, needs: [timetable], with: { path: [2023.csv.gz, 2024.csv.gz], hours: utc } }",
  options: {
    path: option.list(option.path("The files of observations, or patterns such as `isd/*.csv.gz`.")),
    sheet: sheetOption,
    hours: option
      .list(
        option.choice(
          "The clock of times that do not state theirs: one for all files, or one for each entry of `path`.",
          ["utc", "local", "local-standard"],
        ),
      )
      .optional(),
    "date-order": dateOrderOption,
    "visibility-unit": unit("visibility"),
    "ceiling-unit": unit("ceiling"),
    stations: option.list(option.text("The airport of a station, as in `72219013874=ATL`.")).or([]),
    "imc-visibility": option.number("A visibility below this many statute miles is IMC.", { min: 0 }).or(3),
    "imc-ceiling": option.number("A ceiling below this many feet is IMC.", { min: 0 }).or(1000),
    "carry-hours": option.integer("For how many hours without a report the last one holds.", { min: 0, max: 48 }).or(3),
    missing: option.choice("What to do about a longer gap.", ["drop-day", "vmc", "refuse"]).or("drop-day"),
  },
  takes: { timetable: input.one(timetableKind) },
  gives: [outcomesKind],
  metrics: {
    outcomes: "The number of days.",
    "imc-share": "The share of periods that are IMC.",
    "dropped-days": "Days left out for a gap.",
    "carried-hours": "Hours at an airport that took an earlier report.",
    "assumed-hours": "Hours at an airport that `missing: vmc` filled.",
    "unusable-rows": "Rows with neither a visibility nor a ceiling that can be trusted.",
  },

  check: ({ path, hours, stations }) => [
    ...(hours && hours.length !== 1 && hours.length !== path.length
      ? [{ option: "hours", reason: `give one value, or one for each of the ${path.length} files` }]
      : []),
    ...stations
      .filter((text) => stationPair(text).length === 0)
      .map((text) => ({ option: "stations", reason: `"${text}" is not in the form STATION=AIRPORT` })),
  ],
  files: matchingFiles,

  async compute(task) {
    const { options } = task;
    const sources = task.roles.map(async (role) => ({
      file: await asTable(await task.read(role), options),
      conventions: {
        hours: options.hours?.[entryOf(role)] ?? options.hours?.[0],
        dateOrder: options["date-order"],
        visibilityUnit: options["visibility-unit"],
        ceilingUnit: options["ceiling-unit"],
        stations: new Map(options.stations.flatMap(stationPair)),
      },
    }));
    const { outcomes, counts, warnings } = buildWeather(
      await task.load(task.inputs.timetable),
      await Promise.all(sources),
      {
        visibility: options["imc-visibility"],
        ceiling: options["imc-ceiling"],
        carry: options["carry-hours"],
        missing: options.missing,
      },
    );
    return { outputs: [await task.save(outcomesKind, outcomes)], metrics: counts, warnings };
  },
});
