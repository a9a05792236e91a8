// Removes files while runs go on: the other half of the protocol in lease.ts.
import { closeSync, fstatSync, openSync, readSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { UserError } from "../../task/errors.ts";
import { errorCode, orElse } from "./attempt.ts";
import { diskCause, inFolder } from "./files.ts";
import { unreadable, type Item } from "./inventory.ts";
import { awaitSweep, listLeases, sweepMark } from "./lease.ts";
import type { Needs } from "./needs.ts";

/** Runs wait while a batch is removed, so each is short. */
const BATCH_MS = 25;

/** What the runs that this gc overlaps have claimed. */
export interface Claims {
  /** Adds new pins to `needs`, and gives the time from which all files are kept: Infinity if there is no run. */
  read(needs: Needs): number;
  /** Removes the leases of processes that had died before this gc began. */
  clearDead(): void;
}

function readFrom(file: number, position: number, length: number): string {
  const bytes = Buffer.alloc(Math.max(0, length));
  return bytes.toString("latin1", 0, readSync(file, bytes, 0, bytes.length, position));
}

/** Call it before reading anything else: a run that ends later may have used what then seemed unneeded. */
export function watchClaims(store: string): Claims {
  const dead = new Set(listLeases(store).flatMap(({ path, live }) => (live ? [] : path)));
  const offsets = new Map<string, number>();

  function readLease(path: string, needs: Needs): number {
    const file = openSync(path, "r");
    try {
      const offset = offsets.get(path) ?? 0;
      const text = readFrom(file, offset, fstatSync(file).size - offset);
      offsets.set(path, offset + text.lastIndexOf("\n") + 1);
      for (const [, name] of text.matchAll(/([0-9a-f]{64})\n/g)) needs.keepPinned(name);
      return Number(/^since (\d+)\n/.exec(readFrom(file, 0, 32))?.[1] ?? -Infinity);
    } finally {
      closeSync(file);
    }
  }

  return {
    read(needs) {
      let since = Infinity;
      for (const { path, role, live } of listLeases(store)) {
        if (live) dead.delete(path);
        if (role !== "run" || dead.has(path)) continue;
        try {
          since = Math.min(since, readLease(path, needs));
        } catch (error) {
          if (errorCode(error) !== "ENOENT") throw error instanceof UserError ? error : unreadable(path, error);
        }
      }
      return since;
    },
    clearDead() {
      const leases = listLeases(store);
      // To an earlier gc, they may be runs that it overlaps.
      if (leases.some(({ role, live, own }) => role === "gc" && live && !own)) return;
      for (const { path, live } of leases) if (!live && dead.has(path)) rmSync(path, { force: true });
    },
  };
}

function takeMark(mark: string): void {
  for (let tries = 1; ; tries++) {
    try {
      return inFolder(mark, () => writeFileSync(mark, "", { flag: "wx" }));
    } catch (error) {
      if (errorCode(error) !== "EEXIST" || tries === 100) throw error;
      awaitSweep(mark);
    }
  }
}

function remove(store: string, { area, path, modified }: Item): boolean {
  const file = join(store, path);
  if (statSync(file, { throwIfNoEntry: false })?.mtimeMs !== modified) return false;
  rmSync(file, { force: true });
  // This fails, as it should, while the folder has other checkpoints.
  if (area === "checkpoints") orElse(() => rmdirSync(dirname(file)), undefined);
  return true;
}

/** Removes, in order, those of `items` that no run has claimed by the moment of their removal, and gives them. */
export async function sweep(store: string, items: readonly Item[], claims: Claims, needs: Needs): Promise<Item[]> {
  const mark = sweepMark(store);
  const removed: Item[] = [];
  try {
    for (let next = 0; next < items.length;) {
      // Most pins are followed here, while no run has to wait.
      if (claims.read(needs) < Infinity && next > 0) await sleep(BATCH_MS);
      takeMark(mark);
      const end = Date.now() + BATCH_MS;
      try {
        const since = claims.read(needs);
        // However busy the runs are, a batch gets something done, unless they may have given up on the mark.
        for (let done = 0; next < items.length && Date.now() < end + (done < 50 ? 1000 : 0); done++) {
          const item = items[next++];
          if (item.modified < since && !needs.has(item) && remove(store, item)) removed.push(item);
        }
      } finally {
        rmSync(mark, { force: true });
      }
    }
    claims.clearDead();
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError({ place: { file: store }, reason: `cannot remove from the store: ${diskCause(error)}` });
  }
  return removed;
}
