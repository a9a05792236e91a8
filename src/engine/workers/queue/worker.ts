// `fewcast worker`: serves every run on the queue, and comes back whenever Redis does.
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../../task/errors.ts";
import { ThreadPool, type ThreadPoolSettings } from "./thread-pool.ts";
import { Link, type LinkSettings } from "./link.ts";
import { Consumer } from "./consumer.ts";
import { Transfers } from "./transfer.ts";

export interface QueueWorkerSettings extends LinkSettings, ThreadPoolSettings {
  /** Returns the running jobs to the queue, and disconnects. */
  readonly signal: AbortSignal;
  readonly log: (line: string) => void;
}

/** Resolves when the link is lost, or has been left because of the signal. */
async function serveRuns(link: Link, pool: ThreadPool, settings: QueueWorkerSettings): Promise<void> {
  const { cache, threads, lease, signal, log } = settings;
  const post = { link, pool, threads, lease, transfers: new Transfers(link, cache) };
  const consumers = new Map<string, { name: string; consumer: Consumer }>();
  const ending = new Set<Promise<void>>();
  let refused = new Set<string>();

  const end = (run: string, name: string, consumer: Consumer): void => {
    consumers.delete(run);
    const ended = consumer.end().then(() => {
      ending.delete(ended);
      log(`Did ${consumer.done} ${consumer.done === 1 ? "job" : "jobs"} for the run ${name}`);
    });
    ending.add(ended);
  };

  const follow = (): void => {
    for (const [run, { name, consumer }] of consumers)
      if (!link.peers.some(({ id }) => id === run)) end(run, name, consumer);
    for (const { id, name } of link.peers) {
      if (consumers.has(id)) continue;
      consumers.set(id, { name, consumer: new Consumer(id, post) });
      log(`Working for the run ${name}`);
    }
    for (const { id, name, version } of link.incompatible) {
      if (!refused.has(id)) log(`Refused the run ${name}: it is fewcast ${version}, and this is ${link.me.version}`);
    }
    refused = new Set(link.incompatible.map(({ id }) => id));
  };

  link.on("members", follow).on("news", (news, from) => consumers.get(from)?.consumer.hear(news));
  follow();
  await new Promise<void>((resolve) => {
    const over = (): void => resolve(signal.removeEventListener("abort", over));
    signal.addEventListener("abort", over);
    link.once("lost", over);
    if (signal.aborted) over();
  });
  link.off("members", follow);
  for (const [run, { name, consumer }] of consumers) end(run, name, consumer);
  await Promise.all(ending);
}

/** Rejects if Redis cannot be reached at the start, which is most often a wrong URL. Later, it waits for Redis. */
export async function runQueueWorker(settings: QueueWorkerSettings): Promise<void> {
  const { address, threads, lease, signal, log } = settings;
  const pool = new ThreadPool(settings);
  let trouble: string | undefined;
  try {
    for (let first = true; !signal.aborted; first = false) {
      const link = new Link("worker", settings);
      await link.open();
      if (link.ended === undefined) {
        const { name, version } = link.me;
        log(`Worker ${name} is ready on ${address.shown}: fewcast ${version}, threads: ${threads}`);
        trouble = undefined;
        await serveRuns(link, pool, settings);
      } else if (first) throw new UserError({ reason: `Cannot use Redis at ${address.shown}: ${link.ended}` });

      if (signal.aborted) return await link.close();
      if (link.ended !== trouble) log(`Lost Redis at ${address.shown}: ${link.ended}. Trying again`);
      trouble = link.ended;
      await sleep(lease / 20);
    }
  } finally {
    await pool.close();
  }
}
