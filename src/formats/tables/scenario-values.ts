// The values in a table of scenarios, laid out as an export writes them.
import type { Outcomes } from "../../model/outcomes.ts";
import { findColumn } from "./csv/header.ts";
import type { Row } from "./csv/records.ts";
import type { InputTable } from "./table.ts";

export interface Values {
  readonly columns: ReadonlySet<number>;
  /** It has every variable, so it can state a scenario that was never observed. */
  readonly complete: boolean;
  /** A scenario is a period, with a row for each time step. */
  readonly spansRows: boolean;
  /** Sets those of an outcome's values that a scenario's rows state. */
  readInto(outcome: Float64Array, rows: readonly Row[]): void;
}

/** Nothing if the table has none of the history's variables. */
export function valueColumns(table: InputTable<never, string>, { variables, periods }: Outcomes): Values | undefined {
  const { file, header } = table;
  // Variables may differ by case alone, so a name as it is written comes first.
  const exact = new Map(header.cells.map((name, column) => [name, column]));
  const long = periods?.long;
  const names = long?.values ?? periods?.columns ?? variables;
  const wanted = new Set(names);
  const others = { ...header, cells: header.cells.map((name) => (wanted.has(name) ? "" : name)) };
  const found = names.flatMap((name, at) => {
    const column = exact.get(name) ?? findColumn(file, others, [name]);
    return column === undefined ? [] : [{ column, at }];
  });
  if (found.length === 0) return undefined;
  const key = long && findColumn(file, header, [long.key]);
  const series = long?.names ?? [""];
  const steps = variables.length / (names.length * series.length);
  return {
    columns: new Set(found.map(({ column }) => column)),
    complete: found.length === names.length,
    spansRows: !!periods,
    readInto(outcome, rows) {
      for (const [k, name] of series.entries()) {
        const own = key === undefined ? rows : rows.filter(({ cells }) => cells[key] === name);
        if (own.length !== steps || rows.length !== steps * series.length) {
          const reason = `the scenario that starts here has ${rows.length} rows, but a period has ${steps * series.length}`;
          throw table.error(rows[0], undefined, reason, long && `Give each of its steps for each "${long.key}"`);
        }
        for (const { column, at } of found) {
          for (const [step, row] of own.entries()) {
            outcome[(at * series.length + k) * steps + step] = table.number(row, column);
          }
        }
      }
    },
  };
}
