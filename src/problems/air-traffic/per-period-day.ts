import { checkPoint, withinGap } from "../../solver/checked/check.ts";
import { CheckedLp } from "../../solver/checked/checked-lp.ts";
import { loadSolver } from "../../solver/load.ts";
import { solveProgram } from "../../solver/solve.ts";
import { numericalTrouble } from "../linear/failure.ts";
import { realisationOf } from "../../model/linear/realisation.ts";
import { shiftedFlights } from "./first-stage.ts";
import type { DayPlan, DayPlanner, Instance, WeatherColumns } from "./instance.ts";
import { perPeriodModel } from "./per-period.ts";
import { weatherColumns } from "./weather.ts";

/** What the times cost. It is counted afresh, because a solver may leave slack in a column that costs nothing. */
function costOfTimes(
  { flights, capacity, constants }: Instance,
  columns: WeatherColumns,
  weather: Float64Array,
  { departure, arrival }: Pick<DayPlan, "departure" | "arrival">,
): Pick<DayPlan, "cost" | "overflow"> {
  const [departures, arrivals] = [new Map<string, number>(), new Map<string, number>()];
  const count = (counts: Map<string, number>, slot: string) => counts.set(slot, (counts.get(slot) ?? 0) + 1);
  let [held, late, overflow] = [0, 0, 0];
  for (const f of flights.names.keys()) {
    held += departure[f] - flights.departure[f];
    late += Math.max(0, arrival[f] - flights.arrival[f]);
    count(departures, `${flights.origin[f]}:${departure[f]}`);
    count(arrivals, `${flights.destination[f]}:${arrival[f]}`);
  }
  for (const [k, airport] of columns.airport.entries()) {
    const [out, into] = [departures, arrivals].map((counts) => counts.get(`${airport}:${columns.period[k]}`) ?? 0);
    const limits = weather[k] === 1 ? capacity.vmc : capacity.imc;
    for (const [side, limit] of limits.entries()) {
      const excess = capacity.departureWeight[side] * out + capacity.arrivalWeight[side] * into - limit;
      if (capacity.airport[side] === airport && excess > 1e-9) overflow += excess;
    }
  }
  const cost =
    constants.departureDelayCost * held + constants.arrivalDelayCost * late + constants.overflowCost * overflow;
  return { cost, overflow };
}

/** Plans days by the per-period formulation: its warm relaxation where that is whole, and otherwise the MIP. */
export async function openPerPeriodPlanner(
  instance: Instance,
  variables: readonly string[],
  shifts: Float64Array,
  gap: number,
): Promise<DayPlanner> {
  const constants = { ...instance.constants, rho: 0, maxShift: 0 };
  const fixed = { ...instance, flights: shiftedFlights(instance.flights, shifts), constants };
  const columns = weatherColumns(fixed, variables);
  const model = perPeriodModel(fixed, variables);
  const realisation = realisationOf(model.problem, variables);
  const solver = await loadSolver();
  const relaxed = new CheckedLp(solver, { presolve: true });
  return {
    plan(weather, workLimit) {
      const program = realisation.under(weather);
      const root = relaxed.solve(program);
      const whole = root.status === "optimal" && checkPoint(program, root.values);
      const answer =
        whole && withinGap(whole.objective, root.bound, 0)
          ? { ...root, ...whole }
          : solveProgram(solver, program, { gap, workLimit });
      if (!("values" in answer)) throw numericalTrouble("the delays of a day");
      const { bound, values } = answer;
      const times = model.timesAt(values);
      const { cost, overflow } = costOfTimes(fixed, columns, weather, times);
      return { ...times, cost, overflow, bound: Math.max(0, Math.min(bound, cost)) };
    },
    close: () => relaxed.close(),
  };
}
