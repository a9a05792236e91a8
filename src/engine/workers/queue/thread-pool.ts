// A queue worker's threads, which the runs that it serves take in turn.
import { randomUUID } from "node:crypto";
import { explain } from "../../../task/errors.ts";
import type { Progress } from "../../../task/job.ts";
import type { JobReply, JobRequest } from "../protocol.ts";
import { Thread } from "../thread.ts";
import { openChannel, type Errand, type ErrandDone } from "./thread-channel.ts";

export interface CrewSettings {
  readonly threads: number;
  /** The built worker module. */
  readonly entry: URL;
  /** Where artifacts are kept. Absolute. */
  readonly cache: string;
  readonly allowCode: boolean;
}

/** What a job needs of the run that it is for. */
export interface Client {
  readonly signal: AbortSignal;
  started(): void;
  progress(progress: Progress): void;
  errand(action: Errand["action"], hash: string): Promise<void>;
}

interface Seat {
  readonly thread: Thread;
  client?: Client;
  close(): Promise<void>;
}

function newSeat({ entry, cache, allowCode }: CrewSettings): Seat {
  const name = randomUUID();
  const channel = openChannel<Errand>(name, ({ id, action, hash }) => {
    const { client } = seat;
    const done = (error?: string): void => {
      if (seat.client === client) channel.postMessage({ id, error } satisfies ErrandDone);
    };
    client?.errand(action, hash).then(
      () => done(),
      (error: unknown) => done(explain(error)),
    );
  });
  const seat: Seat = {
    thread: new Thread({ entry, store: cache, guest: { channel: name, allowCode } }),
    close: () => seat.thread.stop().then(() => channel.close()),
  };
  return seat;
}

export class Crew {
  readonly #seats: readonly Seat[];
  // A stack, so that the thread with the warmest caches is reused and none is started without need.
  readonly #idle: Seat[];
  readonly #waiting: ((seat: Seat) => void)[] = [];

  constructor(settings: CrewSettings) {
    this.#seats = Array.from({ length: settings.threads }, () => newSeat(settings));
    this.#idle = [...this.#seats];
  }

  /** Gives nothing if the client's signal stopped it. */
  async run(request: JobRequest, client: Client): Promise<JobReply | undefined> {
    const seat = this.#idle.pop() ?? (await new Promise<Seat>((admit) => this.#waiting.push(admit)));
    try {
      if (client.signal.aborted) return undefined;
      const stopped = new Promise<undefined>((stop) => client.signal.addEventListener("abort", () => stop(undefined)));
      seat.client = client;
      client.started();
      const reply = await Promise.race([seat.thread.run(request, (progress) => client.progress(progress)), stopped]);
      if (!reply || reply.ended === "crashed") await seat.thread.stop();
      return reply;
    } finally {
      seat.client = undefined;
      const admit = this.#waiting.shift();
      if (admit) admit(seat);
      else this.#idle.push(seat);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#seats.map((seat) => seat.close()));
  }
}
