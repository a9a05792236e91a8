// Node takes the flag that saves address space only as it starts, so under a limit the command starts itself again.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Socket } from "node:net";
import { constants } from "node:os";
import { UserError } from "../task/errors.ts";
import { addressLimit, hasTrapHandler, NO_TRAP_HANDLER } from "../engine/workers/address-space.ts";
import { EXIT } from "./flags.ts";

/** Ctrl-C reaches the second process twice within this time: from the terminal, and passed on by the first. */
const ECHO_MS = 500;
/** With nobody left to press Ctrl-C again, a clean stop gets this long. */
const ORPHAN_MS = 3000;

const isRelaunched = (): boolean => process.send !== undefined && process.execArgv.includes(NO_TRAP_HANDLER);

/** Runs the whole command in a second process if that helps, and then gives its exit code. */
export async function relaunch(): Promise<number | undefined> {
  if (isRelaunched()) {
    // The first process was killed, and no work may outlive it.
    process.on("disconnect", () => process.exit(EXIT.interrupted)).channel?.unref();
    return undefined;
  }
  const helps = addressLimit() < Infinity && hasTrapHandler();
  if (!helps || !process.allowedNodeEnvironmentFlags.has(NO_TRAP_HANDLER)) return undefined;

  const args = [NO_TRAP_HANDLER, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: ["inherit", "inherit", "inherit", "ipc"] });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  await once(child, "exit");
  const { exitCode, signalCode } = child;
  if (signalCode === null) return exitCode ?? EXIT.failed;
  if (signalCode !== "SIGABRT" && signalCode !== "SIGTRAP") return 128 + constants.signals[signalCode];
  const hint = "Raise `ulimit -v` or your scheduler's virtual memory setting, or use fewer --workers";
  throw new UserError({ reason: "Node aborted, as it does when it runs out of address space", hint });
}

/** A program that runs the command can hold its stdin open, and the system closes that however the program ends. */
function stopWithStdin(stopping: AbortController): void {
  if (process.env.FEWCAST_STOP_WITH_STDIN !== "1") return;
  // It is not meant for the commands that a user's model may run.
  delete process.env.FEWCAST_STOP_WITH_STDIN;
  const stop = (): void => {
    stopping.abort();
    setTimeout(() => process.exit(EXIT.interrupted), ORPHAN_MS).unref();
  };
  process.stdin.on("end", stop).on("error", stop).resume();
  if (process.stdin instanceof Socket) process.stdin.unref();
}

/** The first Ctrl-C or SIGTERM aborts what this gives, and the second ends the process at once. */
export function stopOnSignal(): AbortController {
  const stopping = new AbortController();
  let first = -Infinity;
  const stop = (): void => {
    if (!stopping.signal.aborted) {
      first = performance.now();
      stopping.abort();
    } else if (!isRelaunched() || performance.now() - first > ECHO_MS) process.exit(EXIT.interrupted);
  };
  process.on("SIGINT", stop).on("SIGTERM", stop);
  stopWithStdin(stopping);
  return stopping;
}
