import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { serveQueue, type WorkerSettings } from "../../library/experiment.ts";
import { workersThatFit } from "../../engine/workers/address-space.ts";
import { count, withSolverFlag } from "../flags.ts";
import { queueOption } from "../queue-flag.ts";
import { stopOnSignal } from "../relaunch.ts";
import { printable } from "../table.ts";

type WorkerFlags = Omit<WorkerSettings, "signal" | "log">;

export default function register(program: Command): void {
  withSolverFlag(program.command("worker"))
    .description("do the jobs of every run on a queue, until stopped")
    .addOption(queueOption("the Redis to take jobs from").makeOptionMandatory())
    .option("--workers <n>", "worker threads (default: one for each core)", count)
    .option("--cache <dir>", "where fetched artifacts are kept (default: ~/.cache/fewcast)")
    .option("--name <name>", "what runs call this worker (default: host and process id)")
    .option("--allow-code", "run the models, stages and programs that come with a pipeline")
    .action(async (flags: WorkerFlags) => {
      const stopping = stopOnSignal();
      const log = (line: string): void => void process.stderr.write(`${printable(line)}\n`);
      const wanted = flags.workers ?? availableParallelism();
      const workers = flags.solver === "native" ? wanted : workersThatFit(wanted, log);
      await serveQueue({ ...flags, workers, signal: stopping.signal, log });
    });
}
