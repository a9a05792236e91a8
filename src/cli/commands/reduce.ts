import type { Command } from "commander";
import type { ReduceRequest } from "../../library/reduce/request.ts";
import { collect, count } from "../flags.ts";
import { fraction, runRequest, share, withModelFlags, withSearchFlags } from "../request.ts";
import type { RunFlags } from "./run.ts";

type ReduceFlags = RunFlags & Omit<ReduceRequest, "model" | "history">;

export default function register(program: Command): void {
  const command = program
    .command("reduce")
    .description("find the few scenarios or segments that lead to the best decision, and say how good it is")
    .option("--size <n>", "the most scenarios that the set may hold", count)
    .option("--segments <n>", "a whole horizon with no history: merge its steps into at most so many", count)
    .option("--within <regret>", "find a small model with at most this regret (default with outcomes: 1%)", share);
  withModelFlags(command)
    .option("--keep <id>", "an outcome that must be in the set (repeatable)", collect)
    .option("--invent", "allow scenarios that were never observed")
    .option("--hold-out <fraction>", "hide this share of the outcomes from the search, and judge on them", fraction)
    .option("--effort <n>", "how many small models to try (default: by the problem's size)", count);
  withSearchFlags(command).action((model: string, history: string[], flags: ReduceFlags) =>
    runRequest({ ...flags, command: "reduce", model, history }),
  );
}
