// `fewcast worker`: serves every run on the queue, and comes back whenever Redis does.
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../../task/errors.ts";
import { Crew, type CrewSettings } from "./thread-pool.ts";
import { Link, type LinkSettings } from "./link.ts";
import { Shift } from "./consumer.ts";
import { Transfers } from "./transfer.ts";

export interface AttendSettings extends LinkSettings, CrewSettings {
  /** Hands back the jobs in hand, and leaves. */
  readonly signal: AbortSignal;
  readonly say: (line: string) => void;
}

/** Resolves when the link is lost, or has been left because of the signal. */
async function stay(link: Link, crew: Crew, settings: AttendSettings): Promise<void> {
  const { cache, threads, lease, signal, say } = settings;
  const post = { link, crew, threads, lease, transfers: new Transfers(link, cache) };
  const shifts = new Map<string, { name: string; shift: Shift }>();
  const ending = new Set<Promise<void>>();
  let refused = new Set<string>();

  const end = (run: string, name: string, shift: Shift): void => {
    shifts.delete(run);
    const ended = shift.end().then(() => {
      ending.delete(ended);
      say(`Did ${shift.done} ${shift.done === 1 ? "job" : "jobs"} for the run ${name}`);
    });
    ending.add(ended);
  };

  const follow = (): void => {
    for (const [run, { name, shift }] of shifts) if (!link.peers.some(({ id }) => id === run)) end(run, name, shift);
    for (const { id, name } of link.peers) {
      if (shifts.has(id)) continue;
      shifts.set(id, { name, shift: new Shift(id, post) });
      say(`Working for the run ${name}`);
    }
    for (const { id, name, version } of link.strangers) {
      if (!refused.has(id)) say(`Refused the run ${name}: it is fewcast ${version}, and this is ${link.me.version}`);
    }
    refused = new Set(link.strangers.map(({ id }) => id));
  };

  link.on("roster", follow).on("news", (news, from) => shifts.get(from)?.shift.cancel(news.job));
  follow();
  await new Promise<void>((resolve) => {
    const over = (): void => resolve(signal.removeEventListener("abort", over));
    signal.addEventListener("abort", over);
    link.once("lost", over);
    if (signal.aborted) over();
  });
  link.off("roster", follow);
  for (const [run, { name, shift }] of shifts) end(run, name, shift);
  await Promise.all(ending);
}

/** Rejects if Redis cannot be reached at the start, which is most often a wrong URL. Later, it waits for Redis. */
export async function attendQueue(settings: AttendSettings): Promise<void> {
  const { address, threads, lease, signal, say } = settings;
  const crew = new Crew(settings);
  let trouble: string | undefined;
  try {
    for (let first = true; !signal.aborted; first = false) {
      const link = new Link("worker", settings);
      await link.open();
      if (link.ended === undefined) {
        const { name, version } = link.me;
        say(`Worker ${name} is ready on ${address.shown}: fewcast ${version}, threads: ${threads}`);
        trouble = undefined;
        await stay(link, crew, settings);
      } else if (first) throw new UserError({ reason: `Cannot use Redis at ${address.shown}: ${link.ended}` });

      if (signal.aborted) return await link.close();
      if (link.ended !== trouble) say(`Lost Redis at ${address.shown}: ${link.ended}. Trying again`);
      trouble = link.ended;
      await sleep(lease / 20);
    }
  } finally {
    await crew.close();
  }
}
