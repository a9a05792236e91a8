import type { Command } from "commander";
import { shownPath } from "../../engine/sources.ts";
import { planFiles } from "../../library/experiment.ts";
import { withSet, type PipelineFlags } from "../flags.ts";
import { output } from "../output.ts";
import { counted } from "../results.ts";
import { printable } from "../table.ts";

export default function register(program: Command): void {
  withSet(program.command("check"))
    .description("find the mistakes in pipelines, without running them")
    .argument("<pipeline...>", "YAML files, or glob patterns")
    .action(async (patterns: string[], flags: PipelineFlags) => {
      for (const { file, tasks, warnings = [] } of await planFiles(patterns, flags.set ?? [])) {
        for (const line of warnings) process.stderr.write(`${line}\n`);
        const stages = new Set(tasks.map(({ stage }) => stage)).size;
        const size = `${counted(stages, "stage")}, ${counted(tasks.length, "task")}`;
        output.write(`${printable(shownPath(file))}: no mistakes (${size})\n`);
      }
    });
}
