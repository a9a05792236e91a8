// Decides what a store no longer needs.
import { amountsOf, listStore, requireStore, type Amounts, type Item } from "./inventory.ts";
import { holdLease } from "./lease.ts";
import { emptyNeeds, type Needs } from "./needs.ts";
import type { RunRecord, RunTask } from "./records.ts";
import { listRuns, readRunTasks, taskIdentity } from "./runs.ts";
import { sweep, watchClaims } from "./sweep.ts";

/** What some pipelines need. */
export interface Wanted {
  readonly keys: Iterable<string>;
  readonly hashes: Iterable<string>;
  /** The keys that have no sound result. */
  readonly open: ReadonlySet<string>;
  /** The `taskIdentity` of each task whose key depends on such a result. */
  readonly waiting: ReadonlySet<string>;
}

export interface Retention {
  readonly pipelines?: () => Promise<Wanted>;
  readonly keepRuns?: number;
  readonly keepDays?: number;
  readonly dryRun?: boolean;
}

export interface Collected {
  readonly removed: Amounts;
  readonly kept: Amounts;
  /** A run was at work, and what it uses was kept too. */
  readonly shared: boolean;
}

export const DEFAULT_DAYS = 30;
const DAY_MS = 86_400_000;

function recentRuns(runs: readonly RunRecord[], { keepRuns, keepDays }: Retention): RunRecord[] {
  const [count, days] = keepRuns === undefined && keepDays === undefined ? [1, DEFAULT_DAYS] : [keepRuns, keepDays];
  const ended = ({ started, ending }: RunRecord): number => Date.parse(started) + 1000 * (ending?.seconds ?? 0);
  return runs.filter((run, n) => n < (count ?? 0) || (days !== undefined && Date.now() - ended(run) < days * DAY_MS));
}

function keepNoted(needs: Needs, { key, subtasks = [] }: RunTask): void {
  if (key !== null) needs.keepTask(key);
  for (const subtask of subtasks) needs.keepTask(subtask);
}

/** Keeps what only a run's record ties to the pipelines, and says whether there was any. */
function keepUnderway(needs: Needs, notes: readonly RunTask[], { open, waiting }: Wanted): boolean {
  const met = notes.filter(({ key }) => key !== null && open.has(key));
  // An unfinished loop has no record that lists its subtasks.
  const loops = met.filter(({ subtasks }) => subtasks !== undefined);
  // A result that was lost will come out the same again, and so will the keys of the tasks that follow it.
  const lost = met.some(({ status }) => status === "ran" || status === "cached");
  const kept = [...loops, ...(lost ? notes.filter((note) => waiting.has(taskIdentity(note))) : [])];
  for (const note of kept) keepNoted(needs, note);
  return kept.length > 0;
}

/** The files that are not needed, each before those that it names. */
async function unneeded(store: string, items: readonly Item[], needs: Needs, retention: Retention): Promise<Item[]> {
  const { pipelines, keepRuns, keepDays } = retention;
  const runs = listRuns(store);
  const recent = recentRuns(runs, retention);
  const history = new Set(recent.map(({ id }) => id));

  if (!pipelines || keepRuns !== undefined || keepDays !== undefined) {
    // A run notes its input files by the start of their hashes.
    const inputs = new Set<string>();
    for (const { id } of recent) {
      for (const note of readRunTasks(store, id)) {
        keepNoted(needs, note);
        for (const digest of Object.values(note.parts?.files ?? {})) inputs.add(digest);
      }
    }
    for (const { area, name } of items)
      if (area === "objects" && inputs.has(name.slice(0, 10))) needs.keepArtifact(name);
  }

  const wanted = await pipelines?.();
  if (wanted) {
    for (const key of wanted.keys) needs.keepTask(key);
    for (const hash of wanted.hashes) needs.keepArtifact(hash);
    for (const { id } of wanted.open.size > 0 ? runs : []) {
      if (keepUnderway(needs, readRunTasks(store, id), wanted)) history.add(id);
    }
  }
  return items.filter((item) => (item.area === "runs" ? !history.has(item.name) : !needs.has(item)));
}

export async function collectGarbage(store: string, retention: Retention): Promise<Collected> {
  requireStore(store);
  const release = retention.dryRun ? undefined : holdLease(store, "gc");
  try {
    const claims = watchClaims(store);
    const items = listStore(store);
    const needs = emptyNeeds(store);
    const candidates = await unneeded(store, items, needs, retention);
    const since = claims.read(needs);
    const removable = candidates.filter((item) => item.modified < since && !needs.has(item));
    const removed = new Set(retention.dryRun ? removable : await sweep(store, removable, claims, needs));
    const kept = items.filter((item) => !removed.has(item));
    return { removed: amountsOf([...removed]), kept: amountsOf(kept), shared: since < Infinity };
  } finally {
    release?.();
  }
}
