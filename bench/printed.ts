// The second stage as the thesis prints it (4.14), as a baseline. x[t] is 1 if the time is t or later.
import type { Instance, WeatherColumns } from "../src/problems/air-traffic/instance.ts";
import { BINARY, constant, minus, ModelBuilder, sum, times, type Expression } from "../src/model/linear/builder.ts";
import type { LinearProgram } from "../src/solver/program.ts";

interface Time {
  /** x[t], with the conventions (4.14p) and (4.14q) outside the time's window. */
  at(t: number): Expression;
  /** The sum of x[t] over all t: the time itself. */
  readonly total: Expression;
}

/** Its binaries are non-increasing: (4.14b) and (4.14c). Starting at `first` is (4.14l) and (4.14m). */
function addTime(model: ModelBuilder, first: number, last: number): Time {
  const x = Array.from({ length: last - first }, () => model.column("x", BINARY));
  for (let k = 1; k < x.length; k++) model.row("b, c", 0, minus(x[k - 1], x[k]), Infinity);
  return { at: (t) => x[t - first - 1] ?? constant(t <= first ? 1 : 0), total: sum([constant(first), ...x]) };
}

/** The program for one day of the unshifted schedule, with the model's overflow added to (4.14k). */
export function printedSecondStage(instance: Instance, columns: WeatherColumns, weather: Float64Array): LinearProgram {
  const { airports, flights, connections, capacity, constants } = instance;
  const model = new ModelBuilder();
  const [leaving, landing] = [airports.map((): Time[] => []), airports.map((): Time[] => [])];
  const flown = flights.names.map((_, f) => {
    const [planned, due] = [flights.departure[f], flights.arrival[f]];
    const departure = addTime(model, planned, planned + flights.maxDepartureDelay[f]);
    const arrival = addTime(model, planned + flights.minEnroute[f], due + flights.maxArrivalDelay[f]);
    // The upper bounds are (4.14f) and (4.14g).
    const held = model.column("v", { cost: constants.departureDelayCost, upper: flights.maxDepartureDelay[f] });
    const late = model.column("v", { cost: constants.arrivalDelayCost, upper: flights.maxArrivalDelay[f] });
    model.row("d", planned, minus(departure.total, held), planned);
    model.row("e", -Infinity, minus(arrival.total, late), due);
    model.row("i, j", flights.minEnroute[f], minus(arrival.total, departure.total), flights.maxEnroute[f]);
    leaving[flights.origin[f]].push(departure);
    landing[flights.destination[f]].push(arrival);
    return { departure, arrival };
  });
  for (const [c, minimum] of connections.minimum.entries()) {
    model.row(
      "h",
      minimum,
      minus(flown[connections.to[c]].departure.total, flown[connections.from[c]].arrival.total),
      Infinity,
    );
  }
  for (const [k, airport] of columns.airport.entries()) {
    const t = columns.period[k];
    const [out, into] = [leaving, landing].map((all) => sum(all[airport].map((x) => minus(x.at(t), x.at(t + 1)))));
    for (const [side, limit] of (weather[k] === 1 ? capacity.vmc : capacity.imc).entries()) {
      if (capacity.airport[side] !== airport) continue;
      const load = sum([times(capacity.departureWeight[side], out), times(capacity.arrivalWeight[side], into)]);
      model.row("k", -Infinity, minus(load, model.column("overflow", { cost: constants.overflowCost })), limit);
    }
  }
  return model.build().model;
}
