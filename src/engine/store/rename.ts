import { createHash } from "node:crypto";
import { createReadStream, renameSync, rmSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { errorCode } from "./attempt.ts";
import { hashOf } from "./codec.ts";

/** How Windows refuses to replace a file that is open: in another worker, a virus scanner or an indexer. */
const HELD = new Set<unknown>(["EPERM", "EACCES", "EBUSY"]);
const PAUSES_MS = [5, 10, 20, 50, 100, 200, 400, 800];

/** The SHA-256 of a file of any size. */
export async function hashFile(path: string): Promise<string> {
  const digest = createHash("sha256");
  const blocks: AsyncIterable<Buffer> = createReadStream(path, { highWaterMark: 2 ** 20 });
  for await (const block of blocks) digest.update(block);
  return digest.digest("hex");
}

/** Moves `temporary`, which holds `parts`, onto `path`. A file there that is held open will do if it is the same. */
export async function renameOnto(temporary: string, path: string, parts: readonly Uint8Array[]): Promise<void> {
  let hash: string | undefined;
  for (let attempt = 0; ; attempt++) {
    try {
      return renameSync(temporary, path);
    } catch (error) {
      if (!HELD.has(errorCode(error))) throw error;
      hash ??= hashOf(parts);
      if ((await hashFile(path).catch(() => undefined)) === hash) return rmSync(temporary, { force: true });
      if (attempt === PAUSES_MS.length) throw error;
      await pause(PAUSES_MS[attempt]);
    }
  }
}
