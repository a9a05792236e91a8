// Native code cannot be stopped from another thread, and its crash ends the whole process. So a worker that runs any
// has a process to itself, which can be killed or can die while the run goes on.
import { fork, type ChildProcess } from "node:child_process";
import { summarise } from "../../task/errors.ts";
import type { Progress } from "../../task/job.ts";
import type { JobReply, JobRequest, ProgressMessage } from "./protocol.ts";
import { openChannel, type TransferReply, type TransferRequest } from "./queue/thread-channel.ts";
import { Thread, type ThreadData, type ThreadSettings } from "./thread.ts";

export type ToProcess =
  | { readonly start: ThreadData; readonly entry: string }
  | { readonly request: JobRequest }
  | { readonly transferred: TransferReply };

export type FromProcess<Output = unknown> =
  ProgressMessage | { readonly reply: JobReply<Output> } | { readonly transfer: TransferRequest };

/** Does one job at a time, and starts on first use. */
export type Runner = Pick<Thread, "run" | "stop">;

export const newRunner = (settings: ThreadSettings): Runner =>
  settings.native ? new WorkerProcess(settings) : new Thread(settings);

/** Node's flags about memory. Others, such as `--inspect` or `--eval`, are for the first process alone. */
const INHERITED = /^--(max[-_]old[-_]space[-_]size=|disable-wasm-trap-handler$)/;

function causeOfDeath(code: number | null, signal: NodeJS.Signals | null): string {
  if (signal === null) return `the worker's process exited with code ${code}`;
  if (signal === "SIGKILL") return "the worker's process was killed, as happens when the machine runs out of memory";
  if (signal === "SIGABRT") return "the worker's process aborted, as happens when native code is refused memory";
  return `the worker's process crashed in native code, with ${signal}`;
}

interface Started {
  readonly child: ChildProcess;
  /** Why it ended. */
  readonly ended: Promise<string>;
}

class WorkerProcess implements Runner {
  readonly #settings: ThreadSettings;
  #started: Started | undefined;
  #onEnd: ((cause: string) => void) | undefined;

  constructor(settings: ThreadSettings) {
    this.#settings = settings;
  }

  #start(): Started {
    const { entry, store, queueThread, native } = this.#settings;
    const child = fork(new URL("worker-process.js", entry), {
      execArgv: process.execArgv.filter((flag) => INHERITED.test(flag)),
      serialization: "advanced",
      stdio: ["ignore", "pipe", "inherit", "ipc"],
    });
    // The command has turned `process.stdout` to standard error.
    child.stdout?.on("data", (printed: Buffer) => process.stdout.write(printed));
    const channel =
      queueThread && openChannel<TransferReply>(queueThread.channel, (transferred) => send(child, { transferred }));
    child.on("message", (message: FromProcess) => "transfer" in message && channel?.postMessage(message.transfer));
    const ended = new Promise<string>((end) => {
      child.on("exit", (code, signal) => end(causeOfDeath(code, signal)));
      child.on("error", (error) => end(`the worker's process did not start: ${summarise(error)}`));
    }).then((cause) => {
      channel?.close();
      if (this.#started?.child === child) {
        this.#started = undefined;
        this.#onEnd?.(cause);
      }
      return cause;
    });
    send(child, { start: { store, queueThread, native }, entry: entry.href });
    return { child, ended };
  }

  run<Output>(request: JobRequest, onProgress: (progress: Progress) => void): Promise<JobReply<Output>> {
    const { child } = (this.#started ??= this.#start());
    return new Promise((resolve) => {
      const hear = (message: FromProcess<Output>): void => {
        if ("progress" in message) onProgress(message.progress);
        else if ("reply" in message) settle(message.reply);
      };
      const settle = (reply: JobReply<Output>): void => {
        child.off("message", hear);
        resolve(reply);
      };
      this.#onEnd = (message) => settle({ ended: "crashed", message });
      child.on("message", hear);
      send(child, { request });
    });
  }

  async stop(): Promise<void> {
    const started = this.#started;
    started?.child.kill("SIGKILL");
    await started?.ended;
  }
}

/** Sending fails only if the process has ended, which its `exit` or `error` event reports. */
function send(child: ChildProcess, message: ToProcess): void {
  if (child.connected) child.send(message, () => undefined);
}
