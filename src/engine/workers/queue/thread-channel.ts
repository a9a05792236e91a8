// A queue worker's thread has only a local cache. It asks the main thread to download and upload artifacts.
import { randomUUID } from "node:crypto";
import { BroadcastChannel } from "node:worker_threads";
import { UserError } from "../../../task/errors.ts";
import type { ServeSettings } from "../serve.ts";

export interface QueueThreadSettings {
  /** The name of the channel to the main thread. */
  readonly channel: string;
  readonly allowCode: boolean;
}

export interface TransferRequest {
  readonly id: string;
  readonly action: "fetch" | "give";
  readonly hash: string;
}

export interface TransferReply {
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

export function connectToMainThread({ channel: name, allowCode }: QueueThreadSettings): ServeSettings {
  const waiting = new Map<string, (done: TransferReply) => void>();
  const channel = openChannel<TransferReply>(name, (done) => waiting.get(done.id)?.(done));

  const transfer = async (action: TransferRequest["action"], hash: string): Promise<void> => {
    const id = randomUUID();
    const { error } = await new Promise<TransferReply>((resolve) => {
      waiting.set(id, resolve);
      channel.postMessage({ id, action, hash } satisfies TransferRequest);
    });
    waiting.delete(id);
    if (error !== undefined) throw new UserError({ reason: error });
  };

  return {
    remote: { fetch: (hash) => transfer("fetch", hash), give: (hash) => transfer("give", hash) },
    requireTrust(what) {
      if (allowCode) return;
      throw new UserError({
        reason: `this worker may not run ${what}`,
        hint: "If you trust everyone who can write to this Redis, start every worker with --allow-code",
      });
    },
  };
}
