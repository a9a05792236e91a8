import type { Outcomes } from "../../../model/outcomes.ts";
import type { OptionMistake } from "../../../task/define.ts";
import type { AirTrafficProblem, Constants } from "../instance.ts";
import { calibratedSides, DEFAULT_QUANTILES, packCapacity } from "../raw/envelopes.ts";
import { generateHubs } from "./hubs.ts";
import { generateSchedule, LONGEST_ROTATION } from "./rotations.ts";
import { generateWeather } from "./weather.ts";

export interface GeneratorSettings {
  readonly airports: number;
  readonly flights: number;
  readonly connections: number | undefined;
  readonly days: number;
  readonly seed: number;
}

const mostConnections = ({ airports, flights }: GeneratorSettings): number =>
  flights - Math.max(airports, Math.ceil(flights / LONGEST_ROTATION));

export function settingsMistakes(settings: GeneratorSettings): OptionMistake[] {
  const { airports, flights, connections = 0 } = settings;
  if (flights < airports) {
    return [{ option: "flights", reason: `${airports} airports need at least ${airports} flights` }];
  }
  const most = mostConnections(settings);
  if (connections <= most) return [];
  const reason =
    `${flights} flights allow at most ${most} connections: each aircraft has one connection fewer than flights, ` +
    `it makes at most ${LONGEST_ROTATION} flights, and each airport has an aircraft of its own`;
  return [{ option: "connections", reason }];
}

export function generateInstance(
  settings: GeneratorSettings,
  constants: Constants,
): { problem: AirTrafficProblem; weather: Outcomes } {
  const { airports, flights, days, seed } = settings;
  const connections = settings.connections ?? Math.min(Math.round(0.65 * flights), mostConnections(settings));
  const hubs = generateHubs(airports, seed);
  const schedule = generateSchedule(hubs, { flights, connections }, seed);
  const sides = hubs.flatMap(({ code, imcRatio }) =>
    calibratedSides(schedule, schedule.airports.indexOf(code), imcRatio, DEFAULT_QUANTILES),
  );
  return {
    problem: { type: "air-traffic", formulation: "rotations", ...schedule, capacity: packCapacity(sides), constants },
    weather: generateWeather(hubs, days, seed),
  };
}
