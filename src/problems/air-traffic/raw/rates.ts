// Hourly rates, in the layout of the FAA's Airport Capacity Profiles.
import { UserError } from "../../../task/errors.ts";
import { InputTable } from "../../../formats/tables/table.ts";
import type { SourceFile } from "../../../task/task.ts";
import { isMissing } from "./dates.ts";

/** Departures plus arrivals an hour. */
export interface Rates {
  readonly vmc: number;
  readonly imc: number;
}

const CONDITIONS = new Map([
  ["visual", "vmc"],
  ["vmc", "vmc"],
  ["instrument", "imc"],
  ["imc", "imc"],
  ["marginal", "marginal"],
]);

/** An airport's rate is the middle of a row's range, averaged over its rows for those conditions. */
export function readRates(file: SourceFile): (airport: string) => Rates {
  const table = new InputTable(file, {
    required: { airport: [], weather: ["conditions"], ops_per_hour: ["ops_per_hour_low", "rate"] },
    optional: { ops_per_hour_high: [] },
  });
  const [airportColumn, weatherColumn] = [table.column("airport"), table.column("weather")];
  const [low, high] = [table.column("ops_per_hour"), table.optionalColumn("ops_per_hour_high")];
  const rows = table.rows.map((row) => {
    const conditions = CONDITIONS.get(table.text(row, weatherColumn).toLowerCase());
    if (conditions === undefined) {
      throw table.error(row, weatherColumn, `"${row.cells[weatherColumn]}" is not visual, marginal or instrument`);
    }
    const [from, to] = [low, high === undefined || isMissing(row.cells[high]) ? low : high].map((column) => {
      const rate = table.number(row, column);
      if (rate < 0 || rate > 1e6) throw table.error(row, column, `${row.cells[column]} is not a rate from 0 to 1e6`);
      return rate;
    });
    return { airport: table.text(row, airportColumn).toUpperCase(), conditions, rate: (from + to) / 2 };
  });

  return (airport) => {
    const refuse = (reason: string): UserError => new UserError({ place: { file: file.name }, reason });
    const mean = (conditions: string, name: string): number => {
      const own = rows.filter((row) => row.airport === airport && row.conditions === conditions);
      if (own.length === 0) throw refuse(`${airport} has no rate for ${name} conditions`);
      return own.reduce((sum, { rate }) => sum + rate, 0) / own.length;
    };
    const [vmc, imc] = [mean("vmc", "visual"), mean("imc", "instrument")];
    if (vmc === 0) throw refuse(`${airport} has a rate of 0 in visual conditions`);
    return { vmc, imc };
  };
}
