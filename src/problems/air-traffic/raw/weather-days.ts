// From hourly observations to one outcome a day, on a timetable's clock.
import { UserError } from "../../../task/errors.ts";
import type { Outcomes } from "../../../model/outcomes.ts";
import type { Observation } from "./observation.ts";
import { TYPICAL_YEAR } from "./report-times.ts";
import { DAY_PERIODS, PERIOD_MINUTES, weatherVariables } from "./schedule.ts";
import { DAY_MINUTES, floorTo, isoDate, Zone } from "./time.ts";
import type { Timetable } from "./timetable.ts";

export interface WeatherRules {
  /** IMC is a visibility below this many miles, or a ceiling below this many feet. */
  readonly visibility: number;
  readonly ceiling: number;
  /** For how many hours without a report the last one still holds. */
  readonly carry: number;
  /** What becomes of a day that has a longer gap. */
  readonly missing: "drop-day" | "vmc" | "refuse";
}

interface WeatherDays {
  readonly outcomes: Outcomes;
  /** Hours at an airport, on the days kept, that had no report and took the last one, or VMC. */
  readonly carried: number;
  readonly assumed: number;
  readonly dropped: readonly string[];
}

/** For each hour with a report, by its first instant: 1 for VMC, 0 for IMC. */
type Hourly = Map<number, number>;

const TYPICAL_MINUTES = 365 * DAY_MINUTES;

function hourlyConditions(reports: readonly Observation[], rules: WeatherRules, typical: boolean): Hourly {
  const hourly: Hourly = new Map();
  const years = typical ? [-TYPICAL_MINUTES, 0, TYPICAL_MINUTES] : [0];
  for (const { hour, visibilityMiles = Infinity, ceilingFeet = Infinity } of reports) {
    const visual = visibilityMiles >= rules.visibility && ceilingFeet >= rules.ceiling;
    for (const year of years) hourly.set(hour + year, visual ? (hourly.get(hour + year) ?? 1) : 0);
  }
  return hourly;
}

/** The latest report within reach of an instant, and whether it is from an earlier hour. */
function latest(hourly: Hourly, instant: number, carry: number): { value: number; carried: boolean } | undefined {
  for (let age = 0; age < 60 * (carry + 1); age += PERIOD_MINUTES) {
    const value = hourly.get(instant - age);
    if (value !== undefined) return { value, carried: age >= 60 };
  }
  return undefined;
}

/** The dates on which some report falls within the periods. */
function observedDates(reports: readonly Observation[], zone: Zone, startHour: number): number[] {
  const dates = new Set<number>();
  for (const { hour } of reports) {
    const sinceStart = hour + zone.offset(hour) - 60 * startHour;
    const date = floorTo(DAY_MINUTES, sinceStart);
    if (sinceStart - date < DAY_PERIODS * PERIOD_MINUTES) dates.add(date);
  }
  return [...dates].sort((a, b) => a - b);
}

export function weatherDays(
  { hubs, clock }: Timetable,
  reports: readonly Observation[],
  typical: boolean,
  rules: WeatherRules,
): WeatherDays {
  const zone = new Zone(clock.zone);
  const hourly = hubs.map(({ code }) =>
    hourlyConditions(
      reports.filter(({ airport }) => airport === code),
      rules,
      typical,
    ),
  );
  const dates = observedDates(reports, zone, clock.startHour).filter(
    (date) => !typical || isoDate(date).startsWith(`${TYPICAL_YEAR}`),
  );
  const width = hubs.length * DAY_PERIODS;
  const values = new Float64Array(dates.length * width);
  const [ids, dropped]: string[][] = [[], []];
  let [carried, assumed] = [0, 0];
  let firstGap = "";

  for (const date of dates) {
    const start = zone.instant(date + 60 * clock.startHour);
    const day = hourly.flatMap((conditions) =>
      Array.from({ length: DAY_PERIODS }, (_, p) => latest(conditions, start + p * PERIOD_MINUTES, rules.carry)),
    );
    const gap = day.indexOf(undefined);
    if (gap >= 0 && rules.missing !== "vmc") {
      firstGap ||= `${hubs[Math.floor(gap / DAY_PERIODS)].code} has no report for period ${gap % DAY_PERIODS} of ${isoDate(date)}`;
      dropped.push(isoDate(date));
      continue;
    }
    values.set(
      day.map((known) => known?.value ?? 1),
      ids.length * width,
    );
    ids.push(isoDate(date));
    carried += day.filter((known) => known?.carried).length;
    assumed += day.filter((known) => !known).length;
  }

  if (dates.length === 0) throw new UserError({ reason: "No weather report falls within the periods of any day" });
  if (ids.length === 0 || (rules.missing === "refuse" && dropped.length > 0)) {
    throw new UserError({
      reason: `The weather has gaps on ${dropped.length} of ${dates.length} days: ${firstGap}`,
      hint: 'Add the reports, raise "carry-hours" or change "missing"',
    });
  }
  const outcomes = {
    variables: weatherVariables(hubs.map(({ code }) => code)),
    ids,
    probabilities: new Float64Array(ids.length).fill(1 / ids.length),
    values: values.slice(0, ids.length * width),
  };
  const hours = (periods: number): number => (periods * PERIOD_MINUTES) / 60;
  return { outcomes, carried: hours(carried), assumed: hours(assumed), dropped };
}
