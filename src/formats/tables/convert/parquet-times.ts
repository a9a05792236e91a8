// Parquet stores times as counts. What they count is in the column's type, in Arrow's schema or in pandas' note.
import { Option, Schema } from "effect";
import type { FileMetaData, SchemaElement } from "hyparquet";
import { arrowZones } from "./arrow-zones.ts";
import { localTimeIn } from "./local-time.ts";

const PandasColumns = Schema.fromJsonString(Schema.Struct({ columns: Schema.Array(Schema.Unknown) }));
const Zoned = Schema.Struct({ field_name: Schema.String, metadata: Schema.Struct({ timezone: Schema.String }) });
const Typed = Schema.Struct({ field_name: Schema.String, numpy_type: Schema.String });

const PER_MILLISECOND = { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 };
const MILLISECONDS = new Map(Object.entries({ d: 864e5, h: 36e5, min: 6e4, t: 6e4, s: 1e3 }));
const WEEKDAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

export const noteIn = (metadata: FileMetaData, name: string): string | undefined =>
  metadata.key_value_metadata?.find(({ key }) => key === name)?.value;

/** pandas counts periods from the one that holds 1 January 1970. A week is given by its first day. */
function periodWriter(type: string): ((count: number) => string | Date) | undefined {
  const [, unit = "", anchor = ""] = /^period\[\d*([a-z]+)(?:-(\w+))?\]$/i.exec(type) ?? [];
  if (/^[AY]E?$/.test(unit)) return (count) => `${1970 + count}`;
  if (/^QE?$/.test(unit)) return (count) => `${1970 + Math.floor(count / 4)}Q${(count & 3) + 1}`;
  if (/^ME?$/.test(unit)) return (count) => new Date(Date.UTC(1970, count)).toISOString().slice(0, 7);
  // The week from Monday, 29 December 1969, has the number 1.
  if (unit === "W") return (count) => new Date(Date.UTC(1969, 11, 22 + 7 * count + WEEKDAYS.indexOf(anchor)));
  const length = MILLISECONDS.get(unit.toLowerCase());
  return length === undefined ? undefined : (count) => new Date(count * length);
}

function clockWriter({
  logical_type: type,
  converted_type: old,
}: SchemaElement): ((count: number) => string) | undefined {
  const unit =
    type?.type === "TIME" ? type.unit : (["MILLIS", "MICROS"] as const).find((each) => old === `TIME_${each}`);
  return unit && ((count) => new Date(count / PER_MILLISECOND[unit]).toISOString().slice(11, 19));
}

/** Rewrites times of day and pandas' periods as people write them and, if `local`, instants in their own zone. */
export function showTimes(
  metadata: FileMetaData,
  fields: readonly SchemaElement[],
  rows: unknown[][],
  local: boolean,
): void {
  const pandas = Schema.decodeUnknownOption(PandasColumns)(noteIn(metadata, "pandas"));
  const noted = Option.getOrUndefined(pandas)?.columns ?? [];
  const types = new Map(noted.filter(Schema.is(Typed)).map((each) => [each.field_name, each.numpy_type]));
  const arrow = local ? noteIn(metadata, "ARROW:schema") : undefined;
  const zones = new Map([
    ...noted.filter(Schema.is(Zoned)).map((each) => [each.field_name, each.metadata.timezone] as const),
    ...(arrow ? arrowZones(arrow) : []),
  ]);
  for (const [column, field] of fields.entries()) {
    const zone = local ? zones.get(field.name) : undefined;
    const writeInstant = zone === undefined ? undefined : localTimeIn(zone);
    const writeCount = clockWriter(field) ?? periodWriter(types.get(field.name) ?? "");
    if (!writeInstant && !writeCount) continue;
    for (const row of rows) {
      const value = row[column];
      if (writeInstant && value instanceof Date) row[column] = writeInstant(value);
      if (writeCount && (typeof value === "number" || typeof value === "bigint"))
        row[column] = writeCount(Number(value));
    }
  }
}
