import { resolve } from "node:path";
import type { Command } from "commander";
import { disk } from "../../engine/pipeline/disk.ts";
import { readModel } from "../../formats/model-file.ts";
import { findFiles } from "../../formats/smps/files.ts";
import { requirePresent } from "../../library/reduce/models.ts";
import { familiesOf, type Family, type WholeFamily } from "../../model/linear/families.ts";
import { UserError } from "../../task/errors.ts";
import { output } from "../output.ts";
import { renderTable } from "../table.ts";

/** How many parts of a family the terminal shows. */
const PARTS = 12;

/** An LP or MPS file itself, or the core file of an SMPS problem. */
function modelFile(path: string): string {
  if (disk.kind(path) === "file" && !/\.smps$/i.test(path)) return path;
  const [core] = findFiles({ path: resolve(path), core: undefined, time: undefined, stoch: undefined }, disk);
  if ("role" in core && disk.kind(core.path) === "file") return core.path;
  requirePresent("role" in core ? core.path : path);
  throw new UserError({ place: { file: path }, reason: "this is not an LP, MPS or SMPS model" });
}

function section(title: string, families: readonly WholeFamily[]): string[] {
  const line = ({ pattern, count, first }: Family, indent = ""): (string | number)[] => [
    count,
    `${indent}${pattern}`,
    count > 1 ? first : "",
  ];
  const rows = families.flatMap((family) => [
    line(family),
    ...family.parts.slice(0, PARTS).map((part) => line(part, "  ")),
    ...(family.parts.length > PARTS ? [["", `  and ${family.parts.length - PARTS} more, which --json lists`, ""]] : []),
  ]);
  return [title, ...renderTable(["count", "pattern", "first"], rows), ""];
}

export default function register(program: Command): void {
  program
    .command("inspect")
    .description("list the families of a model's columns and rows, with a pattern for each")
    .argument("<model>", "an LP or MPS file, or SMPS files")
    .option("--json", "print JSON")
    .action((path: string, { json }: { readonly json?: boolean }) => {
      const name = modelFile(path);
      const { model } = readModel({ name, bytes: disk.read(name) });
      const [columns, rows] = [familiesOf(model.columns.names), familiesOf(model.rows.names)];
      const lines = (): string[] => [
        ...section(`Columns: ${model.columns.names.length}`, columns),
        ...section(`Rows: ${model.rows.names.length}`, rows),
      ];
      output.write(json ? `${JSON.stringify({ columns, rows }, null, 2)}\n` : lines().join("\n"));
    });
}
