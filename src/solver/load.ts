import { UserError } from "../task/errors.ts";
import { limits } from "../task/limits.ts";
import type { Backend, ModelSize, Solver } from "./backend.ts";
import { highsBackend } from "./highs/model.ts";

/** The first is the default. */
export const backends: readonly Backend[] = [highsBackend];

/** The solver's name and version, as keys and reports give them. */
export const solverName = ({ name, version } = backends[0]): string => `${name} ${version}`;

/** Refuses a model that cannot fit the solver's memory. */
export function requireRoom(size: ModelSize, hint?: string): void {
  const gigabytes = backends[0].gigabytes(size);
  if (gigabytes <= limits.solverGigabytes) return;
  const counts = `${size.columns.toLocaleString("en")} columns and ${size.rows.toLocaleString("en")} rows`;
  throw new UserError({
    reason: `A model of ${counts} needs over ${gigabytes.toFixed(1)} GB, and the solver has ${limits.solverGigabytes} GB`,
    hint,
  });
}

export async function loadSolver(backend = backends[0]): Promise<Solver> {
  const openModel = await backend.load();
  const open: Solver["open"] = (program, options = {}) => {
    const { columns, rows, matrix } = program;
    const size = { columns: columns.cost.length, rows: rows.lower.length, entries: matrix.values.length };
    requireRoom({ ...size, integer: columns.integer.includes(1) });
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
