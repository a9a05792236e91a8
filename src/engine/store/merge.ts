// Copies into one store what others hold. Nothing sound is ever replaced, so it is safe to repeat or to interrupt.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { orElse } from "./attempt.ts";
import { writeWhole } from "./files.ts";
import { amountsOf, listStore, requireStore, type Amounts, type Area, type Item } from "./inventory.ts";
import { holdLease } from "./lease.ts";
import { inspectObject, readObject } from "./objects.ts";
import { readStore, unseal } from "./reader.ts";
import { createStore } from "./store.ts";
import { auditor, type Problem } from "./verify.ts";

export interface Merged {
  readonly copied: Amounts;
  /** The keys of tasks for which the stores hold different results, as a time limit can cause. The first is kept. */
  readonly conflicts: readonly string[];
  /** What was left out. */
  readonly problems: readonly Problem[];
}

/** Syncs overlap well. Large files go one at a time, since each is held in memory. */
const AT_ONCE = 16;
const LARGE = 2 ** 24;

async function forEach(items: readonly Item[], action: (item: Item) => Promise<void>): Promise<void> {
  const small = items.filter(({ bytes }) => bytes < LARGE).values();
  const drain = async (): Promise<void> => {
    for (const item of small) await action(item);
  };
  const loops = await Promise.allSettled(Array.from({ length: AT_ONCE }, drain));
  for (const ended of loops) if (ended.status === "rejected") throw ended.reason;
  for (const item of items) if (item.bytes >= LARGE) await action(item);
}

const contentOf = (path: string): Buffer | undefined => orElse(() => readFileSync(path), undefined);

export async function mergeStores(sources: readonly string[], store: string): Promise<Merged> {
  for (const source of sources) requireStore(source);
  await createStore(store);
  const copied: Item[] = [];
  const conflicts = new Set<string>();
  const problems: Problem[] = [];
  const reader = readStore(store);

  async function mergeOne(source: string): Promise<void> {
    const items = listStore(source);
    const audit = auditor(source, store);
    const copy = async (item: Item, bytes: Uint8Array | undefined): Promise<void> => {
      if (!bytes) return;
      await writeWhole(store, join(store, item.path), [bytes]);
      copied.push(item);
    };
    const copyEntry = async (item: Item): Promise<void> => {
      const problem = await audit(item);
      if (problem) return void problems.push(problem);
      const bytes = contentOf(join(source, item.path));
      await copy(item, bytes && unseal(bytes) && bytes);
    };
    const finished = async (key: string): Promise<boolean> => typeof (await reader.task(key)) !== "string";
    const each = (area: Area, action: (item: Item) => Promise<void>): Promise<void> =>
      forEach(
        items.filter((item) => item.area === area),
        action,
      );

    // Artifacts go first, so that no record ever names one that is not there yet.
    await each("objects", async (item) => {
      if (typeof (await inspectObject(store, item.name)) !== "string") return;
      const bytes = await readObject(source, { kind: "", hash: item.name }).catch(() => undefined);
      const problem = bytes ? undefined : await audit(item);
      if (problem) problems.push(problem);
      await copy(item, bytes);
    });
    await each("tasks", async (item) => {
      if (!(await finished(item.name))) return copyEntry(item);
      const [ours, theirs] = [store, source].map((folder) => contentOf(join(folder, item.path)));
      if (ours && theirs && !ours.equals(theirs) && unseal(theirs)) conflicts.add(item.name);
    });
    await each("checkpoints", async (item) => {
      const held = await reader.checkpoint(item.name, item.path.slice(-64));
      if (typeof held === "string" && !(await finished(item.name))) await copyEntry(item);
    });
    // Both files of a run only grow, so the longer copy is the later.
    await each("runs", async (item) => {
      const held = statSync(join(store, item.path), { throwIfNoEntry: false })?.size ?? -1;
      if (held < item.bytes) await copy(item, contentOf(join(source, item.path)));
    });
  }

  const release = holdLease(store, "run");
  try {
    for (const source of sources) await mergeOne(source);
  } finally {
    release();
  }
  return { copied: amountsOf(copied), conflicts: [...conflicts].sort(), problems };
}
