// Artifacts on disk, named by their hash. Workers use this too, so it has no Effect.
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { open, rm } from "node:fs/promises";
import { decodeHeader, encodeArtifact, hashOf, slices, type Header } from "./codec.ts";
import { diskCause, hashedPath, readSmall, StoreFault, writeWhole } from "./files.ts";
import { pin } from "./lease.ts";
import type { Kind, Ref } from "../../task/ref.ts";

/** The artifact's header if its bytes match its hash. */
export async function inspectObject(store: string, hash: string): Promise<Header | "missing" | "damaged"> {
  pin(store, hash);
  const path = hashedPath(store, "objects", hash);
  try {
    const small = readSmall(path);
    if (small === "missing") return small;
    if (small !== "large") return hashOf([small]) === hash ? decodeHeader(small) : "damaged";
    const blocks: AsyncIterable<Buffer> = createReadStream(path, { highWaterMark: 2 ** 20 });
    const digest = createHash("sha256");
    const head: Buffer[] = [];
    let headed = false;
    for await (const block of blocks) {
      digest.update(block);
      if (!headed) head.push(block);
      headed ||= block.includes(10);
    }
    return digest.digest("hex") === hash ? decodeHeader(Buffer.concat(head)) : "damaged";
  } catch {
    return "damaged";
  }
}

async function readWhole(path: string): Promise<Uint8Array> {
  const file = await open(path);
  try {
    const bytes = new Uint8Array((await file.stat()).size);
    for (const slice of slices([bytes])) {
      for (let at = 0, read = 1; at < slice.length && read > 0; at += read) {
        read = (await file.read(slice, at, slice.length - at)).bytesRead;
      }
    }
    return bytes;
  } finally {
    await file.close();
  }
}

export async function readObject(store: string, ref: Ref): Promise<Uint8Array> {
  const file = hashedPath(store, "objects", ref.hash);
  const lost = (cause: string): StoreFault =>
    new StoreFault({
      place: { file },
      reason: `cannot read this ${ref.kind} artifact: ${cause}`,
      hint: "Run again to recompute it",
    });
  const bytes = await readWhole(file).catch((error: unknown) => Promise.reject(lost(diskCause(error))));
  if (hashOf([bytes]) !== ref.hash) throw lost("it was damaged during the run");
  return bytes;
}

export async function saveObject<T>(store: string, kind: Kind<T>, value: T): Promise<Ref<T>> {
  const parts = encodeArtifact(kind.name, value);
  const hash = hashOf(parts);
  if (typeof (await inspectObject(store, hash)) === "string") {
    await writeWhole(store, hashedPath(store, "objects", hash), parts);
  }
  return { kind: kind.name, hash };
}

/** One that cannot be deleted is left to `store gc`. */
export const removeObject = (store: string, { hash }: Ref): Promise<void> =>
  rm(hashedPath(store, "objects", hash)).catch(() => undefined);
