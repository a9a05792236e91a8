// Under `ulimit -v`, what runs out is the address space that V8 reserves, long before memory does.
import { readFileSync } from "node:fs";
import { orElse } from "../store/attempt.ts";

/** Without it, V8 reserves 10 GB for each WebAssembly memory, so as to catch stray accesses with no bounds checks. */
export const NO_TRAP_HANDLER = "--disable-wasm-trap-handler";

const GB = 2 ** 30;
/** What the main thread and each worker reserve besides the solver's heap, with room for their own heaps to grow. */
const [MAIN_GB, THREAD_GB] = [2, 1.5];

/** In gigabytes. It is infinite where there is no limit, and on systems other than Linux. */
export function addressLimit(): number {
  const limits = orElse(() => readFileSync("/proc/self/limits", "utf8"), "");
  const [, soft] = /^Max address space\s+(\d+)/m.exec(limits) ?? [];
  return soft ? Number(soft) / GB : Infinity;
}

export const hasTrapHandler = (): boolean =>
  !process.execArgv.includes(NO_TRAP_HANDLER) && !process.env.NODE_OPTIONS?.includes(NO_TRAP_HANDLER);

const workerGigabytes = (): number => THREAD_GB + (hasTrapHandler() ? 10 : 2);

/** What the limit is, and how to raise it for this many workers. */
function limitAdvice(workers: number): string {
  const needed = Math.ceil(MAIN_GB + workers * workerGigabytes());
  const flag = hasTrapHandler() ? `, or start Node 20.15 or later with ${NO_TRAP_HANDLER}` : "";
  const who = workers === 1 ? "one worker" : `${workers} workers`;
  return (
    `Address space is limited to ${Number(addressLimit().toFixed(1))} GB, and ${who} may reserve ${needed} GB. ` +
    `Raise the limit with \`ulimit -v ${needed * 2 ** 20}\` or your scheduler's virtual memory setting${flag}`
  );
}

/** As many of the workers as fit, and at least one. It says so if that is fewer, or if even one may not fit. */
export function workersThatFit(wanted: number, log: (line: string) => void = () => {}): number {
  const room = Math.floor((addressLimit() - MAIN_GB) / workerGigabytes());
  if (room >= wanted) return wanted;
  log(room < 1 ? `${limitAdvice(1)}. Trying with one worker` : `${limitAdvice(wanted)}. Using ${room}`);
  return Math.max(1, room);
}
