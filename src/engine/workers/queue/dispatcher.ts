// A run's side of the queue. The jobs that it waits for are kept here, so Redis may forget them at any time.
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../../task/errors.ts";
import { Link, type LinkSettings } from "./link.ts";
import { Session, type Order } from "./session.ts";

/** A job that breaks the link each time, say by being too large for Redis, must not be posted for ever. */
const MOST_LINKS_LOST = 5;

export interface DispatchSettings extends LinkSettings {
  /** Absolute. */
  readonly store: string;
  /** Milliseconds for which jobs wait with no worker, or no Redis, before they fail. */
  readonly patience: number;
  readonly say: (line: string) => void;
}

export class Dispatcher {
  readonly #settings: DispatchSettings;
  /** With the number of links that each has outlived. */
  readonly #orders = new Map<Order, number>();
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

  post(order: Order): void {
    this.#orders.set(order, 0);
    if (!this.#giveUpIfLate()) this.#session?.post(order);
  }

  /** Every order is withdrawn in the end, answered or not. */
  withdraw(order: Order): void {
    this.#orders.delete(order);
    this.#session?.withdraw(order);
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
    link.on("roster", () => this.#refuseStrangers(link));
    link.once("lost", (cause) => (this.#reconnecting = this.#reconnect(session, cause)));
    this.#refuseStrangers(link);
    for (const order of this.#orders.keys()) session.post(order);
    return true;
  }

  async #reconnect(lost: Session, cause: string): Promise<void> {
    const { address, lease, say } = this.#settings;
    this.#session = undefined;
    this.#redisTrouble = cause;
    say(`Lost Redis at ${address.shown}: ${cause}. Finished work is safe, and the jobs in flight will be posted again`);
    for (const [order, times] of this.#orders) {
      this.#orders.set(order, times + 1);
      if (times + 1 === MOST_LINKS_LOST) this.#fail(order, `Redis was lost ${times + 1} times in one job: ${cause}`);
    }
    await lost.close();
    const { signal } = this.#closing;
    do await sleep(lease / 20, undefined, { signal }).catch(() => undefined);
    while (!signal.aborted && !(await this.#connect()));
    if (!signal.aborted) say("Redis is back");
  }

  #refuseStrangers({ strangers, me }: Link): void {
    for (const { name, version } of strangers) {
      const line = `Refused the worker ${name}: it is fewcast ${version}, and this is ${me.version}`;
      if (!this.#refused.has(line)) this.#settings.say(line);
      this.#refused.add(line);
    }
  }

  /** Why no job can be done just now. */
  #obstacle(): string | undefined {
    const { shown } = this.#settings.address;
    if (!this.#session) return `Cannot use Redis at ${shown}: ${this.#redisTrouble}`;
    const { peers, strangers, me } = this.#session.link;
    if (peers.length > 0) return undefined;
    if (strangers.length === 0) return `No worker is on ${shown}. Start one with \`fewcast worker --queue URL\``;
    const others = strangers.slice(0, 5).map(({ name, version }) => `${name} is ${version}`);
    return `No worker on ${shown} is fewcast ${me.version}: ${others.join(", ")}`;
  }

  #watch(): void {
    const obstacle = this.#obstacle();
    if (obstacle === undefined) this.#stuck = undefined;
    if (obstacle === undefined || this.#orders.size === 0) return;
    const { patience, lease, say } = this.#settings;
    const stuck = (this.#stuck ??= { since: performance.now(), said: false });
    if (this.#giveUpIfLate() || stuck.said || performance.now() - stuck.since < lease / 5) return;
    stuck.said = true;
    say(`${obstacle}. Waiting for up to ${patience / 1000} s`);
  }

  /** The wait is one for the whole run: once it is over, a new job fails at once, unless a worker has come. */
  #giveUpIfLate(): boolean {
    const { patience } = this.#settings;
    const obstacle = this.#stuck && performance.now() - this.#stuck.since >= patience ? this.#obstacle() : undefined;
    if (obstacle === undefined) return false;
    for (const order of this.#orders.keys()) this.#fail(order, `${obstacle}. Gave up after ${patience / 1000} s`);
    return true;
  }

  #fail(order: Order, message: string): void {
    this.withdraw(order);
    order.settle({ ended: "unavailable", message });
  }
}
