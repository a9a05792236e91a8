// What runs and workers send each other through Redis.
import { deserialize, serialize } from "node:v8";
import type { Progress } from "../../../task/job.ts";
import type { JobReply } from "../protocol.ts";

/** Part of an artifact of `size` bytes. */
export interface Slice {
  readonly bytes: Uint8Array;
  readonly size: number;
}

export type PeerRequest =
  | { readonly ask: "read"; readonly hash: string; readonly at: number }
  /** Asks the peer to store an artifact. It reads what follows `first`, if there is more. */
  | { readonly ask: "take"; readonly hash: string; readonly first: Slice };

export type PeerReply = { readonly slice?: Slice; readonly error?: string };

export type JobEvent =
  | { readonly type: "started"; readonly job: string; readonly worker: string }
  | { readonly type: "progress"; readonly job: string; readonly progress: Progress }
  | { readonly type: "ended"; readonly job: string; readonly reply: JobReply }
  /** The run's answer to `started`, for a job with a deadline. The job may have waited, and machines' clocks differ. */
  | { readonly type: "time-left"; readonly job: string; readonly seconds: number }
  | { readonly type: "cancel"; readonly job: string };

export type Message =
  | JobEvent
  /** The sender has come or is going: read the member list now. */
  | { readonly type: "wake" }
  | { readonly type: "question"; readonly n: number; readonly question: PeerRequest }
  | { readonly type: "answer"; readonly n: number; readonly answer: PeerReply };

/** The structured clone that threads use, so that a job sees the same value on either back end, key order included. */
export const pack = (value: unknown): Buffer => serialize(value);

export function unpack<T>(bytes: Uint8Array): T {
  // oxlint-disable-next-line typescript/no-unsafe-return -- only peers of the same version talk, and they packed a T
  return deserialize(bytes);
}

/** The version of V8's serialisation format. Node.js cannot read a later one than its own. */
export const WIRE_FORMAT: number = pack(null)[1];
