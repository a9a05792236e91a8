// Reads a file that holds the `random` mapping of a `model` stage.
import type { MappingEntry } from "../../model/linear/model.ts";
import { type Place, UserError } from "../../task/errors.ts";
import { nearest, suggest } from "../../task/suggest.ts";
import type { SourceFile } from "../../task/task.ts";
import { InputTable } from "../tables/table.ts";
import { readText } from "../text.ts";
import { jsonEntries, regularEntries, yamlEntries } from "./entries.ts";

const FIELDS = ["target", "scale", "offset"];

function readTarget(variable: string, value: unknown, place: Place): MappingEntry["targets"][number] {
  if (typeof value === "string") return { target: value, scale: 1, offset: 0 };
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    const hint = "Give it a target such as rhs:demand, or { target, scale, offset }, or a list of those";
    throw new UserError({ place, reason: `"${variable}" has no target`, hint });
  }
  const unknown = Object.keys(value).find((key) => !FIELDS.includes(key));
  if (unknown !== undefined) {
    throw new UserError({ place, reason: `unknown key "${unknown}" in "${variable}"`, hint: suggest(unknown, FIELDS) });
  }
  const { target, scale = 1, offset = 0 }: { target?: unknown; scale?: unknown; offset?: unknown } = value;
  if (typeof target !== "string") throw new UserError({ place, reason: `"${variable}" lacks "target"` });
  const number = (name: string, given: unknown): number => {
    if (typeof given === "number" && Number.isFinite(given)) return given + 0;
    throw new UserError({ place, reason: `"${name}" must be a number` });
  };
  return { target, scale: number("scale", scale), offset: number("offset", offset) };
}

/** A variable with several targets has a row for each. */
function fromTable(file: SourceFile): MappingEntry[] {
  const table = new InputTable(file, { required: { variable: [], target: [] }, optional: { scale: [], offset: [] } });
  const columns = {
    variable: table.column("variable"),
    target: table.column("target"),
    scale: table.optionalColumn("scale"),
    offset: table.optionalColumn("offset"),
  };
  const used = Object.values(columns);
  // A misspelt "scale" would silently count as 1.
  for (const [column, name] of table.header.cells.entries()) {
    const meant = used.includes(column) ? undefined : nearest(name, ["scale", "offset"]);
    if (meant) throw table.error(table.header, column, "this column is not known", `Did you mean "${meant}"?`);
  }
  return table.rows.map((row) => {
    const number = (column: number | undefined, fallback: number): number =>
      column === undefined || table.isEmpty(row, column) ? fallback : table.number(row, column);
    const target = table.text(row, columns.target);
    return {
      variable: table.text(row, columns.variable),
      targets: [{ target, scale: number(columns.scale, 1), offset: number(columns.offset, 0) }],
      place: { file: file.name, line: row.line },
    };
  });
}

/** YAML, JSON or CSV. The first line tells which, since a file's name is no part of a task's key. */
export function readMapping(file: SourceFile): MappingEntry[] {
  const text = readText(file);
  const [first = ""] = /^[^\S\n]*[^\s#].*/m.exec(text) ?? [];
  if (/^(?!\s*[-{[%?])[^:]*([,;\t|]|^sep=)[^:]*$/.test(first)) return fromTable(file);
  const lines = new Map<string, number>();
  return (jsonEntries(text) ?? regularEntries(text) ?? yamlEntries(file.name, text)).map(({ key, value, line }) => {
    const place = { file: file.name, line };
    if (lines.has(key)) {
      const hint = "Give it a list of targets";
      throw new UserError({ place, reason: `"${key}" is already on line ${lines.get(key)}`, hint });
    }
    lines.set(key, line);
    const items: unknown[] = Array.isArray(value) ? value : [value];
    return { variable: key, targets: items.map((item) => readTarget(key, item, place)), place };
  });
}
