import type { RunResult, RunSettings } from "../backend.ts";
import { FEASIBLE, STATUS, type HighsApi, type HighsInstance } from "./api.ts";

const finite = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);

/** Runs once more from a cold start, with these options in place of the model's own. */
function runCold(highs: HighsInstance, options: Readonly<Record<string, string | number>>): number {
  const model = highs.api;
  const own = Object.fromEntries(Object.keys(options).map((name) => [name, model.options.get(name)]));
  model.clearSolver();
  model.options.set(options);
  const code = runOnce(highs);
  model.options.set(own);
  return code;
}

/** Presolve is where HiGHS's rare wrong verdicts come from. */
const PLAIN = { presolve: "off" };
/** What a model that lives in the solver gets in turn after numerical trouble. */
const RETRIES = [PLAIN, { presolve: "on", simplex_scale_strategy: 2 }, { ...PLAIN, solver: "ipm" }] as const;

/** The status without an objective, where nothing can be unbounded. */
function runForFeasibility(highs: HighsInstance): number {
  const model = highs.api;
  const { numCols } = model.getDimensions();
  const all = { kind: "range", from: 0, to: numCols - 1 } as const;
  const { cost } = model.getCols(all);
  model.changeColsCost(all, new Float64Array(numCols));
  const status = runCold(highs, PLAIN);
  model.changeColsCost(all, cost);
  return status;
}

/** HiGHS calls a model without columns empty, whatever its rows ask for. */
function solveEmpty(model: HighsApi): RunResult {
  const { rowLower, rowUpper, offset } = model.getLp();
  const feasible = rowLower.every((lower, i) => lower <= 1e-7 && rowUpper[i] >= -1e-7);
  return feasible ? { status: "optimal", objective: offset, bound: offset } : { status: "infeasible" };
}

function runOnce(highs: HighsInstance, progress?: RunSettings["progress"]): number {
  const code = highs.run(progress);
  // HiGHS doubts an optimum whose primal and dual objectives differ by 1e-7, as they must when large terms cancel.
  const feasible = (side: string): boolean => highs.api.info.get(`${side}_solution_status`) === FEASIBLE;
  return code === STATUS.unknown && feasible("primal") && feasible("dual") ? STATUS.optimal : code;
}

/** Solves a model, and turns HiGHS's many statuses into ones that can be relied on. */
export function runModel(highs: HighsInstance, integer: boolean, settings: RunSettings): RunResult {
  const model = highs.api;
  const { gap = 0, timeLimit = Infinity, progress } = settings;
  // The limit is on a clock that runs on from one solve to the next.
  if (timeLimit < Infinity) model.zeroAllClocks();
  model.options.set({ time_limit: Math.min(Math.max(timeLimit, 0), Number.MAX_VALUE) });
  if (integer) model.options.set({ mip_rel_gap: gap });

  let code = runOnce(
    highs,
    progress && ((state) => progress({ objective: finite(state.objective), bound: finite(state.bound) })),
  );
  if (code === STATUS.empty) return solveEmpty(model);

  for (const options of integer ? [] : RETRIES) {
    if (code === STATUS.unknown || code === STATUS.iterationLimit || code <= STATUS.postsolveError)
      code = runCold(highs, options);
  }
  // Only the simplex method leaves a ray behind.
  if (code === STATUS.infeasible && !integer && model.options.get("presolve") !== "off") {
    code = runCold(highs, PLAIN);
  }

  if (code === STATUS.unboundedOrInfeasible || (code === STATUS.unbounded && integer)) {
    code = runForFeasibility(highs);
    if (code === STATUS.optimal) return { status: "unbounded" };
  }
  if (code === STATUS.infeasible) return { status: "infeasible" };
  if (code === STATUS.unbounded) return { status: "unbounded" };

  const limited = code === STATUS.timeLimit || code === STATUS.solutionLimit;
  if (code !== STATUS.optimal && !(limited && model.info.get("primal_solution_status") === FEASIBLE)) {
    return { status: limited ? "out-of-time" : "failed" };
  }
  const objective = model.getObjectiveValue();
  if (!integer && !limited) return { status: "optimal", objective, bound: objective };

  const sign = model.getObjectiveSense();
  const proved = integer ? sign * Number(model.info.get("mip_dual_bound")) : -Infinity;
  const status = !limited ? "optimal" : code === STATUS.timeLimit ? "time-limit" : "stopped";
  return { status, objective, bound: sign * Math.min(proved, sign * objective) };
}
