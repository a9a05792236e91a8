import type { Piscina } from "piscina";
import { summarise } from "../../task/errors.ts";
import type { Progress } from "../../task/job.ts";
import type { JobReply, JobRequest, ProgressMessage } from "./protocol.ts";
import type { QueueThreadSettings } from "./queue/thread-channel.ts";

/** Native code for the jobs to call. */
export interface NativeCode {
  readonly library: string;
  /** What keys call it. */
  readonly name: string;
}

export interface ThreadSettings {
  /** The built worker module. */
  readonly entry: URL;
  readonly store: string;
  /** Only on a queue worker. */
  readonly queueThread?: QueueThreadSettings;
  readonly native?: NativeCode;
}

/** What the worker module finds as its `workerData`. */
export type ThreadData = Omit<ThreadSettings, "entry">;

/**
 * One worker thread, started on first use. Each is a Piscina pool of its own, because a shared pool cannot say which
 * thread gets a job, and a retry has to get a fresh one.
 */
export class Thread {
  readonly #settings: ThreadSettings;
  #pool: Promise<Piscina> | undefined;
  #onProgress: ((progress: Progress) => void) | undefined;

  constructor(settings: ThreadSettings) {
    this.#settings = settings;
  }

  async #start(): Promise<Piscina> {
    const { Piscina } = await import("piscina");
    const { entry, store, queueThread, native } = this.#settings;
    const pool = new Piscina({
      filename: entry.href,
      workerData: { store, queueThread, native } satisfies ThreadData,
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: Infinity,
      recordTiming: false,
    });
    pool.on("message", (message: Partial<ProgressMessage> | null) => {
      if (message?.progress) this.#onProgress?.(message.progress);
    });
    // A thread that dies between jobs is replaced by Piscina, and one that dies in a job rejects that job.
    pool.on("error", () => undefined);
    return pool;
  }

  async run<Output>(request: JobRequest, onProgress: (progress: Progress) => void): Promise<JobReply<Output>> {
    this.#onProgress = onProgress;
    const starting = (this.#pool ??= this.#start());
    try {
      // oxlint-disable-next-line typescript/no-unsafe-return -- the worker answers with the named job's output
      return await (await starting).run(request);
    } catch (error) {
      return { ended: "crashed", message: `the worker died: ${summarise(error)}` };
    } finally {
      if (this.#onProgress === onProgress) this.#onProgress = undefined;
    }
  }

  /** Ends the thread, whatever it is doing. The next job starts a new one. */
  async stop(): Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    await (await pool)?.destroy();
  }
}
