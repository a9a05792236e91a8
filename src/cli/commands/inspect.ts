import { resolve } from "node:path";
import type { Command } from "commander";
import { disk } from "../../engine/pipeline/disk.ts";
import { findFiles } from "../../formats/smps/files.ts";
import { requirePresent } from "../../library/reduce/models.ts";
import { familiesOf, type Family, type WholeFamily } from "../../model/linear/families.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { chronologicalProblem, type Hints } from "../../problems/chronological/structure/problem.ts";
import { outlineOf, type Outline } from "../../problems/chronological/structure/outline.ts";
import { readLinear } from "../../problems/chronological/structure/read-linear.ts";
import { UserError } from "../../task/errors.ts";
import { collect } from "../flags.ts";
import { output } from "../output.ts";
import { formatValue, printable, renderTable } from "../table.ts";

/** How many parts of a family the terminal shows, and how many lines of a table. */
const PARTS = 12;
const LINES = 40;
/** A model with more steps than a month has hours is a whole horizon, which needs no patterns for a history. */
const LONGEST_PERIOD = 744;
const WIDTH = 100;

/** An LP or MPS file itself, or the core file of an SMPS problem. */
function modelFile(path: string): string {
  if (disk.kind(path) === "file" && !/\.smps$/i.test(path)) return path;
  const [core] = findFiles({ path: resolve(path), core: undefined, time: undefined, stoch: undefined }, disk);
  if ("role" in core && disk.kind(core.path) === "file") return core.path;
  requirePresent("role" in core ? core.path : path);
  throw new UserError({ place: { file: path }, reason: "this is not an LP, MPS or SMPS model" });
}

const more = (count: number): string => `and ${count} more, which --json lists`;

function section(title: string, families: readonly WholeFamily[]): string[] {
  const line = ({ pattern, count, first }: Family, indent = ""): (string | number)[] => [
    count,
    `${indent}${pattern}`,
    count > 1 ? first : "",
  ];
  const withParts = families.flatMap((family) => [
    line(family),
    ...family.parts.slice(0, PARTS).map((part) => line(part, "  ")),
    ...(family.parts.length > PARTS ? [["", `  ${more(family.parts.length - PARTS)}`, ""]] : []),
  ]);
  const rows = withParts.length <= LINES ? withParts : families.slice(0, LINES).map((family) => line(family));
  const left = families.reduce((sum, { parts }) => sum + 1 + parts.length, -rows.length);
  return [
    title,
    ...renderTable(["count", "pattern", "first"], rows),
    ...(rows === withParts ? [] : [`  ${more(left)}`]),
    "",
  ];
}

/** A count and as many of the names as fit in four lines. */
function listing(title: string, names: readonly string[]): string[] {
  const lines: string[] = [];
  for (const [n, name] of names.entries()) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + name.length < WIDTH) lines[last] += `  ${name}`;
    else if (lines.push(`  ${name}`) > 4)
      return [`${title}: ${names.length}`, ...lines.slice(0, 4), `  ${more(names.length - n)}`];
  }
  return [`${title}: ${names.length}`, ...lines];
}

function horizon({ steps, breaks, decision, states, limits, flows, across, rows, others }: Outline): string[] {
  const { count, first, last, shortest, longest } = steps;
  const lengths = longest > shortest ? `, with lengths from ${formatValue(shortest)} to ${formatValue(longest)}` : "";
  const optional = (title: string, names: readonly string[]): string[] =>
    names.length > 0 ? listing(title, names) : [];
  return [
    `Steps: ${count}, from ${first} to ${last}${lengths}`,
    ...optional("Steps that must begin a segment", breaks),
    ...listing("Decision", decision),
    ...listing("States", states),
    ...listing("Limits", limits),
    ...listing("Flows", flows),
    ...listing("Rows of one step", rows),
    ...optional("Rows across steps", across),
    ...optional("Columns with no step outside the decision", others),
    "",
  ];
}

/** What was found, or why nothing was. Only a user who gave hints has said that the model is a whole horizon. */
function outlined(model: LinearModel, hints: Hints): Outline | string {
  try {
    return outlineOf(chronologicalProblem(model, hints));
  } catch (error) {
    if (error instanceof UserError && hints.time === undefined && !hints.firstStage) return error.message;
    throw error;
  }
}

export default function register(program: Command): void {
  program
    .command("inspect")
    .description("list the families of a model's columns and rows, and its steps, decision, states and limits")
    .argument("<model>", "an LP or MPS file, or SMPS files")
    .option("--time <pattern>", "a column's name with {} for the step")
    .option("--first-stage <pattern>", "the decision's columns, in place of those with no step (repeatable)", collect)
    .option("--json", "print JSON")
    .action((path: string, { json, ...hints }: Hints & { readonly json?: boolean }) => {
      const name = modelFile(path);
      const { model } = readLinear({ name, bytes: disk.read(name) });
      const found = outlined(model, hints);
      const chronology = typeof found === "string" ? null : found;
      if (json) {
        const [columns, rows] = [familiesOf(model.columns.names), familiesOf(model.rows.names)];
        output.write(`${JSON.stringify({ columns, rows, chronology }, null, 2)}\n`);
        return;
      }
      const whole = chronology && chronology.steps.count > LONGEST_PERIOD;
      const names = Object.entries({ Columns: model.columns.names, Rows: model.rows.names }).flatMap(([title, all]) =>
        whole ? [`${title}: ${all.length}`] : section(`${title}: ${all.length}`, familiesOf(all)),
      );
      const steps = typeof found === "string" ? [`  ${found}.`, ""] : horizon(found);
      output.write(printable([...names, ...(whole ? [] : ["As one model of a whole horizon:"]), ...steps].join("\n")));
    });
}
