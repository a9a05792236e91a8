import type { Command } from "commander";
import { stageTypes } from "../../../stages/index.ts";
import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import { output } from "../output.ts";
import { stageHelp, stageList } from "../stage-help.ts";

function page(name: string | undefined, width: number): string[] {
  if (name === undefined) return stageList(stageTypes, width);
  const type = stageTypes.find((candidate) => candidate.name === name);
  if (type) return stageHelp(type, width);
  const names = stageTypes.map((candidate) => candidate.name);
  throw new UserError({ reason: `There is no stage type "${name}"`, hint: suggest(name, names) });
}

export default function register(program: Command): void {
  program
    .command("stages")
    .description("list the stage types, or show one's options, inputs and example")
    .argument("[type]", "what `uses` would say")
    .action((name: string | undefined) => {
      output.write(`${page(name, Math.min(output.columns || 80, 100)).join("\n")}\n`);
    });
}
