import type { Command } from "commander";
import type { EvaluateRequest } from "../../library/reduce/request.ts";
import { runRequest, withModelFlags, withSearchFlags } from "../request.ts";
import type { RunFlags } from "./run.ts";

type EvaluateFlags = RunFlags & Omit<EvaluateRequest, "model" | "history">;

export default function register(program: Command): void {
  const command = program
    .command("evaluate")
    .description("say how good your own decision, scenarios or segments are")
    .option("--decision <file>", "a table of variable and value")
    .option("--scenarios <file>", "a list of ids, perhaps with a probability or a weight for each")
    .option("--segments <file>", "a whole horizon with no history: each segment's start, its steps, or both");
  withSearchFlags(withModelFlags(command)).action((model: string, history: string[], flags: EvaluateFlags) =>
    runRequest({ ...flags, command: "evaluate", model, history }),
  );
}
