// The manual's list of commands and flags, made from their declarations.
import { Command } from "commander";
import { commands } from "../src/cli/commands/index.ts";

const leaves = (command: Command): Command[] =>
  command.commands.length === 0 ? [command] : command.commands.flatMap(leaves);

const fullName = (command: Command): string =>
  command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();

export function commandReference(): string {
  const program = new Command("fewcast");
  for (const register of commands) register(program);
  const entries = leaves(program).flatMap((command) => {
    // A fixed width, since the page must not depend on the terminal that made it.
    const help = command.configureHelp({ helpWidth: 110 }).helpInformation();
    return [`## ${fullName(command)}`, `\`\`\`text\n${help}\`\`\``];
  });
  return [
    "# Commands",
    "This is what `--help` prints. [The command](command.md) gives the exit codes and the JSON output.",
    ...entries,
  ].join("\n\n");
}
