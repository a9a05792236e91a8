import { Option, Schema } from "effect";
import { type FileMetaData, parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { summarise, UserError } from "../../../task/errors.ts";
import { requireWithin } from "../../../task/limits.ts";
import type { SourceFile } from "../../../task/task.ts";
import { noteIn, showTimes } from "./parquet-times.ts";
import type { Cell } from "./table-file.ts";

/** pandas stores its index as the last columns or, if it counts in even steps, as a description alone. */
const Range = Schema.Struct({ name: Schema.Unknown, start: Schema.Number, step: Schema.Number });
const Pandas = Schema.fromJsonString(
  Schema.Struct({ index_columns: Schema.Array(Schema.Union([Schema.String, Range])) }),
);

function pandasIndex(metadata: FileMetaData): readonly (string | typeof Range.Type)[] {
  return Option.getOrUndefined(Schema.decodeUnknownOption(Pandas)(noteIn(metadata, "pandas")))?.index_columns ?? [];
}

/** The shortest decimal that a 32-bit number stands for: 0.1, not 0.10000000149. */
function shortestSingle(value: number): number {
  for (let digits = 6; digits < 10; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

function toCell(value: unknown, single: boolean): Cell {
  if (value === null || value === undefined || Number.isNaN(value)) return null;
  if (typeof value === "number") return single && !Number.isInteger(value) ? shortestSingle(value) : value;
  // As text, a 64-bit id keeps every digit.
  if (typeof value === "bigint") return String(value);
  return typeof value === "string" || typeof value === "boolean" || value instanceof Date ? value : "(nested value)";
}

function requireRoom(file: string, { row_groups: groups }: FileMetaData, width: number): void {
  const rows = groups.reduce((sum, group) => sum + Number(group.num_rows), 0);
  const chunks = groups.flatMap(({ columns }) => columns);
  const bytes = chunks.reduce((sum, chunk) => sum + Number(chunk.meta_data?.total_uncompressed_size ?? 0), 0);
  requireWithin("outcomes", rows, file);
  requireWithin("cells", rows * width, file);
  requireWithin("fileBytes", bytes, file);
}

/** The header and the rows, with a pandas index first, as `to_csv` would write them. Times are in UTC unless `local`. */
export async function readParquet({ name, bytes }: SourceFile, local: boolean): Promise<Cell[][]> {
  try {
    const file = new Uint8Array(bytes).buffer;
    const metadata = parquetMetadata(file);
    const fields = parquetSchema(metadata).children.map(({ element }) => element);
    requireRoom(name, metadata, fields.length);
    let rows: unknown[][] = [];
    await parquetRead({ file, metadata, compressors, onComplete: (all: unknown[][]) => void (rows = all) });
    showTimes(metadata, fields, rows, local);

    const index = pandasIndex(metadata);
    // The index that pandas gives by default, 0, 1, 2 and so on, says nothing.
    const ranges = index
      .filter((level) => typeof level !== "string")
      .filter((range) => typeof range.name === "string" || range.start !== 0 || range.step !== 1);
    const isIndex = (column: number): number => Number(index.includes(fields[column].name));
    const order = [...fields.keys()].sort((a, b) => isIndex(b) - isIndex(a));
    const header = order.map((column) => fields[column].name.replace(/^__index_level_\d+__$/, ""));
    return [
      [...ranges.map((range) => (typeof range.name === "string" ? range.name : "")), ...header],
      ...rows.map((row, n) => [
        ...ranges.map(({ start, step }) => start + n * step),
        ...order.map((column) => toCell(row[column], fields[column].type === "FLOAT")),
      ]),
    ];
  } catch (error) {
    if (error instanceof UserError) throw error;
    const reason = `this Parquet file is damaged, or of a kind that cannot be read (${summarise(error)})`;
    throw new UserError({ place: { file: name }, reason, hint: "Write it again, or save it as CSV" });
  }
}
