// One run of HiGHS, counted as work and held to a limit on it.
import type { ModelSize, RunSettings } from "../backend.ts";
import { addWork } from "../work.ts";
import type { HighsInstance, MipState } from "./api.ts";

/** The most work by which a MIP passes its limit to finish its root node, and to find its first feasible point. */
export const PATIENCE = { root: 60, point: 600 };

/** An interior-point iteration takes this much, times a power of the size. */
const INTERIOR_STEP = 6e-8;

const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);

/** Fitted to the benchmarks. Pivots on a larger model touch a smaller share of it. */
function workOf({ columns, rows, entries, integer }: ModelSize, iterations: number, nodes: number): number {
  const size = columns + rows + entries;
  if (!integer) return 2e-4 + 3e-7 * size + iterations * 4.5e-7 * Math.sqrt(size);
  return 5e-3 + 2e-5 * size + (iterations + 5 * nodes) * (3e-5 + 2e-6 * Math.sqrt(size));
}

/** Gives HiGHS's status. */
export function runMetered(highs: HighsInstance, size: ModelSize, settings: RunSettings): number {
  const { workLimit = Infinity, strictLimits, progress } = settings;
  let nodes = 0;
  const stops = (state: MipState): boolean => {
    const objective = finite(state.objective);
    progress?.({ objective, bound: finite(state.bound) });
    nodes = state.nodes;
    const patience = objective === undefined ? PATIENCE.point : nodes === 0 ? PATIENCE.root : 0;
    return workOf(size, state.iterations, nodes) >= workLimit + (strictLimits ? 0 : patience);
  };
  const code = highs.run(size.integer ? stops : undefined);
  const count = (method: string): number => Math.max(Number(highs.api.info.get(`${method}_iteration_count`)), 0);
  const interior = size.integer ? 0 : count("ipm") * INTERIOR_STEP * (size.columns + size.rows + size.entries) ** 1.25;
  addWork(workOf(size, count("simplex"), nodes) + interior);
  return code;
}
