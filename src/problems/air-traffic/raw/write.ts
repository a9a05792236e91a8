import { writeCsv } from "../../../formats/tables/write.ts";
import { outcomeRow, type Outcomes } from "../../../model/outcomes.ts";
import type { Scalar } from "../../../task/task.ts";
import type { Instance } from "../instance.ts";

function byColumn(columns: Readonly<Record<string, ArrayLike<Scalar>>>): string {
  const values = Object.values(columns);
  const rows = Array.from(values[0], (_, row) => values.map((column) => column[row]));
  return writeCsv(Object.keys(columns), rows);
}

function weatherCsv(weather: Outcomes): string {
  const { ids, probabilities, variables } = weather;
  const weighted = probabilities.some((probability) => probability !== 1 / ids.length);
  return writeCsv(
    ["id", ...(weighted ? ["probability"] : []), ...variables],
    ids.map((id, day) => [id, ...(weighted ? [probabilities[day]] : []), ...outcomeRow(weather, day)]),
  );
}

/** The files of an instance's folder, by name. */
export function instanceFiles(
  { airports, flights, connections, capacity }: Instance,
  weather: Outcomes,
): Record<string, string> {
  const named = (names: readonly string[], indices: Int32Array): string[] =>
    Array.from(indices, (index) => names[index]);
  return {
    "flights.csv": byColumn({
      flight: flights.names,
      origin: named(airports, flights.origin),
      destination: named(airports, flights.destination),
      departure: flights.departure,
      arrival: flights.arrival,
      min_enroute: flights.minEnroute,
      max_enroute: flights.maxEnroute,
      max_departure_delay: flights.maxDepartureDelay,
      max_arrival_delay: flights.maxArrivalDelay,
    }),
    "connections.csv": byColumn({
      from: named(flights.names, connections.from),
      to: named(flights.names, connections.to),
      min_connection: connections.minimum,
    }),
    "capacity.csv": byColumn({
      airport: named(airports, capacity.airport),
      departure_weight: capacity.departureWeight,
      arrival_weight: capacity.arrivalWeight,
      vmc: capacity.vmc,
      imc: capacity.imc,
    }),
    "weather.csv": weatherCsv(weather),
  };
}
