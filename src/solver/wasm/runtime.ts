import type { Highs } from "highs";
import { summarise, WorkerCrash } from "../../task/errors.ts";
import { refusal } from "../highs/refusal.ts";

export const MORE_MEMORY = "With `--solver native` it has all of the machine's memory: see docs/reference/solving.md";

const MORE_ADDRESS_SPACE =
  "If `ulimit -v` or a scheduler limits virtual memory, raise the limit or use fewer --workers: see docs/reference/limits.md";

let loading: Promise<Highs> | undefined;

/** HiGHS, compiled on first use and then kept for the life of the thread. */
export function loadRuntime(): Promise<Highs> {
  const silent = (): void => {};
  loading ??= import("highs")
    .then(({ default: exported }) =>
      // The package declares its types as CommonJS, where the loader is one level further down.
      ("default" in exported ? exported.default : exported)({ print: silent, printErr: silent }),
    )
    .catch((thrown: unknown) => {
      loading = undefined;
      if (!/memory|alloc/i.test(summarise(thrown))) throw thrown;
      throw new WorkerCrash(`The solver could not reserve its memory. ${MORE_ADDRESS_SPACE}`);
    });
  return loading;
}

/**
 * Makes a call into HiGHS. A refusal is reported as it is. Anything else that it throws left the heap in an unknown
 * state, and is replaced, because Node would print the line that threw it: the whole of the minified runtime.
 */
export function guarded<T>(highs: Highs, call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    if (thrown instanceof highs.errors.HighsError && !/alloc|memory/i.test(thrown.message)) {
      throw refusal(summarise(thrown));
    }
    loading = undefined;
    const held = Math.round(highs.memoryBytes / 2 ** 20);
    const cause = summarise(thrown).replace(/\. Build with .*/, "");
    throw new WorkerCrash(`The solver aborted with ${held} MB of its 2048 MB in use: ${cause}. ${MORE_MEMORY}`);
  }
}
