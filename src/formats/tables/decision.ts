import { UserError } from "../../task/errors.ts";
import type { FirstStage } from "../../model/problem.ts";
import { suggest } from "../../task/suggest.ts";
import { firstFew } from "../first-few.ts";
import type { TableFile } from "./convert/table-file.ts";
import type { NumberChoice } from "./csv/decimal-marks.ts";
import { InputTable, onceEach } from "./table.ts";

/**
 * First-stage values from `variable,value` rows, in the order of the problem's variables. One left out is 0. Warnings
 * about a number are added to `warnings`.
 */
export function readDecision(
  file: TableFile,
  problem: FirstStage,
  choice: NumberChoice = {},
  warnings: string[] = [],
): Float64Array {
  const table = new InputTable(file, { required: { variable: [], value: [] } }, choice);
  const [nameColumn, valueColumn] = [table.column("variable"), table.column("value")];
  const positions = new Map(problem.variables.map((name, position) => [name.normalize(), position]));
  const values = new Float64Array(problem.variables.length);
  const once = onceEach(table, nameColumn);
  for (const row of table.rows) {
    const name = table.text(row, nameColumn).normalize();
    const position = positions.get(name);
    if (position === undefined) {
      throw table.error(row, nameColumn, `"${name}" is not a first-stage variable`, suggest(name, problem.variables));
    }
    once(row, name);
    values[position] = table.number(row, valueColumn);
  }
  warnings.push(...table.warnings);

  const violation = problem.check(values);
  if (violation === undefined) return values;
  const blamed = new Set(violation.variables.map((name) => name.normalize()));
  const rows = table.rows.filter(({ cells }) => blamed.has(cells[nameColumn].normalize()));
  const hint = rows.length < blamed.size ? "A variable that is left out is 0" : undefined;
  if (rows.length === 0) throw new UserError({ place: { file: file.name }, reason: violation.reason, hint });
  const others = rows.slice(1).map(({ line }) => line);
  const listed = firstFew(others, 10);
  const also = others.length === 0 ? "" : ` (see also ${others.length === 1 ? "line" : "lines"} ${listed})`;
  throw table.error(rows[0], valueColumn, violation.reason + also, hint);
}
