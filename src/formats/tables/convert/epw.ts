// An EnergyPlus weather file has eight lines about the site and no header: the format fixes its fields.
import type { SourceFile } from "../../../task/task.ts";
import { firstFew } from "../../first-few.ts";
import { readText } from "../../text.ts";
import type { TableFile } from "./table-file.ts";

/** The fields that follow the time and the source flags, each with the number that stands for a missing value. */
const FIELDS = Object.entries({
  dry_bulb_temperature: 99.9,
  dew_point_temperature: 99.9,
  relative_humidity: 999,
  atmospheric_pressure: 999_999,
  extraterrestrial_horizontal_radiation: 9999,
  extraterrestrial_direct_normal_radiation: 9999,
  horizontal_infrared_radiation: 9999,
  global_horizontal_radiation: 9999,
  direct_normal_radiation: 9999,
  diffuse_horizontal_radiation: 9999,
  global_horizontal_illuminance: 999_999,
  direct_normal_illuminance: 999_999,
  diffuse_horizontal_illuminance: 999_999,
  zenith_luminance: 9999,
  wind_direction: 999,
  wind_speed: 999,
  total_sky_cover: 99,
  opaque_sky_cover: 99,
  visibility: 9999,
  ceiling_height: 99_999,
  present_weather_observation: NaN,
  present_weather_codes: NaN,
  precipitable_water: 999,
  aerosol_optical_depth: 0.999,
  snow_depth: 999,
  days_since_last_snowfall: 99,
  albedo: 999,
  liquid_precipitation_depth: 999,
  liquid_precipitation_quantity: 99,
});
const SITE_LINES = 8;
const FIRST_FIELD = 6;

export const isEpw = (bytes: Uint8Array): boolean =>
  /^\uFEFF?LOCATION,.*\s+DESIGN CONDITIONS,/.test(Buffer.from(bytes.subarray(0, 1000)).toString());

/** Every record stays on its line. */
export function readEpw(file: SourceFile): TableFile {
  const lines = readText(file).trimEnd().split("\n");
  const records = lines.slice(SITE_LINES).map((line) => line.split(","));
  const fields = FIELDS.slice(0, (records.at(0)?.length ?? FIRST_FIELD) - FIRST_FIELD);
  const perHour = Number(lines.at(SITE_LINES - 1)?.split(",")[2]) || 1;
  // Hours count from 1, and the minute of an hourly record may be 0 or 60.
  const rows = records.map((cells, n) => [
    ...cells.slice(0, 3),
    Number(cells[3]) - 1,
    perHour === 1 ? 0 : ((n % perHour) * 60) / perHour,
    ...cells.slice(FIRST_FIELD),
  ]);
  const header = ["year", "month", "day", "hour", "minute", ...fields.map(([name]) => name)];
  const coded = fields
    .filter(([, code], field) => records.some((cells) => Number(cells[FIRST_FIELD + field]) === code))
    .map(([name, code]) => `${code} in "${name}"`);
  const note = `codes for a missing value are read as numbers: ${firstFew(coded, FIELDS.length)}. Choose other "columns" to avoid them`;
  const text = "\n".repeat(SITE_LINES - 1) + [header, ...rows].join("\n");
  return { name: file.name, bytes: Buffer.from(text), delimiter: ",", notes: coded.length > 0 ? [note] : [] };
}
