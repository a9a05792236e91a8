import { UserError } from "../../../task/errors.ts";
import type { Outcomes } from "../../../model/outcomes.ts";
import type { SourceFile } from "../../../task/task.ts";
import { firstFew } from "../../../formats/first-few.ts";
import { Zone } from "./time.ts";
import type { Timetable } from "./timetable.ts";
import { weatherDays, type WeatherRules } from "./weather-days.ts";
import { type Conventions, readObservations } from "./weather-files.ts";

/** `72219013874=ATL` as a station and its airport. */
export function stationPair(text: string): [string, string][] {
  const parts = text.split("=").map((part) => part.trim().toUpperCase());
  return parts.length === 2 && parts.every(Boolean) ? [[parts[0], parts[1]]] : [];
}

export function buildWeather(
  timetable: Timetable,
  sources: readonly { readonly file: SourceFile; readonly conventions: Conventions }[],
  rules: WeatherRules,
): { outcomes: Outcomes; counts: Record<string, number>; warnings: string[] } {
  const airports = new Map(timetable.hubs.map(({ code, zone }) => [code, new Zone(zone)]));
  const files = sources.map(({ file, conventions }) => readObservations(file, airports, conventions));
  const odd = files.findIndex(({ typical }) => typical !== files[0].typical);
  if (odd >= 0) {
    const reason = "a file without years is a typical year, and cannot be mixed with files that have them";
    throw new UserError({ place: { file: sources[files[0].typical ? 0 : odd].file.name }, reason });
  }

  const reports = files.flatMap((file) => file.reports);
  const unseen = [...airports.keys()].filter((code) => !reports.some(({ airport }) => airport === code));
  if (unseen.length > 0) {
    const others = [...new Set(files.flatMap((file) => file.others))];
    throw new UserError({
      reason: `The weather files have no usable report for ${firstFew(unseen, 5)}`,
      hint:
        others.length > 0
          ? `They also cover ${firstFew(others, 5)}. If one of these is meant, say so as in stations: [${others[0]}=${unseen[0]}]`
          : undefined,
    });
  }

  const { outcomes, carried, assumed, dropped } = weatherDays(timetable, reports, files[0].typical, rules);
  const lacking = [...new Set(files.flatMap(({ lacks }) => lacks ?? []))];
  return {
    outcomes,
    counts: {
      outcomes: outcomes.ids.length,
      "imc-share": outcomes.values.reduce((imc, value) => imc + 1 - value, 0) / outcomes.values.length,
      "dropped-days": dropped.length,
      "carried-hours": carried,
      "assumed-hours": assumed,
      "unusable-rows": files.reduce((sum, { unusable }) => sum + unusable, 0),
    },
    warnings: [
      ...lacking.map((measure) => `A weather file has no ${measure} column, so it shows less IMC than there was.`),
      ...(dropped.length > 0 ? [`Days left out for gaps in their reports: ${firstFew(dropped, 5)}.`] : []),
    ],
  };
}
