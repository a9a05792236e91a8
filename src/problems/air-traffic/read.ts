import { UserError } from "../../task/errors.ts";
import { readOutcomes } from "../../formats/tables/outcomes/read.ts";
import { InputTable, onceEach } from "../../formats/tables/table.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { SourceFile } from "../../task/task.ts";
import { Airports, LAST_PERIOD, periodsIn } from "./cells.ts";
import type { Capacity, Constants, Flights, Instance } from "./instance.ts";
import { readConnections } from "./read-connections.ts";
import { notWeather, weatherSlots } from "./weather.ts";

type InstanceFiles = Readonly<Record<"flights" | "connections" | "capacity", SourceFile>>;

/** Over ten days. The solvers' work grows with the square of a delay limit. */
const LONGEST_DELAY = 1000;

function readFlights(file: SourceFile, airports: Airports): Flights {
  const table = new InputTable(file, {
    required: {
      flight: [],
      origin: [],
      destination: [],
      departure: [],
      arrival: [],
      min_enroute: [],
      max_enroute: [],
      max_departure_delay: [],
      max_arrival_delay: [],
    },
  });
  const { header, rows } = table;
  if (rows.length === 0) throw table.error(header, undefined, "there are no flights below this header");
  const nameColumn = table.column("flight");
  const once = onceEach(table, nameColumn);
  const airportsIn = (column: number) => Int32Array.from(rows, (row) => airports.number(table.text(row, column)));
  const flights: Flights = {
    names: rows.map((row) => {
      const name = table.text(row, nameColumn).normalize();
      once(row, name);
      return name;
    }),
    origin: airportsIn(table.column("origin")),
    destination: airportsIn(table.column("destination")),
    departure: Int32Array.from(rows, periodsIn(table, "departure", -LAST_PERIOD)),
    arrival: Int32Array.from(rows, periodsIn(table, "arrival", -LAST_PERIOD)),
    minEnroute: Int32Array.from(rows, periodsIn(table, "min_enroute", 0)),
    maxEnroute: Int32Array.from(rows, periodsIn(table, "max_enroute", 0)),
    maxDepartureDelay: Int32Array.from(rows, periodsIn(table, "max_departure_delay", 0, LONGEST_DELAY)),
    maxArrivalDelay: Int32Array.from(rows, periodsIn(table, "max_arrival_delay", 0, LONGEST_DELAY)),
  };

  const { names, departure, arrival, minEnroute, maxEnroute } = flights;
  for (const [f, row] of rows.entries()) {
    const scheduled = arrival[f] - departure[f];
    if (scheduled < 0) {
      const reason = `"${names[f]}" arrives in period ${arrival[f]}, before it departs in ${departure[f]}`;
      throw table.error(
        row,
        table.column("arrival"),
        reason,
        "Use one clock for all airports, and count on past midnight",
      );
    }
    if (scheduled >= minEnroute[f] && scheduled <= maxEnroute[f]) continue;
    const reason = `the en-route limits of "${names[f]}", ${minEnroute[f]} to ${maxEnroute[f]}, exclude its scheduled time of ${scheduled}`;
    throw table.error(row, table.column(scheduled < minEnroute[f] ? "min_enroute" : "max_enroute"), reason);
  }
  return flights;
}

function readCapacity(file: SourceFile, airports: Airports): Capacity {
  const table = new InputTable(file, {
    required: { airport: [], departure_weight: [], arrival_weight: [], vmc: [], imc: [] },
  });
  const amounts = (column: number): Float64Array =>
    Float64Array.from(table.rows, (row) => {
      const value = table.number(row, column);
      if (value < 0) throw table.error(row, column, `${row.cells[column]} is below 0`);
      if (value > 1e9) throw table.error(row, column, `${row.cells[column]} is above the limit of 1e9`);
      return value;
    });
  const airportColumn = table.column("airport");
  return {
    airport: Int32Array.from(table.rows, (row) => airports.number(table.text(row, airportColumn))),
    departureWeight: amounts(table.column("departure_weight")),
    arrivalWeight: amounts(table.column("arrival_weight")),
    vmc: amounts(table.column("vmc")),
    imc: amounts(table.column("imc")),
  };
}

export function readInstance(files: InstanceFiles, constants: Constants): Instance {
  const airports = new Airports();
  const flights = readFlights(files.flights, airports);
  const connections = readConnections(files.connections, flights);
  const capacity = readCapacity(files.capacity, airports);
  return { airports: airports.names, flights, connections, capacity, constants };
}

export interface Weather {
  readonly outcomes: Outcomes;
  /** Those that the columns name. */
  readonly airports: readonly string[];
  readonly warnings: readonly string[];
}

export function readWeather(file: SourceFile): Weather {
  const { outcomes, warnings, headerLine } = readOutcomes(file, notWeather);
  const slots = weatherSlots(outcomes.variables, (column, reason, hint) => {
    return new UserError({
      place: { file: file.name, line: headerLine, column },
      reason: `this column ${reason}`,
      hint,
    });
  });
  return { outcomes, airports: [...new Set(slots.map(({ airport }) => airport))], warnings };
}
