const METRES = { miles: 1609.344, kilometres: 1000, metres: 1, feet: 0.3048 };
export type Unit = keyof typeof METRES;

/** One report at an airport. `hour` is the instant at which its hour starts. At least one measure is known. */
export interface Observation {
  readonly airport: string;
  readonly hour: number;
  readonly visibilityMiles: number | undefined;
  readonly ceilingFeet: number | undefined;
}

/** What one file holds about the airports that were asked for. */
export interface Observations {
  readonly reports: readonly Observation[];
  /** Rows with neither a usable visibility nor a usable ceiling. */
  readonly unusable: number;
  /** The file has no years: it is a typical year, whose end runs on into its start. */
  readonly typical: boolean;
}

// US stations report in sixteenths of a mile and hundreds of feet, and archives round these to metres. Rounding back
// keeps "3 miles", stored as 4,800 m or 4,828 m, from falling just below a threshold of 3 miles.

export function toMiles(value: number, unit: Unit): number {
  return unit === "miles" ? value : Math.round((16 * value * METRES[unit]) / METRES.miles) / 16;
}

export function toFeet(value: number, unit: Unit): number {
  return unit === "feet" ? value : 100 * Math.round((value * METRES[unit]) / METRES.feet / 100);
}

export function usable(reports: readonly Observation[], typical: boolean): Observations {
  const known = reports.filter((report) => report.visibilityMiles !== undefined || report.ceilingFeet !== undefined);
  return { reports: known, unusable: reports.length - known.length, typical };
}
