import type { FirstStage, Violation } from "../../model/problem.ts";
import type { Flights, Instance } from "./instance.ts";

export function shiftedFlights(flights: Flights, shifts: Float64Array): Flights {
  const moved = (times: Int32Array): Int32Array => times.map((time, f) => time + shifts[f]);
  return { ...flights, departure: moved(flights.departure), arrival: moved(flights.arrival) };
}

function checkShifts({ flights, constants: { maxShift } }: Instance, shifts: Float64Array): Violation | undefined {
  const f = shifts.findIndex((shift) => !Number.isInteger(shift) || Math.abs(shift) > maxShift);
  if (f < 0) return undefined;
  const rule = Number.isInteger(shifts[f]) ? `max-shift is ${maxShift}` : "a shift is a whole number of periods";
  return { variables: [flights.names[f]], reason: `"${flights.names[f]}" is shifted by ${shifts[f]}, but ${rule}` };
}

function checkConnections({ flights, connections }: Instance, shifts: Float64Array): Violation | undefined {
  const { names, departure, arrival } = shiftedFlights(flights, shifts);
  const c = connections.minimum.findIndex(
    (least, k) => departure[connections.to[k]] - arrival[connections.from[k]] < least,
  );
  if (c < 0) return undefined;
  const [from, to] = [connections.from[c], connections.to[c]];
  const times = `it arrives in period ${arrival[from]} and "${names[to]}" departs in ${departure[to]}`;
  return {
    variables: [names[from], names[to]],
    reason: `the shifts break the connection from "${names[from]}": ${times}, but they need ${connections.minimum[c]} between them`,
  };
}

/** The variables are the flights, and their values the shifts. */
export function scheduleStage(instance: Instance): FirstStage {
  const { rho, displacementCost } = instance.constants;
  return {
    sense: "minimise",
    variables: instance.flights.names,
    firstStageCost: (shifts) => rho * 2 * displacementCost * shifts.reduce((sum, shift) => sum + Math.abs(shift), 0),
    check: (shifts) => checkShifts(instance, shifts) ?? checkConnections(instance, shifts),
  };
}
