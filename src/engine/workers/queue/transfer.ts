// Moves artifacts between two stores, a slice at a time, so that Redis never holds more than a slice of each.
import { open } from "node:fs/promises";
import { explain, UserError } from "../../../task/errors.ts";
import { hashOf } from "../../store/codec.ts";
import { diskCause, hashedPath, writeWhole } from "../../store/files.ts";
import { inspectObject } from "../../store/objects.ts";
import type { Link } from "./link.ts";
import type { PeerReply, PeerRequest, Slice } from "./wire.ts";

const SLICE_BYTES = 2 ** 20;

const failure = (hash: string, cause: string): UserError =>
  new UserError({ reason: `cannot pass artifact ${hash.slice(0, 12)} through the queue: ${cause}` });

/** A hash comes from another machine, and becomes a path. */
function objectPath(store: string, hash: string): string {
  if (!/^[0-9a-f]{64}$/.test(hash)) throw failure(hash, "that is no hash");
  return hashedPath(store, "objects", hash);
}

async function readSlice(store: string, hash: string, at: number): Promise<Slice> {
  const file = await open(objectPath(store, hash)).catch((error: unknown) => {
    throw failure(hash, `${diskCause(error)} in ${store}`);
  });
  try {
    const { size } = await file.stat();
    const bytes = new Uint8Array(Math.max(0, Math.min(SLICE_BYTES, size - at)));
    const { bytesRead } = await file.read(bytes, 0, bytes.length, at);
    return { bytes: bytes.subarray(0, bytesRead), size };
  } finally {
    await file.close();
  }
}

export class Transfers {
  readonly #link: Link;
  readonly #store: string;
  readonly #fetching = new Map<string, Promise<void>>();
  #reads: Promise<void> = Promise.resolve();

  /** It answers the peers' questions for as long as the link lasts. */
  constructor(link: Link, store: string) {
    this.#link = link;
    this.#store = store;
    link.on("question", (question, answer, from) => {
      const respond = (): Promise<void> =>
        this.#answer(question, from).then(answer, (error: unknown) => answer({ error: explain(error) }));
      // One slice at a time, or a hundred workers' requests would hold up the lease's renewal on a slow network.
      if (question.ask === "read") this.#reads = this.#reads.then(respond);
      else void respond();
    });
  }

  /** Makes sure that the store holds a sound copy. */
  fetch(peer: string, hash: string, first?: Slice): Promise<void> {
    const id = `${peer} ${hash}`;
    const fetching = this.#fetching.get(id) ?? this.#fetch(peer, hash, first).finally(() => this.#fetching.delete(id));
    this.#fetching.set(id, fetching);
    return fetching;
  }

  /** Resolves when the peer's store holds it. */
  async give(peer: string, hash: string): Promise<void> {
    await this.#ask(peer, { ask: "take", hash, first: await readSlice(this.#store, hash, 0) });
  }

  async #ask(peer: string, question: PeerRequest): Promise<Slice | undefined> {
    const { slice, error } = await this.#link.ask(peer, question);
    if (error !== undefined) throw new UserError({ reason: error });
    return slice;
  }

  async #answer(question: PeerRequest, from: string): Promise<PeerReply> {
    if (question.ask === "read") return { slice: await readSlice(this.#store, question.hash, question.at) };
    await this.fetch(from, question.hash, question.first);
    return {};
  }

  async #fetch(peer: string, hash: string, first: Slice | undefined): Promise<void> {
    const path = objectPath(this.#store, hash);
    if (typeof (await inspectObject(this.#store, hash)) !== "string") return;
    const parts: Uint8Array[] = [];
    for (let at = 0, size = Infinity; at < size;) {
      const slice = at === 0 && first ? first : await this.#ask(peer, { ask: "read", hash, at });
      if (!slice?.bytes.length) break;
      parts.push(slice.bytes);
      at += slice.bytes.length;
      size = slice.size;
    }
    if (hashOf(parts) !== hash) throw failure(hash, "what arrived does not match its hash");
    await writeWhole(this.#store, path, parts);
  }
}
