import { Option, type Command } from "commander";
import { planFiles } from "../../library/experiment.ts";
import { withSet, type PipelineFlags } from "../flags.ts";
import { dot, graphOf, mermaid } from "../graph.ts";
import { output } from "../output.ts";

const WRITERS = { mermaid, dot };

interface GraphFlags extends PipelineFlags {
  readonly format: keyof typeof WRITERS;
  readonly tasks?: boolean;
}

export default function register(program: Command): void {
  withSet(program.command("graph"))
    .description("print a pipeline's stages, and what passes between them, as a diagram")
    .argument("<pipeline>", "a YAML file")
    .addOption(
      new Option("--format <format>", "the diagram's language").choices(Object.keys(WRITERS)).default("mermaid"),
    )
    .option("--tasks", "a node for each task, not for each stage")
    .action(async (pattern: string, { set = [], format, tasks = false }: GraphFlags) => {
      for (const plan of await planFiles([pattern], set)) output.write(WRITERS[format](graphOf(plan, tasks)));
    });
}
