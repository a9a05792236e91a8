// How a run tells `store gc` what it is using. docs/internals/store-format.md has the protocol. Workers use this too: it has no Effect.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { errorCode, orElse } from "./attempt.ts";

/** Another machine cannot ask whether a process lives, so a lease is touched this often. */
const HEARTBEAT_MS = 30_000;
const SILENCE_MS = 20 * HEARTBEAT_MS;
/** A sweep holds its marker file only briefly, so one older than this was left by a gc that died. */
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

/** Identifies the namespace in which process ids are unique. Containers on one host have different ones. */
const PID_NAMESPACE = createHash("sha256")
  .update(hostname())
  .update(orElse(() => fs.readFileSync("/proc/sys/kernel/random/boot_id", "utf8"), ""))
  .update(orElse(() => fs.readlinkSync("/proc/self/ns/pid"), ""))
  .digest("hex")
  .slice(0, 12);

/** When the process began, which tells it from a later one with its id. "0" where the system does not say. */
function startTimeOf(pid: number): string {
  const stat = orElse(() => fs.readFileSync(`/proc/${pid}/stat`, "latin1"), "");
  const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
  return fields[0] === "Z" ? "dead" : (fields.at(19) ?? "0");
}

function isRunning(pid: number, startTime: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) === "ESRCH") return false;
  }
  return [startTime, "0"].includes(startTimeOf(pid));
}

let leaseHolder = process.pid;

/** For a worker with a process of its own, whose pins belong in the lease of the run that started it. */
export function useParentLease(): void {
  leaseHolder = process.ppid;
}

const ownName = (role: Role): string => `${role}-${PID_NAMESPACE}-${leaseHolder}-${startTimeOf(leaseHolder)}`;
const leaseFolder = (store: string): string => join(store, "leases");
export const sweepMark = (store: string): string => join(leaseFolder(store), "sweep");

export function listLeases(store: string): Lease[] {
  const folder = leaseFolder(store);
  return (fs.existsSync(folder) ? fs.readdirSync(folder) : []).flatMap((name) => {
    const [, role, namespace, pid, startTime] = LEASE.exec(name) ?? [];
    const path = join(folder, name);
    const touched = fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs;
    if ((role !== "run" && role !== "gc") || touched === undefined) return [];
    const local = namespace === PID_NAMESPACE;
    const live = local ? isRunning(Number(pid), startTime) : Date.now() - touched < SILENCE_MS;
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
const handles = new Map<string, { readonly file: number; readonly mark: string } | null>();
/** For each lease of this process, how many runs share it. */
const holders = new Map<string, number>();

/** Keeps an artifact or a task from `store gc` until this run ends. Call it before looking whether the thing exists. */
export function pin(store: string, hashOrKey: string): void {
  let handle = handles.get(store);
  if (handle === undefined) {
    const { O_WRONLY, O_APPEND } = fs.constants;
    const open = (): number => fs.openSync(join(leaseFolder(store), ownName("run")), O_WRONLY | O_APPEND);
    handle = orElse(() => ({ file: open(), mark: sweepMark(store) }), null);
    handles.set(store, handle);
  }
  if (handle === null) return;
  const { file, mark } = handle;
  // An emptied lease claims everything, and emptying it needs no room on a full disk.
  if (orElse(() => fs.writeSync(file, `${hashOrKey}\n`), 0) <= hashOrKey.length) {
    orElse(() => fs.ftruncateSync(file), undefined);
  }
  awaitSweep(mark);
}

function closeHandle(store: string): void {
  const handle = handles.get(store);
  if (handle) fs.closeSync(handle.file);
  handles.delete(store);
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
  closeHandle(store);
  const beat = (): void => orElse(() => fs.utimesSync(path, new Date(), new Date()), undefined);
  const timer = setInterval(beat, HEARTBEAT_MS).unref();

  return () => {
    clearInterval(timer);
    closeHandle(store);
    const others = (holders.get(path) ?? 1) - 1;
    holders.set(path, others);
    orElse(() => {
      // A gc that began before this run ended knows what the run used from its lease alone.
      const awaited = role === "run" && listLeases(store).some((lease) => lease.role === "gc" && lease.live);
      if (others === 0 && !awaited) fs.rmSync(path);
    }, undefined);
  };
}
