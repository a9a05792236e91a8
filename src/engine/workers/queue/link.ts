import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import { Redis } from "ioredis";
import { summarise } from "../../../task/errors.ts";
import { errorCode } from "../../store/attempt.ts";
import type { Address } from "./address.ts";
import { inboxKey, LEFTOVER_MS, membersKey, sweep, type Role } from "./keys.ts";
import { renewLease, type Member } from "./membership.ts";
import { pack, unpack, WIRE_FORMAT, type PeerReply, type Message, type JobEvent, type PeerRequest } from "./wire.ts";

export const LEASE_MS = 10_000;

export interface LinkSettings {
  readonly address: Address;
  /** What the others call this process in messages. */
  readonly name: string;
  /** Only equal versions work together. */
  readonly version: string;
  /** Milliseconds of silence after which a process, or Redis, counts as gone. */
  readonly lease: number;
}

/** The peer has disconnected, so no reply can be sent to it or come from it. */
export class PeerGone extends Error {}

interface LinkEvents {
  /** After each read of the member list. */
  members: [];
  news: [news: JobEvent, from: string];
  question: [question: PeerRequest, answer: (answer: PeerReply) => Promise<void>, from: string];
  lost: [cause: string];
}

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/ECONNREFUSED/, "nothing listens there"],
  [/ENOTFOUND|EAI_AGAIN/, "there is no such host"],
  [/ETIMEDOUT|timed out/, "it does not answer"],
  [/WRONGPASS/, "the user or the password is wrong"],
  [/NOAUTH/, "it wants a password"],
  [/ECONNRESET|EPIPE|Connection is closed/, "it closed the connection"],
  [/\bLOADING\b/, "it is still loading its data"],
  [/\bOOM\b/, "its memory is full"],
];

/**
 * One connection of a run or a worker to the queue: a membership and an inbox. A link never reconnects. Whatever
 * goes wrong ends it, and its owner starts afresh under a new id, so nothing depends on what Redis remembers.
 */
export class Link extends EventEmitter<LinkEvents> {
  readonly me: Member;
  readonly redis: Redis;
  /** The members of the other role that have this version, and those that have not. */
  peers: readonly Member[] = [];
  incompatible: readonly Member[] = [];
  /** Why it ended. */
  ended: string | undefined;
  readonly #role: Role;
  readonly #settings: LinkSettings;
  readonly #listener: Redis;
  readonly #asked = new Map<number, { peer: string; settle: (answer: PeerReply | PeerGone) => void }>();
  #questions = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(role: Role, settings: LinkSettings) {
    super();
    const { address, name, version, lease } = settings;
    this.#role = role;
    this.#settings = settings;
    this.me = { id: randomUUID(), name, version: `${version}.${WIRE_FORMAT}` };
    this.redis = new Redis({
      ...address.options,
      lazyConnect: true,
      // The check asks for INFO, which a restricted user may not, and then warns on every connection.
      enableReadyCheck: false,
      retryStrategy: () => null,
      maxRetriesPerRequest: null,
      connectTimeout: lease,
      commandTimeout: lease,
      disconnectTimeout: 100,
    });
    // A blocking read needs a connection to itself.
    this.#listener = this.redis.duplicate();
    for (const connection of [this.redis, this.#listener]) {
      connection.on("error", this.fail).on("end", () => this.fail("Connection is closed"));
    }
  }

  /** Afterwards, `ended` says whether it failed. */
  async open(): Promise<void> {
    try {
      await Promise.all([this.redis.connect(), this.#listener.connect()]);
      await this.#beat(true);
      if (this.ended !== undefined) return;
      this.#timer = setInterval(() => this.#beat().catch(this.fail), this.#settings.lease / 10);
      this.#listen().catch(this.fail);
      await this.#wakePeers();
    } catch (error) {
      this.fail(error);
    }
  }

  /** A server's error may quote the command, and with it the password. */
  describe(error: unknown): string {
    const { password } = this.#settings.address.options;
    const whole = error instanceof Error ? error.message : String(error);
    const known = CAUSES.find(([pattern]) => pattern.test(`${String(errorCode(error))} ${whole}`));
    return known?.[1] ?? summarise(password ? whole.replaceAll(password, "…") : whole).replace(/, with args .*/, "");
  }

  readonly fail = (error: unknown): void => {
    if (this.ended !== undefined) return;
    this.ended = this.describe(error);
    clearInterval(this.#timer);
    for (const connection of [this.redis, this.#listener]) {
      // ioredis listens for one error, and a TLS socket that is ended in its handshake gives two.
      connection.stream?.on("error", () => undefined);
      if (connection.status !== "end") connection.disconnect();
    }
    for (const { settle } of this.#asked.values()) settle(new PeerGone());
    this.emit("lost", this.ended);
  };

  /** Leaves nothing of its own in Redis, and emits no `lost`. */
  async close(): Promise<void> {
    this.removeAllListeners();
    clearInterval(this.#timer);
    const { id } = this.me;
    // Whoever is stopping must not wait long for a Redis that has gone quiet. The keys expire anyway.
    const limit = setTimeout(this.fail, this.#settings.lease / 3, "timed out");
    await Promise.allSettled([this.redis.hdel(membersKey(this.#role), id), sweep(this.redis, id), this.#wakePeers()]);
    clearTimeout(limit);
    this.fail("it was left");
  }

  /** Messages arrive in the order of the calls. It never rejects: a failure ends the link. */
  async send(to: string, message: Message): Promise<void> {
    const inbox = inboxKey(to);
    const sending = [this.redis.rpush(inbox, pack([this.me.id, message])), this.redis.pexpire(inbox, LEFTOVER_MS)];
    await Promise.all(sending).catch(this.fail);
  }

  /** Rejects with `PeerGone` if no answer can come. */
  ask(peer: string, question: PeerRequest): Promise<PeerReply> {
    if (this.ended !== undefined) return Promise.reject(new PeerGone());
    return new Promise((resolve, reject) => {
      const n = this.#questions++;
      const settle = (answer: PeerReply | PeerGone): void => {
        this.#asked.delete(n);
        if (answer instanceof PeerGone) reject(answer);
        else resolve(answer);
      };
      this.#asked.set(n, { peer, settle });
      void this.send(peer, { type: "question", n, question });
    });
  }

  async #wakePeers(): Promise<void> {
    await Promise.all(this.peers.map(({ id }) => this.send(id, { type: "wake" })));
  }

  async #beat(joining = false): Promise<void> {
    // A question asked from now on may be for a peer who joins after the member list is read.
    const asked = [...this.#asked.values()];
    const others = await renewLease(this.redis, this.#role, this.me, this.#settings.lease, joining);
    if (this.ended !== undefined) return;
    const present = new Set(others.map(({ id }) => id));
    // A peer that was killed could not tidy up, and one that left may have been sent more.
    for (const { id } of this.peers) if (!present.has(id)) sweep(this.redis, id).catch(this.fail);
    this.peers = others.filter(({ version }) => version === this.me.version);
    this.incompatible = others.filter(({ version }) => version !== this.me.version);
    for (const { peer, settle } of asked) if (!present.has(peer)) settle(new PeerGone());
    this.emit("members");
  }

  async #listen(): Promise<void> {
    const inbox = inboxKey(this.me.id);
    while (this.ended === undefined) {
      const [first, rest] = await Promise.all([
        this.#listener.blpopBuffer(inbox, this.#settings.lease / 4000),
        this.#listener.lpopBuffer(inbox, 64),
      ]);
      for (const bytes of [...(first ? [first[1]] : []), ...(rest ?? [])]) {
        this.#receive(...unpack<[string, Message]>(bytes));
      }
    }
  }

  #receive(from: string, message: Message): void {
    if (message.type === "wake") this.#beat().catch(this.fail);
    else if (message.type === "answer") this.#asked.get(message.n)?.settle(message.answer);
    else if (message.type === "question") {
      const reply = (answer: PeerReply): Promise<void> => this.send(from, { type: "answer", n: message.n, answer });
      this.emit("question", message.question, reply, from);
    } else this.emit("news", message, from);
  }
}
