import type { Highs, HighsCallbackMap, Model, ModelStatusCode } from "highs";
import type { RunResult, RunSettings } from "../backend.ts";

const finite = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);

/** Runs once more from a cold start, with these options in place of the model's own. */
function runCold(highs: Highs, model: Model, options: Readonly<Record<string, string | number>>): ModelStatusCode {
  const own = Object.fromEntries(Object.keys(options).map((name) => [name, model.options.get(name)]));
  model.clearSolver();
  model.options.set(options);
  const code = runOnce(highs, model, undefined);
  model.options.set(own);
  return code;
}

/** Presolve is where HiGHS's rare wrong verdicts come from. */
const PLAIN = { presolve: "off" };
/** What a model that lives in the solver gets in turn after numerical trouble. */
const RETRIES = [PLAIN, { presolve: "on", simplex_scale_strategy: 2 }, { ...PLAIN, solver: "ipm" }] as const;

/** The status without an objective, where nothing can be unbounded. */
function runForFeasibility(highs: Highs, model: Model): ModelStatusCode {
  const { numCols } = model.getDimensions();
  const all = { kind: "range", from: 0, to: numCols - 1 } as const;
  const { cost } = model.getCols(all);
  model.changeColsCost(all, new Float64Array(numCols));
  const status = runCold(highs, model, PLAIN);
  model.changeColsCost(all, cost);
  return status;
}

/** HiGHS calls a model without columns empty, whatever its rows ask for. */
function solveEmpty(model: Model): RunResult {
  const { rowLower, rowUpper, offset } = model.getLp();
  const feasible = rowLower.every((lower, i) => lower <= 1e-7 && rowUpper[i] >= -1e-7);
  return feasible ? { status: "optimal", objective: offset, bound: offset } : { status: "infeasible" };
}

function runOnce(highs: Highs, model: Model, callbacks: HighsCallbackMap | undefined): ModelStatusCode {
  const { modelStatus: codes, solutionStatus } = highs.constants;
  try {
    const code = model.run(callbacks).modelStatus;
    // HiGHS doubts an optimum whose primal and dual objectives differ by 1e-7, as they must when large terms cancel.
    const feasible = (side: string): boolean => model.info.get(`${side}_solution_status`) === solutionStatus.feasible;
    return code === codes.unknown && feasible("primal") && feasible("dual") ? codes.optimal : code;
  } catch (thrown) {
    if (thrown instanceof highs.errors.HighsError) return codes.solveError;
    throw thrown;
  }
}

/** Solves a model, and turns HiGHS's many statuses into ones that can be relied on. */
export function runModel(highs: Highs, model: Model, integer: boolean, settings: RunSettings): RunResult {
  const { modelStatus: codes, callbackType, solutionStatus } = highs.constants;
  const { gap = 0, timeLimit = Infinity, progress } = settings;
  // The limit is on a clock that runs on from one solve to the next.
  if (timeLimit < Infinity) model.zeroAllClocks();
  model.options.set("time_limit", Math.min(Math.max(timeLimit, 0), Number.MAX_VALUE));
  if (integer) model.options.set("mip_rel_gap", gap);

  const callbacks: HighsCallbackMap | undefined = progress && {
    [callbackType.mipInterrupt]: ({ data }) => {
      progress({ objective: finite(data.mip_primal_bound), bound: finite(data.mip_dual_bound) });
    },
  };
  let code = runOnce(highs, model, callbacks);
  if (code === codes.empty) return solveEmpty(model);

  for (const options of integer ? [] : RETRIES) {
    if (code === codes.unknown || code === codes.iterationLimit || code <= codes.postsolveError)
      code = runCold(highs, model, options);
  }
  // Only the simplex method leaves a ray behind.
  if (code === codes.infeasible && !integer && model.options.get("presolve") !== "off") {
    code = runCold(highs, model, PLAIN);
  }

  if (code === codes.unboundedOrInfeasible || (code === codes.unbounded && integer)) {
    code = runForFeasibility(highs, model);
    if (code === codes.optimal) return { status: "unbounded" };
  }
  if (code === codes.infeasible) return { status: "infeasible" };
  if (code === codes.unbounded) return { status: "unbounded" };

  const limited = code === codes.timeLimit || code === codes.solutionLimit;
  if (code !== codes.optimal && !(limited && model.info.get("primal_solution_status") === solutionStatus.feasible)) {
    return { status: limited ? "out-of-time" : "failed" };
  }
  const objective = model.getObjectiveValue();
  if (!integer && !limited) return { status: "optimal", objective, bound: objective };

  const sign = model.getObjectiveSense();
  const proved = integer ? sign * Number(model.info.get("mip_dual_bound")) : -Infinity;
  const status = !limited ? "optimal" : code === codes.timeLimit ? "time-limit" : "stopped";
  return { status, objective, bound: sign * Math.min(proved, sign * objective) };
}
