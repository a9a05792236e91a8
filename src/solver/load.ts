import { UserError } from "../task/errors.ts";
import type { Backend, ModelSize, Solver } from "./backend.ts";
import { nativeBackend } from "./native/backend.ts";
import { wasmBackend } from "./wasm/backend.ts";

/** What `--solver` takes. The first is the default. */
export const solverChoices = ["wasm", "native"] as const;
export type SolverChoice = (typeof solverChoices)[number];

/** Throws a `UserError` if the back end is not installed. */
export function findBackend(choice: SolverChoice = "wasm"): Backend {
  if (choice === "wasm") return wasmBackend;
  if (choice === "native") return nativeBackend();
  throw new UserError({ reason: `The solver must be "wasm" or "native", not ${JSON.stringify(choice)}` });
}

let current = (): Backend => wasmBackend;

/** The solver's name and version, as keys give them. */
export const solverName = ({ name, version } = current()): string => `${name} ${version}`;

/**
 * Sets the back end of this thread, which must be a worker: runs with different solvers share the main thread. The
 * library is loaded on first use, and refused if it is no longer the solver that the run's keys name.
 */
export function useNativeLibrary(library: string, keyedName: string): void {
  current = () => {
    const backend = nativeBackend(library);
    if (solverName(backend) !== keyedName) {
      const reason = `this was ${keyedName} when fewcast started, and has become ${solverName(backend)}`;
      throw new UserError({ place: { file: library }, reason, hint: "Start fewcast again" });
    }
    current = () => backend;
    return backend;
  };
}

/** By how much to multiply a size that was chosen to fit WebAssembly's heap. Call it in a job. */
export const roomFactor = (): number => current().room.planned / wasmBackend.room.planned;

/** Refuses a model that cannot fit the solver's memory. Call it in a job, since only workers know the back end. */
export function requireRoom(size: ModelSize, hint?: string, backend = current()): void {
  const [gigabytes, { room }] = [backend.gigabytes(size), backend];
  if (gigabytes <= room.gigabytes) return;
  const counts = `${size.columns.toLocaleString("en")} columns and ${size.rows.toLocaleString("en")} rows`;
  throw new UserError({
    reason: `A model of ${counts} needs over ${gigabytes.toFixed(1)} GB, and the solver has ${room.gigabytes} GB`,
    hint: [hint ?? [], room.hint ?? []].flat().join(". "),
  });
}

export async function loadSolver(backend = current()): Promise<Solver> {
  const openModel = await backend.load();
  const open: Solver["open"] = (program, options = {}) => {
    const { columns, rows, matrix } = program;
    const size = { columns: columns.cost.length, rows: rows.lower.length, entries: matrix.values.length };
    requireRoom({ ...size, integer: columns.integer.includes(1) }, undefined, backend);
    return openModel(program, options);
  };
  return {
    open,
    with(program, use, options) {
      const model = open(program, options);
      try {
        return use(model);
      } finally {
        model.close();
      }
    },
  };
}
