// A queue worker's threads, which the runs that it serves share.
import { randomUUID } from "node:crypto";
import { explain } from "../../../task/errors.ts";
import type { Progress } from "../../../task/job.ts";
import type { JobReply, JobRequest } from "../protocol.ts";
import { newRunner, type Runner } from "../process.ts";
import type { NativeCode } from "../thread.ts";
import { openChannel, type TransferRequest, type TransferReply } from "./thread-channel.ts";

export interface ThreadPoolSettings {
  readonly threads: number;
  /** The built worker module. */
  readonly entry: URL;
  /** Where artifacts are kept. Absolute. */
  readonly cache: string;
  readonly allowCode: boolean;
  readonly native?: NativeCode;
}

/** What a job needs of the run that it is for. */
export interface Client {
  readonly signal: AbortSignal;
  /** Gives the job's deadline on this machine's clock. */
  started(): Promise<number | undefined>;
  progress(progress: Progress): void;
  transfer(action: TransferRequest["action"], hash: string): Promise<void>;
}

interface Slot {
  readonly thread: Runner;
  client?: Client;
  close(): Promise<void>;
}

function newSlot({ entry, cache, allowCode, native }: ThreadPoolSettings): Slot {
  const name = randomUUID();
  const channel = openChannel<TransferRequest>(name, ({ id, action, hash }) => {
    const { client } = slot;
    const done = (error?: string): void => {
      if (slot.client === client) channel.postMessage({ id, error } satisfies TransferReply);
    };
    client?.transfer(action, hash).then(
      () => done(),
      (error: unknown) => done(explain(error)),
    );
  });
  const slot: Slot = {
    thread: newRunner({ entry, store: cache, native, queueThread: { channel: name, allowCode } }),
    close: () => slot.thread.stop().then(() => channel.close()),
  };
  return slot;
}

export class ThreadPool {
  readonly #slots: readonly Slot[];
  // A stack, so that the thread with the warmest caches is reused and none is started without need.
  readonly #idle: Slot[];
  readonly #waiting: ((slot: Slot) => void)[] = [];

  constructor(settings: ThreadPoolSettings) {
    this.#slots = Array.from({ length: settings.threads }, () => newSlot(settings));
    this.#idle = [...this.#slots];
  }

  /** Gives nothing if the client's signal stopped it. */
  async run(request: JobRequest, client: Client): Promise<JobReply | undefined> {
    const slot = this.#idle.pop() ?? (await new Promise<Slot>((admit) => this.#waiting.push(admit)));
    try {
      if (client.signal.aborted) return undefined;
      const stopped = new Promise<undefined>((stop) => client.signal.addEventListener("abort", () => stop(undefined)));
      slot.client = client;
      const deadline = await Promise.race([client.started(), stopped]);
      if (client.signal.aborted) return undefined;
      const reply = await Promise.race([
        slot.thread.run({ ...request, deadline }, (progress) => client.progress(progress)),
        stopped,
      ]);
      if (!reply || reply.ended === "crashed") await slot.thread.stop();
      return reply;
    } finally {
      slot.client = undefined;
      const admit = this.#waiting.shift();
      if (admit) admit(slot);
      else this.#idle.push(slot);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#slots.map((slot) => slot.close()));
  }
}
