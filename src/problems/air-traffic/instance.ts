// IMSOAN (Wang and Jacquillat 2020). docs/reference/air-traffic.md states the model. Times are in 15-minute periods.
import type { ProblemData } from "../../model/results.ts";

/** `origin` and `destination` index the instance's airports. */
export interface Flights {
  readonly names: readonly string[];
  readonly origin: Int32Array;
  readonly destination: Int32Array;
  readonly departure: Int32Array;
  readonly arrival: Int32Array;
  readonly minEnroute: Int32Array;
  readonly maxEnroute: Int32Array;
  readonly maxDepartureDelay: Int32Array;
  readonly maxArrivalDelay: Int32Array;
}

/** Flight `to` departs at least `minimum` after flight `from` arrives. The schedule keeps them all, in no cycle. */
export interface Connections {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly minimum: Int32Array;
}

/** One entry for each side of an airport's capacity envelope. No weight or limit is negative. */
export interface Capacity {
  readonly airport: Int32Array;
  readonly departureWeight: Float64Array;
  readonly arrivalWeight: Float64Array;
  readonly vmc: Float64Array;
  readonly imc: Float64Array;
}

/** Costs are per period, and none is negative. The objective is rho·displacement + (1 - rho)·expected delay cost. */
export interface Constants {
  readonly rho: number;
  readonly maxShift: number;
  /** At each end of a flight, so a shift costs twice this. */
  readonly displacementCost: number;
  readonly departureDelayCost: number;
  readonly arrivalDelayCost: number;
  readonly overflowCost: number;
}

export interface Instance {
  readonly airports: readonly string[];
  readonly flights: Flights;
  readonly connections: Connections;
  readonly capacity: Capacity;
  readonly constants: Constants;
}

export interface AirTrafficProblem extends ProblemData, Instance {
  readonly type: "air-traffic";
  /** `rotations` unless it is stated. */
  readonly formulation?: "rotations" | "per-period";
}

/** What each outcome variable is the weather of: 1 for VMC, 0 for IMC. Other periods are unconstrained. */
export interface WeatherColumns {
  readonly airport: Int32Array;
  readonly period: Int32Array;
}

/** One day's second stage. `cost` and `bound` are not yet weighted by 1 - rho. */
export interface DayPlan {
  readonly departure: Int32Array;
  readonly arrival: Int32Array;
  /** Delay costs plus the cost of `overflow`, and a proven bound on the best such cost. */
  readonly cost: number;
  readonly bound: number;
  /** Units of capacity exceeded, over all envelope sides and periods. */
  readonly overflow: number;
}

/** Plans days under one schedule, warm from each to the next. */
export interface DayPlanner {
  plan(weather: Float64Array, workLimit?: number): DayPlan;
  close(): void;
}
