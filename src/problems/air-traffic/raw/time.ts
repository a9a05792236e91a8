// Instants are minutes since 1970 in UTC. A wall time is the same count, as a local clock shows it.
export const DAY_MINUTES = 24 * 60;
const MINUTE_MS = 60_000;

/** The wall time at which a date begins, if there is such a date. */
export function midnight(year: number, month: number, day: number): number | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.getTime() / MINUTE_MS : undefined;
}

export const isoDate = (wall: number): string => new Date(wall * MINUTE_MS).toISOString().slice(0, 10);

export const floorTo = (step: number, value: number): number => Math.floor(value / step) * step;

/** A time zone of the IANA database, with its daylight saving. */
export class Zone {
  readonly name: string;
  readonly #format: Intl.DateTimeFormat;
  readonly #daily = new Map<number, number>();

  constructor(name: string) {
    this.name = name;
    this.#format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  }

  static exists(name: string): boolean {
    try {
      return Boolean(new Zone(name));
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  }

  #lookUp(instant: number): number {
    const match = /GMT([+−-])(\d\d):(\d\d)/.exec(this.#format.format(instant * MINUTE_MS));
    return match ? (match[1] === "+" ? 1 : -1) * (Number(match[2]) * 60 + Number(match[3])) : 0;
  }

  #atDayStart(instant: number): number {
    const day = floorTo(DAY_MINUTES, instant);
    const offset = this.#daily.get(day) ?? this.#lookUp(day);
    this.#daily.set(day, offset);
    return offset;
  }

  /** Minutes ahead of UTC. `Intl` is slow, so it is asked once a day, except on a day when the clocks change. */
  offset(instant: number): number {
    const offset = this.#atDayStart(instant);
    return offset === this.#atDayStart(instant + DAY_MINUTES) ? offset : this.#lookUp(instant);
  }

  /** A wall time that comes twice is the first. One that the clocks skip is read as if they had not changed yet. */
  instant(wall: number): number {
    const [before, after] = [this.offset(wall - DAY_MINUTES), this.offset(wall + DAY_MINUTES)];
    const isAfter = this.offset(wall - before) !== before && this.offset(wall - after) === after;
    return wall - (isAfter ? after : before);
  }

  /** The offset without daylight saving: the smaller of those in two opposite seasons. */
  standardOffset(instant: number): number {
    return Math.min(...[-182, 0, 182].map((days) => this.offset(instant + days * DAY_MINUTES)));
  }
}

export const ZONE_HINT = 'Name a zone as in "America/Chicago"';
