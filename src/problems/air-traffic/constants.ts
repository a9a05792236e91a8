import { option, type OptionValues } from "../../task/options.ts";
import type { Constants } from "./instance.ts";

export const DEFAULT_CONSTANTS: Constants = {
  rho: 0.2,
  maxShift: 1,
  displacementCost: 2,
  departureDelayCost: 1,
  arrivalDelayCost: 1.2,
  overflowCost: 100,
};

const cost = (help: string, fallback: number) => option.number(help, { min: 0, max: 1e6 }).or(fallback);

/** The options of every stage that gives an air-traffic problem. */
export const constantOptions = {
  rho: option
    .fraction("The weight of displacement in the objective. Expected delay cost has the rest.", { min: 0, max: 1 })
    .or(DEFAULT_CONSTANTS.rho),
  "max-shift": option
    .integer("How many periods a flight may be moved, either way.", { min: 0, max: 12 })
    .or(DEFAULT_CONSTANTS.maxShift),
  "displacement-cost": cost("For each period of shift, at each end of a flight.", DEFAULT_CONSTANTS.displacementCost),
  "departure-delay-cost": cost("For each period that a flight departs late.", DEFAULT_CONSTANTS.departureDelayCost),
  "arrival-delay-cost": cost("For each period that a flight arrives late.", DEFAULT_CONSTANTS.arrivalDelayCost),
  "overflow-cost": cost("For each unit by which a capacity is exceeded.", DEFAULT_CONSTANTS.overflowCost),
};

export function constantsOf(options: OptionValues<typeof constantOptions>): Constants {
  return {
    rho: options.rho,
    maxShift: options["max-shift"],
    displacementCost: options["displacement-cost"],
    departureDelayCost: options["departure-delay-cost"],
    arrivalDelayCost: options["arrival-delay-cost"],
    overflowCost: options["overflow-cost"],
  };
}
