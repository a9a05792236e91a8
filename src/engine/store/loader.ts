import { decodeArtifact } from "./codec.ts";
import { readObject } from "./objects.ts";
import type { Ref } from "../../task/ref.ts";

/** Stored bytes that one thread keeps decoded, beyond the artifact that it read last. */
const BUDGET = 96 * 2 ** 20;

/** Reads each artifact once and hands every job on the thread the same value, dropping the least recently used. */
export function cachingLoader(store: string): <T>(ref: Ref<T>) => Promise<T> {
  const kept = new Map<string, { value: Promise<unknown>; size: number }>();
  let total = 0;

  const drop = (hash: string): void => {
    total -= kept.get(hash)?.size ?? 0;
    kept.delete(hash);
  };

  const read = async (ref: Ref): Promise<unknown> => {
    const bytes = await readObject(store, ref).catch((error: unknown) => {
      drop(ref.hash);
      throw error;
    });
    for (const hash of kept.keys()) {
      if (total <= BUDGET) break;
      if (hash !== ref.hash) drop(hash);
    }
    const entry = kept.get(ref.hash);
    if (entry?.size === 0) {
      // A small artifact takes more room in memory than on disk.
      entry.size = bytes.length + 2 ** 12;
      total += entry.size;
    }
    return decodeArtifact(bytes);
  };

  return <T>(ref: Ref<T>): Promise<T> => {
    const entry = kept.get(ref.hash) ?? { value: read(ref), size: 0 };
    kept.delete(ref.hash);
    kept.set(ref.hash, entry);
    // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- a Ref<T> comes only from saving a T
    return entry.value as Promise<T>;
  };
}
