import { Option, type Command } from "commander";
import type { TaskReport } from "../../engine/events.ts";
import { cacheStatus } from "../../engine/cache-status.ts";
import { UserError } from "../../task/errors.ts";
import { planFile, cacheSettings } from "../../library/experiment.ts";
import { suggest } from "../../task/suggest.ts";
import { selectTasks } from "../../engine/pipeline/select.ts";
import { writeCsv } from "../../formats/tables/write.ts";
import type { Table } from "../../task/task.ts";
import { EXIT, withPipelineFlags, withWhereFlag, type PipelineFlags } from "../flags.ts";
import { output } from "../output.ts";
import { counted, printJson, printLines, section, stageTables } from "../results.ts";
import { printable } from "../table.ts";

const FORMATS = ["table", "csv", "json"] as const;

interface ShowFlags extends PipelineFlags {
  readonly where?: readonly string[];
  readonly format: (typeof FORMATS)[number];
  readonly table?: string;
}

function tablesOf(stage: string, tasks: readonly TaskReport[], title: string | undefined): Table[] {
  const tables = stageTables(stage, tasks);
  if (title === undefined) return tables;
  const named = tables.filter((table) => table.title === `${stage}: ${title}`);
  if (named.length > 0) return named;
  const titles = new Set(tasks.flatMap((task) => task.tables ?? []).map((table) => table.title));
  throw new UserError({ reason: `Stage "${stage}" has no table "${title}"`, hint: suggest(title, [...titles]) });
}

/** Tasks may give one table with different columns, and a CSV file has one heading. */
function csvOf(tables: readonly Table[]): string {
  const parts = tables.filter(({ title }) => title === tables[0].title);
  if (parts.length === 1) return writeCsv(parts[0].columns, parts[0].rows);
  const names = [...new Set(parts.flatMap(({ columns }) => columns))];
  const cells = parts.flatMap(({ columns, rows }) =>
    rows.map((row) => names.map((name) => row[columns.indexOf(name)] ?? null)),
  );
  return writeCsv(names, cells);
}

async function show(pipeline: string, stage: string, flags: ShowFlags): Promise<void> {
  const plans = selectTasks([await planFile(pipeline, flags.set ?? [])], { only: [stage], where: flags.where });
  const found = (await cacheStatus(plans, cacheSettings(flags))).tasks.filter(({ task }) => task.stage === stage);
  const tasks = found.flatMap((task) => (task.state === "cached" ? [task.report] : []));
  const missing = found.filter(({ state }) => state !== "cached").map(({ task }) => task.coords);
  const tables = tasks.length > 0 ? tablesOf(stage, tasks, flags.table) : [];
  const notes = [...new Set(tasks.flatMap(({ warnings = [] }) => warnings))].map((text) => `Warning: ${text}`);

  if (flags.format === "json") printJson({ tasks, missing });
  else if (tables.length === 0) notes.push(...(tasks.length > 0 ? [`Stage "${stage}" has no metrics or tables`] : []));
  else if (flags.format === "csv") output.write(csvOf(tables));
  else printLines(tables.flatMap((table) => section(table, Infinity)));

  if (missing.length > 0) {
    notes.push(`No result yet for ${missing.length} of ${counted(found.length, "task")}: "fewcast plan" says why`);
  }
  for (const note of notes) process.stderr.write(`${printable(note)}\n`);
  if (tasks.length === 0) process.exitCode = EXIT.failed;
}

export default function register(program: Command): void {
  withWhereFlag(withPipelineFlags(program.command("show")))
    .description("print a stage's stored results; nothing is run or written")
    .argument("<pipeline>", "a YAML file")
    .argument("<stage>", "the name of one of its stages")
    .addOption(new Option("--format <format>", "how to print them").choices(FORMATS).default("table"))
    .addOption(new Option("--json", "the same as --format json").implies({ format: "json" }))
    .option("--table <title>", "print only this table of the stage")
    .action(show);
}
