// Three-sided capacity envelopes: a limit on departures, one on arrivals and one on both together.
import type { Capacity } from "../instance.ts";
import type { Rates } from "./rates.ts";
import { DAY_PERIODS, PERIOD_MINUTES, type Schedule } from "./schedule.ts";

interface Side {
  readonly airport: number;
  readonly departureWeight: number;
  readonly arrivalWeight: number;
  readonly vmc: number;
  readonly imc: number;
}

/** Quantiles, over the day's periods, of an airport's scheduled departures or arrivals, and of their sum. */
interface Quantiles {
  readonly oneWay: number;
  readonly total: number;
}

export const DEFAULT_QUANTILES: Quantiles = { oneWay: 0.95, total: 0.9 };

/** Between two ranks, the higher. */
function quantile(values: Float64Array, share: number): number {
  return values.toSorted()[Math.ceil(share * (values.length - 1))];
}

function traffic({ flights }: Schedule, airport: number, departureWeight: number, arrivalWeight: number): Float64Array {
  const use = new Float64Array(DAY_PERIODS);
  const add = (period: number, weight: number): void => {
    if (period >= 0 && period < DAY_PERIODS) use[period] += weight;
  };
  for (let f = 0; f < flights.names.length; f++) {
    if (flights.origin[f] === airport) add(flights.departure[f], departureWeight);
    if (flights.destination[f] === airport) add(flights.arrival[f], arrivalWeight);
  }
  return use;
}

/** In VMC, a high quantile of the airport's own traffic; in IMC, `imcRatio` of that. No limit is below 1. */
export function calibratedSides(schedule: Schedule, airport: number, imcRatio: number, quantiles: Quantiles): Side[] {
  const side = (departureWeight: number, arrivalWeight: number, share: number): Side => {
    const busy = quantile(traffic(schedule, airport, departureWeight, arrivalWeight), share);
    const vmc = Math.max(1, busy);
    return { airport, departureWeight, arrivalWeight, vmc, imc: Math.max(1, Math.round(vmc * imcRatio)) };
  };
  return [side(1, 0, quantiles.oneWay), side(0, 1, quantiles.oneWay), side(1, 1, quantiles.total)];
}

/** Whole movements a period. Departures alone, or arrivals alone, may take `oneWayShare` of the rate. */
export function ratedSides(airport: number, { vmc, imc }: Rates, oneWayShare: number): Side[] {
  const side = (departureWeight: number, arrivalWeight: number, share: number): Side => {
    const limit = (hourly: number): number => Math.floor((hourly * share * PERIOD_MINUTES) / 60 + 1e-9);
    return { airport, departureWeight, arrivalWeight, vmc: limit(vmc), imc: limit(imc) };
  };
  return [side(1, 0, oneWayShare), side(0, 1, oneWayShare), side(1, 1, 1)];
}

export function packCapacity(sides: readonly Side[]): Capacity {
  return {
    airport: Int32Array.from(sides, ({ airport }) => airport),
    departureWeight: Float64Array.from(sides, ({ departureWeight }) => departureWeight),
    arrivalWeight: Float64Array.from(sides, ({ arrivalWeight }) => arrivalWeight),
    vmc: Float64Array.from(sides, ({ vmc }) => vmc),
    imc: Float64Array.from(sides, ({ imc }) => imc),
  };
}

/** The scheduled use above the limits, summed over sides and periods, if the whole day had these conditions. */
export function overload(schedule: Schedule, capacity: Capacity, conditions: "vmc" | "imc"): number {
  return capacity.airport.reduce((sum, airport, side) => {
    const use = traffic(schedule, airport, capacity.departureWeight[side], capacity.arrivalWeight[side]);
    return use.reduce((over, used) => over + Math.max(0, used - capacity[conditions][side]), sum);
  }, 0);
}
