import { resolve } from "node:path";
import { Option, type Command } from "commander";
import exportStage from "../../../stages/export.ts";
import { planFile } from "../../library/experiment.ts";
import { planExport, type ExportCall } from "../export-plan.ts";
import { FORMATS, SUBJECTS } from "../../report/export/request.ts";
import { runAndShow, withRunFlags, type RunFlags } from "./run.ts";

type ExportFlags = RunFlags & Omit<ExportCall, "stage" | "path"> & { readonly to: string };

export default function register(program: Command): void {
  const command = program
    .command("export")
    .description("write a stage's result to a file, running only what it needs")
    .argument("<pipeline>", "a YAML file")
    .argument("<stage>", "the name of one of its stages")
    .requiredOption("--to <path>", "the file to write; {axis} stands for a task's value of that axis")
    .addOption(new Option("--what <what>", "what to write (default: what the stage gives)").choices(SUBJECTS))
    .addOption(new Option("--format <format>", "(default: the extension of --to)").choices(FORMATS))
    .option("--table <title>", "write this table of the stage in place of its metrics")
    .option("--problem <stage>", "for SMPS, MPS and scenario files: the stage that gives the model");
  withRunFlags(command).action(async (pipeline: string, stage: string, flags: ExportFlags) => {
    const whole = await planFile(pipeline, flags.set ?? []);
    const plan = planExport(whole, exportStage, { ...flags, stage, path: resolve(flags.to) });
    process.exitCode = await runAndShow([plan], flags);
  });
}
