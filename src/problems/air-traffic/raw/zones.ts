import { InputTable } from "../../../formats/tables/table.ts";
import type { SourceFile } from "../../../task/task.ts";
import { isMissing } from "./dates.ts";
import { Zone, ZONE_HINT } from "./time.ts";

/** Looks airports up in a table of time zones. Only the rows that are asked for must be sound. */
export function readZones(file: SourceFile): (airport: string) => Zone | undefined {
  const table = new InputTable(file, {
    required: { airport: ["iata", "iata_code", "faa", "code"], time_zone: ["tzone", "tz_database_time_zone", "tz"] },
  });
  const [airportColumn, zoneColumn] = [table.column("airport"), table.column("time_zone")];
  const rows = new Map<string, (typeof table.rows)[number][]>();
  for (const row of table.rows.filter(({ cells }) => !isMissing(cells[zoneColumn]))) {
    const airport = (row.cells[airportColumn] ?? "").toUpperCase();
    rows.set(airport, [...(rows.get(airport) ?? []), row]);
  }
  const zones = new Map<string, Zone>();
  return (airport) => {
    const [row, ...others] = rows.get(airport) ?? [];
    if (!row) return undefined;
    const name = row.cells[zoneColumn];
    const other = others.find(({ cells }) => cells[zoneColumn] !== name);
    if (other) throw table.error(other, zoneColumn, `${airport} has another time zone on line ${row.line}`);
    if (!zones.has(name)) {
      if (!Zone.exists(name)) throw table.error(row, zoneColumn, `"${name}" is not a time zone`, ZONE_HINT);
      zones.set(name, new Zone(name));
    }
    return zones.get(name);
  };
}
