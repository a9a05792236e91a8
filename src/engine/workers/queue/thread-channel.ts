// A queue worker's thread has a cache for a store. It tells the main thread what it lacks and what it has saved.
import { randomUUID } from "node:crypto";
import { BroadcastChannel } from "node:worker_threads";
import { UserError } from "../../../task/errors.ts";
import type { ServeSettings } from "../serve.ts";

export interface GuestSettings {
  /** The name of the channel to the main thread. */
  readonly channel: string;
  readonly allowCode: boolean;
}

export interface Errand {
  readonly id: string;
  readonly action: "fetch" | "give";
  readonly hash: string;
}

export interface ErrandDone {
  readonly id: string;
  readonly error?: string;
}

/** One end of the channel, which receives messages of type `T`. */
export function openChannel<T>(name: string, receive: (message: T) => void): BroadcastChannel {
  const channel = new BroadcastChannel(name);
  // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- the other end is in this process, and sends a T
  channel.onmessage = (event) => receive((event as { data: T }).data);
  return channel;
}

export function guestOf({ channel: name, allowCode }: GuestSettings): ServeSettings {
  const waiting = new Map<string, (done: ErrandDone) => void>();
  const channel = openChannel<ErrandDone>(name, (done) => waiting.get(done.id)?.(done));

  const errand = async (action: Errand["action"], hash: string): Promise<void> => {
    const id = randomUUID();
    const { error } = await new Promise<ErrandDone>((resolve) => {
      waiting.set(id, resolve);
      channel.postMessage({ id, action, hash } satisfies Errand);
    });
    waiting.delete(id);
    if (error !== undefined) throw new UserError({ reason: error });
  };

  return {
    remote: { fetch: (hash) => errand("fetch", hash), give: (hash) => errand("give", hash) },
    requireTrust(what) {
      if (allowCode) return;
      throw new UserError({
        reason: `this worker may not run ${what}`,
        hint: "If you trust everyone who can write to this Redis, start every worker with --allow-code",
      });
    },
  };
}
