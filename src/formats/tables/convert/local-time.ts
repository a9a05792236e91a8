// Parquet holds instants in UTC, and pandas notes their time zone beside them.

/** Gives a function that writes an instant as the zone's clock shows it, with its offset: `2025-03-01 14:00:00+01:00`. */
export function localTimeIn(zone: string): (instant: Date) => string {
  const fixed = /^[+-]\d\d:\d\d$/.test(zone);
  const format = fixed ? undefined : new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
  return (instant) => {
    const [offset, sign, hours, minutes] = /([+-])(\d\d):(\d\d)/.exec(format?.format(instant) ?? zone) ?? [
      "+00:00",
      "+",
      "0",
      "0",
    ];
    const ahead = Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) * 60_000;
    return new Date(instant.getTime() + ahead).toISOString().slice(0, 19).replace("T", " ") + offset;
  };
}
