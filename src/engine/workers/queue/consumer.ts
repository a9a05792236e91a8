// Takes jobs from one run's queue until the run or this worker disconnects.
import { WaitingError, Worker, type Job } from "bullmq";
import { explain } from "../../../task/errors.ts";
import { deadlineIn, type JobReply, type JobRequest } from "../protocol.ts";
import type { ThreadPool } from "./thread-pool.ts";
import { PREFIX, renewJob, sweep } from "./keys.ts";
import { PeerGone, type Link } from "./link.ts";
import type { Transfers } from "./transfer.ts";
import { unpack, type JobEvent } from "./wire.ts";

/** A job that kills its worker, say by using all its memory, must not go on to kill every other. */
const MOST_WORKERS_LOST = 3;

export interface ConsumerContext {
  readonly link: Link;
  readonly pool: ThreadPool;
  readonly transfers: Transfers;
  readonly threads: number;
  readonly lease: number;
}

export class Consumer {
  /** Jobs answered. */
  done = 0;
  readonly #run: string;
  readonly #context: ConsumerContext;
  readonly #worker: Worker<string>;
  readonly #running = new Map<AbortController, { id: string; handled: Promise<void> }>();
  /** The jobs that wait to hear how long they have. */
  readonly #asking = new Map<string, (seconds: number) => void>();
  #leaving = false;

  constructor(run: string, context: ConsumerContext) {
    const { link, threads, lease } = context;
    this.#run = run;
    this.#context = context;
    // No job is taken ahead of a free thread: it might wait for hours behind a solve while another machine idles.
    this.#worker = new Worker<string>(run, (job) => this.#take(job), {
      connection: link.redis,
      prefix: PREFIX,
      concurrency: threads,
      lockDuration: lease,
      lockRenewTime: lease / 4,
      stalledInterval: lease / 10,
      maxStalledCount: MOST_WORKERS_LOST + 1,
      drainDelay: lease / 4000,
      runRetryDelay: lease / 10,
      skipVersionCheck: true,
    });
    // It reports lost locks, whose jobs go to another worker, and lost connections, which the link sees for itself.
    this.#worker.on("error", () => undefined);
    this.#worker.waitUntilReady().catch((error: unknown) => this.#leaving || link.fail(error));
  }

  hear(news: JobEvent): void {
    if (news.type === "time-left") this.#asking.get(news.job)?.(news.seconds);
    else for (const [stopping, { id }] of this.#running) if (id === news.job) stopping.abort();
  }

  /** Stops the running jobs, and puts them back for another worker. */
  async end(): Promise<void> {
    this.#leaving = true;
    await this.#worker.pause(true);
    for (const stopping of this.#running.keys()) stopping.abort();
    await Promise.allSettled([...this.#running.values()].map(({ handled }) => handled));
    // Closing a TLS connection in its handshake raises an error that nobody can catch.
    await this.#worker.waitUntilReady().catch(() => undefined);
    await this.#worker.close(true);
    // What was just put back may have outlived the run.
    const { link } = this.#context;
    if (!link.peers.some(({ id }) => id === this.#run)) await sweep(link.redis, this.#run).catch(link.fail);
  }

  #take(job: Job<string>): Promise<void> {
    const stopping = new AbortController();
    if (this.#leaving) stopping.abort();
    const handled = this.#handle(job, stopping).finally(() => this.#running.delete(stopping));
    this.#running.set(stopping, { id: String(job.id), handled });
    return handled;
  }

  async #handle(job: Job<string>, stopping: AbortController): Promise<void> {
    const { link } = this.#context;
    const id = String(job.id);
    renewJob(link.redis, this.#run, id).catch(link.fail);
    const reply: JobReply | undefined =
      job.stalledCounter >= MOST_WORKERS_LOST
        ? {
            ended: "unavailable",
            message: `${job.stalledCounter} workers died on this job. Do they run out of memory?`,
          }
        : await this.#work(id, unpack(Buffer.from(job.data, "base64")), stopping);
    if (reply) {
      this.done++;
      const named = reply.ended === "done" ? reply : { ...reply, message: `${reply.message} (on ${link.me.name})` };
      // Not awaited: it goes out just ahead of BullMQ's call that ends this job and takes the next, in one round trip.
      void link.send(this.#run, { type: "ended", job: id, reply: named });
    } else if (this.#leaving) {
      await job.moveToWait(job.token).catch(() => undefined);
      throw new WaitingError();
    }
  }

  async #work(job: string, request: JobRequest, stopping: AbortController): Promise<JobReply | undefined> {
    const { link, pool, transfers } = this.#context;
    const { signal } = stopping;
    const run = this.#run;
    const uploads: Promise<void>[] = [];
    let undelivered: string | undefined;

    const reply = await pool.run(request, {
      signal,
      started: async () => {
        void link.send(run, { type: "started", job, worker: link.me.name });
        if (request.deadline === undefined) return undefined;
        return deadlineIn(await new Promise<number>((tell) => this.#asking.set(job, tell)));
      },
      progress: (progress) => void link.send(run, { type: "progress", job, progress }),
      async transfer(action, hash) {
        const going = transfers[action](run, hash).catch((error: unknown) => {
          if (error instanceof PeerGone) stopping.abort();
          throw error;
        });
        if (action === "fetch") await going;
        // The job continues while its artifacts upload.
        else uploads.push(going.catch((error: unknown) => void (undelivered ??= explain(error))));
      },
    });
    this.#asking.delete(job);
    if (signal.aborted) return undefined;
    await Promise.race([Promise.all(uploads), new Promise((stop) => signal.addEventListener("abort", stop))]);
    if (signal.aborted) return undefined;
    return undelivered === undefined ? reply : { ended: "unavailable", message: undelivered };
  }
}
