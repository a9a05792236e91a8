import { commonStep } from "../../../solver/reduce.ts";
import type { DayPlan } from "../instance.ts";
import { addLoad, type Network } from "./network.ts";

export type Plan = Omit<DayPlan, "bound">;

/** What these times cost on a day: infinity if they break a connection. */
export function costPlan(
  network: Network,
  shifts: ArrayLike<number>,
  limits: Float64Array,
  { departure, arrival }: Pick<Plan, "departure" | "arrival">,
): Plan {
  const { flights, connections, constants } = network.instance;
  const load = new Float64Array(limits.length);
  let [held, late, overflow] = [0, 0, 0];
  for (let f = 0; f < departure.length; f++) {
    held += departure[f] - flights.departure[f] - shifts[f];
    late += Math.max(0, arrival[f] - flights.arrival[f] - shifts[f]);
    addLoad(network, load, network.departureCell[f] + departure[f], 1);
    addLoad(network, load, network.arrivalCell[f] + arrival[f], 1);
  }
  for (let r = 0; r < limits.length; r++) if (load[r] > limits[r] + 1e-9) overflow += load[r] - limits[r];
  const broken = connections.minimum.some(
    (least, c) => departure[connections.to[c]] - arrival[connections.from[c]] < least,
  );
  const cost =
    constants.departureDelayCost * held + constants.arrivalDelayCost * late + constants.overflowCost * overflow;
  return { departure, arrival, overflow, cost: broken ? Infinity : cost };
}

/** A number that divides the cost of every plan, such as 0.2 with the thesis's constants; or 0. */
export function costStep({ instance: { constants, capacity } }: Network): number {
  const { departureWeight, arrivalWeight, vmc, imc } = capacity;
  const overflows = [...departureWeight, ...arrivalWeight, ...vmc, ...imc].map(
    (units) => units * constants.overflowCost,
  );
  return commonStep([constants.departureDelayCost, constants.arrivalDelayCost, ...overflows]);
}

/** The least multiple of `step` that is at least `bound`, but for the solver's tolerances. */
export function roundUp(bound: number, step: number): number {
  return step > 0 ? Math.max(bound, Math.ceil((bound - 1e-5) / step) * step) : bound;
}
