// Hourly observations: NOAA's Integrated Surface Database (ISD), or plain columns of visibility and ceiling.
import type { Row } from "../../../formats/tables/csv/records.ts";
import { InputTable } from "../../../formats/tables/table.ts";
import type { SourceFile } from "../../../task/task.ts";
import { airportOfStation } from "./call-signs.ts";
import { type DateOrder, isMissing } from "./dates.ts";
import { type Observations, toFeet, toMiles, type Unit, usable } from "./observation.ts";
import { hourReader, type Hours, TIME_COLUMNS } from "./report-times.ts";
import type { Zone } from "./time.ts";

export interface Conventions {
  readonly hours: Hours | undefined;
  readonly dateOrder: DateOrder | undefined;
  readonly visibilityUnit: Unit | undefined;
  readonly ceilingUnit: Unit | undefined;
  /** The airport of each station that is not known by its code. */
  readonly stations: ReadonlyMap<string, string>;
}

const SUFFIXES: readonly (readonly [Unit, readonly string[]])[] = [
  ["miles", ["mi", "sm", "miles"]],
  ["kilometres", ["km"]],
  ["metres", ["m", "metres", "meters"]],
  ["feet", ["ft", "feet"]],
];

const withUnit = (measure: string, suffixes: readonly string[]): string[] =>
  suffixes.flatMap((suffix) => [`${measure}_${suffix}`, `${measure} (${suffix})`]);

const COLUMNS: Readonly<Record<string, readonly string[]>> = {
  ...TIME_COLUMNS,
  airport: ["origin", "iata", "station"],
  call_sign: [],
  visibility: ["visib", "vsby", "vis"],
  ceiling: ["cig"],
  ...Object.fromEntries(
    ["visibility", "ceiling"].flatMap((measure) =>
      SUFFIXES.map(([unit, suffixes]) => [`${measure} in ${unit}`, withUnit(measure, suffixes)]),
    ),
  ),
};

type Table = InputTable<string, string>;
type Measure = (row: Row) => number | undefined;
type Convert = (value: number, unit: Unit) => number;

/** ISD packs metres, a quality code and two flags into a cell. All nines is a missing value. */
const PACKED = /^(\d{5,6}),(\w),\w,\w$/;
const SUSPECT_OR_WRONG = "2367";

function isPacked(table: Table, column: number | undefined): boolean {
  return column !== undefined && table.rows.some(({ cells }) => PACKED.test(cells[column] ?? ""));
}

function packedMeasure(table: Table, column: number, convert: Convert): Measure {
  return (row) => {
    if (isMissing(row.cells[column])) return undefined;
    const match = PACKED.exec(row.cells[column]);
    if (!match) throw table.error(row, column, `"${row.cells[column]}" is not an ISD field such as 016093,5,N,5`);
    return /^9+$/.test(match[1]) || SUSPECT_OR_WRONG.includes(match[2])
      ? undefined
      : convert(Number(match[1]), "metres");
  };
}

function plainMeasure(table: Table, column: number, unit: Unit, convert: Convert): Measure {
  return (row) => {
    if (isMissing(row.cells[column])) return undefined;
    const value = table.number(row, column);
    if (value >= 0) return convert(value, unit);
    // Archives mark a missing value with -99, -9900, -9999 and the like.
    if (value <= -99) return undefined;
    throw table.error(row, column, `${row.cells[column]} is below 0`);
  };
}

function findMeasure(table: Table, name: string, given: Unit | undefined, convert: Convert): Measure | undefined {
  for (const [unit] of SUFFIXES) {
    const column = table.optionalColumn(`${name} in ${unit}`);
    if (column !== undefined) return plainMeasure(table, column, unit, convert);
  }
  const column = table.optionalColumn(name);
  if (column === undefined) return undefined;
  if (isPacked(table, column)) return packedMeasure(table, column, convert);
  if (given) return plainMeasure(table, column, given, convert);
  throw table.error(table.header, column, "nothing says which unit this column is in", `Set "${name}-unit"`);
}

/** The airport of each station in the file, where it is one of `airports`. */
function stationAirports(
  table: Table,
  column: number,
  airports: ReadonlyMap<string, Zone>,
  stations: Conventions["stations"],
): Map<string, string> {
  const callSign = table.optionalColumn("call_sign");
  const zones = new Map([...airports].map(([code, { name }]) => [code, name]));
  const found = new Map<string, string>();
  for (const row of table.rows) {
    const station = table.text(row, column);
    if (found.has(station)) continue;
    const names = [station, callSign === undefined ? "" : (row.cells[callSign] ?? "")].map((name) =>
      name.toUpperCase(),
    );
    const stated = stations.get(names[0]) ?? stations.get(names[1]);
    const airport = stated ?? airportOfStation(names[0], zones) ?? airportOfStation(names[1], zones);
    if (airport !== undefined) found.set(station, airport);
  }
  return found;
}

interface WeatherFile extends Observations {
  /** The stations that are at none of the airports. */
  readonly others: readonly string[];
  readonly lacks: "visibility" | "ceiling" | undefined;
}

export function readObservations(
  file: SourceFile,
  airports: ReadonlyMap<string, Zone>,
  conventions: Conventions,
): WeatherFile {
  const { airport: aliases, ...optional } = COLUMNS;
  const table: Table = new InputTable<string, string>(file, { required: { airport: aliases }, optional });
  const visibility = findMeasure(table, "visibility", conventions.visibilityUnit, toMiles);
  const ceiling = findMeasure(table, "ceiling", conventions.ceilingUnit, toFeet);
  if (!visibility && !ceiling)
    throw table.error(table.header, undefined, 'there is no column "visibility" or "ceiling"');
  const isIsd = ["visibility", "ceiling"].some((name) => isPacked(table, table.optionalColumn(name)));
  const { hourOf, typical } = hourReader(table, isIsd ? "utc" : conventions.hours, conventions.dateOrder);

  const column = table.column("airport");
  const airportOf = stationAirports(table, column, airports, conventions.stations);
  const others = new Set<string>();
  const reports = table.rows.flatMap((row) => {
    const airport = airportOf.get(row.cells[column]) ?? "";
    const zone = airports.get(airport);
    if (zone)
      return [{ airport, hour: hourOf(row, zone), visibilityMiles: visibility?.(row), ceilingFeet: ceiling?.(row) }];
    others.add(row.cells[column]);
    return [];
  });
  const lacks = visibility ? (ceiling ? undefined : "ceiling") : "visibility";
  return { ...usable(reports, typical), others: [...others], lacks };
}
