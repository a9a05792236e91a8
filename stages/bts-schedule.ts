import { matchingFiles } from "../src/task/file-patterns.ts";
import { asTable, sheetOption } from "../src/formats/tables/convert/to-csv.ts";
import { readDayPart, type DayPart } from "../src/problems/air-traffic/raw/bts-day.ts";
import { readBts } from "../src/problems/air-traffic/raw/bts.ts";
import { dateOrderOption, possibleDates } from "../src/problems/air-traffic/raw/dates.ts";
import { Zone, ZONE_HINT } from "../src/problems/air-traffic/raw/time.ts";
import { timetableKind } from "../src/problems/air-traffic/raw/timetable.ts";
import { defineStage, type OptionMistake } from "../src/task/define.ts";
import { option } from "../src/task/options.ts";

export default defineStage({
  name: "bts-schedule",
  version: 1,
  help:
    "Builds one day's timetable from the on-time data of the US Bureau of Transportation Statistics. It keeps the " +
    "flights to or from `airports`, puts their local times on one clock, and connects each aircraft's successive " +
    "flights. See [Air-traffic data](../guides/air-traffic-data.md).",
  example: "{ uses: bts-schedule, with: { path: on-time.csv, time-zones: zones.csv, airports: [EWR, JFK, LGA] } }",
  options: {
    path: option.list(option.path("The on-time data, as CSV or `.xlsx`, or patterns such as `bts/*.csv.gz`.")),
    sheet: sheetOption,
    "time-zones": option.file("A CSV file with the columns `airport` and `time_zone`."),
    airports: option.list(option.text("The airports that are to have weather and a capacity.")),
    date: option.text("The day to take, as in `2024-09-06`. Needed if the files hold several.").optional(),
    "date-order": dateOrderOption,
    clock: option.text("The time zone of the periods. Needed if `airports` are in several.").optional(),
    "start-hour": option.integer("The hour on that clock at which period 0 starts.", { min: 0, max: 23 }).or(6),
    cancelled: option.choice("What to do with flights that were later cancelled.", ["keep", "drop"]).or("keep"),
    "min-connection": option.integer("The periods that an aircraft needs on the ground.", { min: 0, max: 96 }).or(2),
    "max-delay": option.integer("The periods by which a flight may be late.", { min: 0, max: 96 }).or(12),
  },
  takes: {},
  gives: [timetableKind],
  metrics: {
    flights: "The number of flights.",
    connections: "The number of connections.",
    apart: "Successive flights of an aircraft that do not meet at an airport, and so are not connected.",
    overlapping: "Successive flights where the second departs before the first arrives. They are not connected.",
    "no-tail": "Flights without a tail number, and so without connections.",
    cancelled: "Cancelled flights, whether kept or dropped.",
    repeated: "Rows that repeat another, and are left out.",
  },

  check({ airports, date, clock }) {
    const mistakes: OptionMistake[] = [];
    if (airports.length === 0) mistakes.push({ option: "airports", reason: "name at least one airport" });
    if (date !== undefined && possibleDates(date).dates.length !== 1) {
      mistakes.push({ option: "date", reason: `"${date}" is not a date in the form 2024-09-06` });
    }
    if (clock !== undefined && !Zone.exists(clock)) {
      mistakes.push({ option: "clock", reason: `"${clock}" is not a time zone`, hint: ZONE_HINT });
    }
    return mistakes;
  },
  files: matchingFiles,

  async compute(task) {
    const { options } = task;
    const date = options.date === undefined ? undefined : possibleDates(options.date).dates[0];
    const parts: DayPart[] = [];
    for (const role of task.roles.filter((name) => name !== "time-zones")) {
      parts.push(readDayPart(await asTable(await task.read(role), options), date, options["date-order"]));
    }
    const zones = await asTable(await task.read("time-zones"));
    const { timetable, counts, warnings } = readBts(parts, zones, {
      airports: options.airports,
      date,
      clock: options.clock,
      startHour: options["start-hour"],
      keepCancelled: options.cancelled === "keep",
      minConnection: options["min-connection"],
      maxDelay: options["max-delay"],
    });
    return { outputs: [await task.save(timetableKind, timetable)], metrics: counts, warnings };
  },
});
