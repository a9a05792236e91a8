// Each hub has an hourly Gaussian pressure, and is in IMC while that is above a threshold. The pressure is
// autoregressive in time and along the row of hubs, so bad weather lasts and strikes neighbours together.
import type { Outcomes } from "../../../model/outcomes.ts";
import { Random } from "../../../math/random.ts";
import { DAY_PERIODS, PERIOD_MINUTES, weatherVariables } from "../raw/schedule.ts";
import { type Hub, numbered } from "./hubs.ts";

const HOUR_TO_HOUR = 0.94;
const NEIGHBOUR_TO_NEIGHBOUR = 0.55;

/** With the swings below, about 7% of periods are above this. */
const THRESHOLD = 1.53;
const WINTER_SWING = 0.35;
const MORNING_SWING = 0.3;

const PERIODS_AN_HOUR = 60 / PERIOD_MINUTES;

export function generateWeather(hubs: readonly Hub[], days: number, seed: number): Outcomes {
  const random = new Random(seed, 3);
  const shocks = (): number[] => {
    let shock = random.normal();
    return hubs.map(() => (shock = follow(shock, NEIGHBOUR_TO_NEIGHBOUR, random.normal())));
  };
  const values = new Float64Array(days * hubs.length * DAY_PERIODS).fill(1);
  const pressure = shocks();
  for (let day = 0; day < days; day++) {
    const season = WINTER_SWING * Math.cos((2 * Math.PI * (day - 15)) / 365.25);
    for (let hour = 0; hour < 24; hour++) {
      shocks().forEach((shock, h) => (pressure[h] = follow(pressure[h], HOUR_TO_HOUR, shock)));
      const period = hour * PERIODS_AN_HOUR;
      if (period >= DAY_PERIODS) continue;
      hubs.forEach(({ gloom, lag }, h) => {
        const morning = MORNING_SWING * Math.cos((2 * Math.PI * (period - lag)) / (24 * PERIODS_AN_HOUR));
        const start = (day * hubs.length + h) * DAY_PERIODS + period;
        if (pressure[h] + gloom + season + morning > THRESHOLD) values.fill(0, start, start + PERIODS_AN_HOUR);
      });
    }
  }
  return {
    variables: weatherVariables(hubs.map(({ code }) => code)),
    ids: Array.from({ length: days }, (_, day) => numbered("day", day, days)),
    probabilities: new Float64Array(days).fill(1 / days),
    values,
  };
}

/** A standard normal with this correlation to `previous`, from an independent one. */
function follow(previous: number, correlation: number, fresh: number): number {
  return correlation * previous + Math.sqrt(1 - correlation ** 2) * fresh;
}
