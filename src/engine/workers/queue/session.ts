// A run's BullMQ queue, for as long as one link lasts.
import { Queue } from "bullmq";
import type { Progress } from "../../../task/job.ts";
import type { JobReply, JobRequest } from "../protocol.ts";
import { PREFIX, renewJob, renewQueue } from "./keys.ts";
import type { Link } from "./link.ts";
import { Transfers } from "./transfer.ts";
import { pack, type JobEvent } from "./wire.ts";

/** A job, from when the engine asks for it until it is answered or withdrawn. */
export interface PendingJob {
  readonly request: JobRequest;
  readonly timeLeft?: () => number;
  readonly rank: number;
  started(worker: string): void;
  progress(progress: Progress): void;
  settle(reply: JobReply): void;
}

interface Posted {
  readonly pending: PendingJob;
  /** The workers that have begun it. One that was presumed dead may still be running it. */
  readonly workers: Set<string>;
  /** When Redis was last seen to hold it. */
  seen: number;
}

/** BullMQ's priorities are whole numbers from 1, the first, to 2^21. A rank is in milliseconds. */
const priorityOf = (rank: number): number => Math.min(2 ** 21 - 1, 1 + Math.floor(rank / 100));

export class Session {
  readonly link: Link;
  readonly #queue: Queue<string>;
  readonly #posted = new Map<string, Posted>();
  readonly #ids = new Map<PendingJob, string>();
  #count = 0;

  constructor(link: Link, store: string, lease: number) {
    this.link = link;
    this.#queue = new Queue<string>(link.me.id, {
      connection: link.redis,
      prefix: PREFIX,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 1 } },
      skipVersionCheck: true,
    });
    this.#queue.on("error", link.fail);
    new Transfers(link, store);
    link.on("news", (news, from) => this.#hear(news, from));
    link.on("members", () => void this.#audit(lease).catch(link.fail));
  }

  post(pending: PendingJob): void {
    const { link } = this;
    // BullMQ keeps whole numbers for ids of its own.
    const id = `job-${this.#count++}`;
    this.#ids.set(pending, id);
    this.#posted.set(id, { pending, workers: new Set(), seen: Infinity });
    const data = pack(pending.request).toString("base64");
    this.#queue
      .add(pending.request.job, data, { jobId: id, priority: priorityOf(pending.rank) })
      .then(() => {
        const posted = this.#posted.get(id);
        if (posted) posted.seen = performance.now();
        return renewJob(link.redis, link.me.id, id);
      })
      .catch(link.fail);
  }

  /** Takes a job off the queue, or stops the worker that has it. */
  withdraw(pending: PendingJob): void {
    const id = this.#ids.get(pending);
    if (id === undefined) return;
    this.#forget(id);
    // It does nothing to a job that a worker holds, which is cancelled when that worker says that it has started.
    this.#queue.remove(id).catch(this.link.fail);
  }

  async close(): Promise<void> {
    await this.link.close();
    await this.#queue.close().catch(() => undefined);
  }

  #forget(job: string, finisher?: string): void {
    const posted = this.#posted.get(job);
    if (!posted) return;
    this.#posted.delete(job);
    this.#ids.delete(posted.pending);
    for (const { id } of this.link.peers) {
      if (id !== finisher && posted.workers.has(id)) void this.link.send(id, { type: "cancel", job });
    }
  }

  #hear(news: JobEvent, from: string): void {
    const posted = this.#posted.get(news.job);
    if (news.type === "started") {
      if (!posted) return void this.link.send(from, { type: "cancel", job: news.job });
      posted.workers.add(from);
      posted.pending.started(news.worker);
      if (posted.pending.request.deadline === undefined) return;
      void this.link.send(from, { type: "time-left", job: news.job, seconds: posted.pending.timeLeft?.() ?? Infinity });
    } else if (news.type === "progress") posted?.pending.progress(news.progress);
    else if (news.type === "ended") {
      this.#forget(news.job, from);
      posted?.pending.settle(news.reply);
    }
  }

  /** A Redis that is short of memory may drop a job or its answer, for which the run would wait for ever. */
  async #audit(lease: number): Promise<void> {
    const asked = performance.now();
    const held = new Set(await renewQueue(this.link.redis, this.link.me.id));
    for (const [id, posted] of this.#posted) {
      if (held.has(id)) posted.seen = asked;
      else if (asked - posted.seen > lease) throw new Error("it dropped a job");
    }
  }
}
