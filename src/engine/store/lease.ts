// How a run tells `store gc` what it is using. docs/internals/store-format.md has the protocol. Workers use this too: it has no Effect.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";

/** Another machine cannot ask whether a process lives, so a lease is touched this often. */
const HEARTBEAT_MS = 30_000;
const SILENCE_MS = 20 * HEARTBEAT_MS;
/** A sweep keeps its marker file far less long than this, so an older one was left by a gc that died. */
const MAX_WAIT_MS = 5000;
const LEASE = /^(run|gc)-([0-9a-f]{12})-(\d+)-(\d+)$/;

export type Role = "run" | "gc";

export interface Lease {
  readonly path: string;
  readonly role: Role;
  readonly pid: number;
  /** Its process is on this machine. */
  readonly local: boolean;
  readonly own: boolean;
  readonly live: boolean;
}

function orElse<T>(action: () => T, otherwise: T): T {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

/** Identifies the namespace in which process ids are unique. Containers on one host have different ones. */
const PLACE = createHash("sha256")
  .update(hostname())
  .update(orElse(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8"), ""))
  .update(orElse(() => fs.readlinkSync("/proc/self/ns/pid"), ""))
  .digest("hex")
  .slice(0, 12);

/** When the process began, which tells it from a later one with its id. "0" where the system does not say. */
function birthOf(pid: number): string {
  const stat = orElse(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"), "");
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields[0] === "Z" ? "dead" : (fields.at(19) ?? "0");
}

function isRunning(pid: number, birth: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (error instanceof Error && "code" in error && error.code === "ESRCH") return false;
  }
  return [birth, "0"].includes(birthOf(pid));
}

const ownName = (role: Role): string => `${role}-${PLACE}-${process.pid}-${birthOf(process.pid)}`;
const leaseFolder = (store: string): string => join(store, "leases");
export const sweepMark = (store: string): string => join(leaseFolder(store), "sweep");

export function listLeases(store: string): Lease[] {
  const folder = leaseFolder(store);
  return (fs.existsSync(folder) ? fs.readdirSync(folder) : []).flatMap((name) => {
    const [, role, place, pid, birth] = LEASE.exec(name) ?? [];
    const path = join(folder, name);
    const touched = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if ((role !== "run" && role !== "gc") || touched === undefined) return [];
    const local = place === PLACE;
    const live = local ? isRunning(Number(pid), birth) : Date.now() - touched < SILENCE_MS;
    return { path, role, pid: Number(pid), local, own: name === ownName(role), live };
  });
}

/** Blocks until the sweep that is under way, if any, has ended. A later one reads the pins that exist by now. */
export function awaitSweep(mark: string): void {
  if (!fs.existsSync(mark)) return;
  const holder = (): string => {
    const stats = orElse(() => fs.statSync(mark), undefined);
    return stats ? `${stats.ino} ${stats.mtimeMs}` : "";
  };
  const [first, since] = [holder(), performance.now()];
  while (first !== "" && holder() === first) {
    if (performance.now() - since > MAX_WAIT_MS) return orElse(() => fs.rmSync(mark), undefined);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
  }
}

/** For each store, this thread's handle on its process's lease, or null if there is none. */
const pens = new Map<string, { readonly file: number; readonly mark: string } | null>();
/** For each lease of this process, how many runs share it. */
const holders = new Map<string, number>();

/** Keeps an artifact or a task from `store gc` until this run ends. Call it before looking whether the thing exists. */
export function pin(store: string, hashOrKey: string): void {
  let pen = pens.get(store);
  if (pen === undefined) {
    const { O_WRONLY, O_APPEND } = fs.constants;
    const open = (): number => fs.openSync(join(leaseFolder(store), ownName("run")), O_WRONLY | O_APPEND);
    pen = orElse(() => ({ file: open(), mark: sweepMark(store) }), null);
    pens.set(store, pen);
  }
  if (pen === null) return;
  const { file, mark } = pen;
  // An emptied lease claims everything, and emptying it needs no room on a full disk.
  if (orElse(() => fs.writeSync(file, `${hashOrKey}\n`), 0) <= hashOrKey.length) {
    orElse(() => fs.ftruncateSync(file), undefined);
  }
  awaitSweep(mark);
}

function dropPen(store: string): void {
  const pen = pens.get(store);
  if (pen) fs.closeSync(pen.file);
  pens.delete(store);
}

/** Announces this process until the function that it gives is called. A read-only store needs, and gets, no lease. */
export function holdLease(store: string, role: Role): () => void {
  const path = join(leaseFolder(store), ownName(role));
  holders.set(path, (holders.get(path) ?? 0) + 1);
  orElse(() => {
    fs.mkdirSync(leaseFolder(store), { recursive: true });
    fs.writeFileSync(path, "", { flag: "wx" });
    // By the disk's clock, since that is what files' times are compared with.
    fs.appendFileSync(path, `since ${Math.floor(fs.statSync(path).mtimeMs)}\n`);
  }, undefined);
  dropPen(store);
  const beat = (): void => orElse(() => fs.utimesSync(path, new Date(), new Date()), undefined);
  const heart = setInterval(beat, HEARTBEAT_MS).unref();

  return () => {
    clearInterval(heart);
    dropPen(store);
    const others = (holders.get(path) ?? 1) - 1;
    holders.set(path, others);
    orElse(() => {
      // A gc that began before this run ended knows what the run used from its lease alone.
      const awaited = role === "run" && listLeases(store).some((lease) => lease.role === "gc" && lease.live);
      if (others === 0 && !awaited) fs.rmSync(path);
    }, undefined);
  };
}
