// A run's side of the queue. The jobs that it waits for are kept here, so Redis may forget them at any time.
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../../task/errors.ts";
import { Link, type LinkSettings } from "./link.ts";
import { Session, type PendingJob } from "./session.ts";

/** A job that breaks the link each time, say by being too large for Redis, must not be posted for ever. */
const MOST_LINKS_LOST = 5;

export interface DispatchSettings extends LinkSettings {
  /** Absolute. */
  readonly store: string;
  /** Milliseconds for which jobs wait with no worker, or no Redis, before they fail. */
  readonly waitMs: number;
  readonly log: (line: string) => void;
}

export class Dispatcher {
  readonly #settings: DispatchSettings;
  /** With the number of links that each has outlived. */
  readonly #pendingJobs = new Map<PendingJob, number>();
  readonly #refused = new Set<string>();
  readonly #closing = new AbortController();
  #session: Session | undefined;
  #reconnecting: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #redisTrouble = "";
  #stuck: { readonly since: number; said: boolean } | undefined;

  private constructor(settings: DispatchSettings) {
    this.#settings = settings;
  }

  /** Rejects with a `UserError` if Redis cannot be used. */
  static async open(settings: DispatchSettings): Promise<Dispatcher> {
    const dispatcher = new Dispatcher(settings);
    if (!(await dispatcher.#connect())) throw new UserError({ reason: dispatcher.#obstacle() ?? "" });
    dispatcher.#timer = setInterval(() => dispatcher.#watch(), 100);
    return dispatcher;
  }

  post(pending: PendingJob): void {
    this.#pendingJobs.set(pending, 0);
    if (!this.#giveUpIfLate()) this.#session?.post(pending);
  }

  /** Every job is withdrawn in the end, answered or not. */
  withdraw(pending: PendingJob): void {
    this.#pendingJobs.delete(pending);
    this.#session?.withdraw(pending);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    clearInterval(this.#timer);
    await this.#reconnecting;
    await this.#session?.close();
  }

  async #connect(): Promise<boolean> {
    const link = new Link("run", this.#settings);
    const abandon = (): void => link.fail("the run is over");
    this.#closing.signal.addEventListener("abort", abandon);
    await link.open();
    this.#closing.signal.removeEventListener("abort", abandon);
    if (link.ended !== undefined) {
      this.#redisTrouble = link.ended;
      return false;
    }
    const session = new Session(link, this.#settings.store, this.#settings.lease);
    this.#session = session;
    link.on("members", () => this.#refuseIncompatible(link));
    link.once("lost", (cause) => (this.#reconnecting = this.#reconnect(session, cause)));
    this.#refuseIncompatible(link);
    for (const pending of this.#pendingJobs.keys()) session.post(pending);
    return true;
  }

  async #reconnect(lost: Session, cause: string): Promise<void> {
    const { address, lease, log } = this.#settings;
    this.#session = undefined;
    this.#redisTrouble = cause;
    log(`Lost Redis at ${address.shown}: ${cause}. Finished work is safe, and the jobs in flight will be posted again`);
    for (const [pending, times] of this.#pendingJobs) {
      this.#pendingJobs.set(pending, times + 1);
      if (times + 1 === MOST_LINKS_LOST) this.#fail(pending, `Redis was lost ${times + 1} times in one job: ${cause}`);
    }
    await lost.close();
    const { signal } = this.#closing;
    do await sleep(lease / 20, undefined, { signal }).catch(() => undefined);
    while (!signal.aborted && !(await this.#connect()));
    if (!signal.aborted) log("Redis is back");
  }

  #refuseIncompatible({ incompatible, me }: Link): void {
    for (const { name, version } of incompatible) {
      const line = `Refused the worker ${name}: it is fewcast ${version}, and this is ${me.version}`;
      if (!this.#refused.has(line)) this.#settings.log(line);
      this.#refused.add(line);
    }
  }

  /** Why no job can be done just now. */
  #obstacle(): string | undefined {
    const { shown } = this.#settings.address;
    if (!this.#session) return `Cannot use Redis at ${shown}: ${this.#redisTrouble}`;
    const { peers, incompatible, me } = this.#session.link;
    if (peers.length > 0) return undefined;
    if (incompatible.length === 0) return `No worker is on ${shown}. Start one with \`fewcast worker --queue URL\``;
    const others = incompatible.slice(0, 5).map(({ name, version }) => `${name} is ${version}`);
    return `No worker on ${shown} is fewcast ${me.version}: ${others.join(", ")}`;
  }

  #watch(): void {
    const obstacle = this.#obstacle();
    if (obstacle === undefined) this.#stuck = undefined;
    if (obstacle === undefined || this.#pendingJobs.size === 0) return;
    const { waitMs, lease, log } = this.#settings;
    const stuck = (this.#stuck ??= { since: performance.now(), said: false });
    if (this.#giveUpIfLate() || stuck.said || performance.now() - stuck.since < lease / 5) return;
    stuck.said = true;
    log(`${obstacle}. Waiting for up to ${waitMs / 1000} s`);
  }

  /** The wait is one for the whole run: once it is over, a new job fails at once, unless a worker has come. */
  #giveUpIfLate(): boolean {
    const { waitMs } = this.#settings;
    const obstacle = this.#stuck && performance.now() - this.#stuck.since >= waitMs ? this.#obstacle() : undefined;
    if (obstacle === undefined) return false;
    for (const pending of this.#pendingJobs.keys())
      this.#fail(pending, `${obstacle}. Gave up after ${waitMs / 1000} s`);
    return true;
  }

  #fail(pending: PendingJob, message: string): void {
    this.withdraw(pending);
    pending.settle({ ended: "unavailable", message });
  }
}
