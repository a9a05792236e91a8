#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { explain, UserError } from "../task/errors.ts";
import { withoutPasswords } from "../engine/workers/queue/address.ts";
import { errorCode } from "../engine/store/attempt.ts";
import { commands } from "./commands/index.ts";
import { EXIT } from "./flags.ts";
import { output, reserveOutput } from "./output.ts";
import { relaunch } from "./relaunch.ts";
import { printable } from "./table.ts";

const program = new Command("fewcast").description(manifest.description).version(manifest.version).exitOverride();
program.configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) });

program.hook("preAction", reserveOutput);

for (const register of commands) register(program);

// A reader such as `head` may leave before the output ends.
for (const stream of [output, process.stderr]) {
  stream.on("error", (error) => {
    if (errorCode(error) !== "EPIPE") throw error;
  });
}

try {
  process.exitCode = await relaunch();
  if (process.exitCode === undefined) await program.parseAsync();
} catch (thrown) {
  if (thrown instanceof CommanderError) {
    process.exitCode = thrown.exitCode === 0 ? EXIT.success : EXIT.mistake;
  } else {
    const error = withoutPasswords(explain(thrown));
    process.stderr.write(`${printable(error)}\n`);
    if (process.argv.includes("--json")) output.write(`${JSON.stringify({ tasks: [], error })}\n`);
    process.exitCode = thrown instanceof UserError ? EXIT.mistake : EXIT.failed;
  }
}
