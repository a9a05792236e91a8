import { UserError } from "../../task/errors.ts";
import { InputTable } from "../../formats/tables/table.ts";
import type { SourceFile } from "../../task/task.ts";
import type { Entry, Field, Format } from "./format.ts";

type Cell = string | number;

/** For a program and not a spreadsheet: names must arrive unchanged, with no byte-order mark or apostrophe. */
function plainCsv(rows: readonly (readonly Cell[])[]): string {
  const quoted = (cell: Cell): Cell =>
    typeof cell === "string" && /[",\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return rows.map((row) => `${row.map(quoted).join(",")}\n`).join("");
}

function entries(file: SourceFile, fields: readonly Field[]): Entry[] {
  const table = new InputTable<never, string>(file, { optional: Object.fromEntries(fields.map((name) => [name, []])) });
  const columns = new Map(fields.map((field) => [field, table.optionalColumn(field)]));
  return table.rows.map((row) => {
    const filled = (field: Field): number | undefined => {
      const column = columns.get(field);
      return column === undefined || table.isEmpty(row, column) ? undefined : column;
    };
    return {
      text(field) {
        const column = filled(field);
        return column === undefined ? undefined : table.text(row, column);
      },
      number(field) {
        const column = filled(field);
        return column === undefined ? undefined : table.number(row, column);
      },
      error: (reason, hint) => table.error(row, undefined, reason, hint),
    };
  });
}

export const csv: Format = {
  request({ firstStage, variables, outcomes, probabilities, decision }) {
    const header = ["id", ...(probabilities ? ["probability"] : []), ...variables];
    const rows = outcomes.map((values, n) => [n + 1, ...(probabilities ? [probabilities[n]] : []), ...values]);
    const chosen = Array.from(decision ?? [], (value, j) => [firstStage[j], value]);
    return {
      "outcomes.csv": plainCsv([header, ...rows]),
      ...(decision && { "decision.csv": plainCsv([["variable", "value"], ...chosen]) }),
    };
  },
  async solved(read) {
    const file = await read("answer.csv");
    const rows = entries(file, ["objective", "bound", "status"]);
    if (rows.length !== 1) {
      throw new UserError({ place: { file: file.name }, reason: `expected a header and 1 row, not ${rows.length}` });
    }
    return { summary: rows[0], decision: async () => entries(await read("decision.csv"), ["variable", "value"]) };
  },
  evaluated: async (read) => entries(await read("answer.csv"), ["id", "recourse", "first_stage", "bound", "status"]),
};
