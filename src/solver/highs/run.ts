import type { ModelSize, RunResult, RunSettings } from "../backend.ts";
import { FEASIBLE, STATUS, type HighsApi, type HighsInstance, type OptionValue } from "./api.ts";
import { runMetered } from "./metered.ts";

/** Presolve is where HiGHS's rare wrong verdicts come from. */
const PLAIN = { presolve: "off" };
/** What a model that lives in the solver gets in turn after numerical trouble. */
const RETRIES = [PLAIN, { presolve: "on", simplex_scale_strategy: 2 }, { ...PLAIN, solver: "ipm" }] as const;
/** Only HiGHS's own time limit reaches into its sub-MIPs, and that cannot wait for a point. So a second run does. */
const FIRST_POINT = { time_limit: Number.MAX_VALUE, mip_max_improving_sols: 1 };

/** The status without an objective, where nothing can be unbounded. */
function runForFeasibility(model: HighsApi, run: () => number): number {
  const { numCols } = model.getDimensions();
  const all = { kind: "range", from: 0, to: numCols - 1 } as const;
  const { cost } = model.getCols(all);
  model.changeColsCost(all, new Float64Array(numCols));
  const status = run();
  model.changeColsCost(all, cost);
  return status;
}

/** HiGHS calls a model without columns empty, whatever its rows ask for. */
function solveEmpty(model: HighsApi): RunResult {
  const { rowLower, rowUpper, offset } = model.getLp();
  const feasible = rowLower.every((lower, i) => lower <= 1e-7 && rowUpper[i] >= -1e-7);
  return feasible ? { status: "optimal", objective: offset, bound: offset } : { status: "infeasible" };
}

/** Solves a model, and turns HiGHS's many statuses into ones that can be relied on. */
export function runModel(highs: HighsInstance, size: ModelSize, settings: RunSettings): RunResult {
  const model = highs.api;
  const { integer } = size;
  const { gap = 0, timeLimit = Infinity } = settings;
  const isFeasible = (side: "primal" | "dual"): boolean => model.info.get(`${side}_solution_status`) === FEASIBLE;

  function run(limits: RunSettings): number {
    const code = runMetered(highs, size, limits);
    // HiGHS doubts an optimum whose primal and dual objectives differ by 1e-7, as they must when large terms cancel.
    return code === STATUS.unknown && isFeasible("primal") && isFeasible("dual") ? STATUS.optimal : code;
  }

  /** Runs once more from a cold start, with these options in place of the model's own. */
  function runCold(options: Readonly<Record<string, OptionValue>>, workLimit = settings.workLimit): number {
    const own = Object.fromEntries(Object.keys(options).map((name) => [name, model.options.get(name)]));
    model.clearSolver();
    model.options.set(options);
    const code = run({ workLimit, strictLimits: settings.strictLimits });
    model.options.set(own);
    return code;
  }

  // The limit is on a clock that runs on from one solve to the next.
  if (timeLimit < Infinity) model.zeroAllClocks();
  model.options.set({ time_limit: Math.min(Math.max(timeLimit, 0), Number.MAX_VALUE) });
  if (integer) model.options.set({ mip_rel_gap: gap });

  let code = run(settings);
  if (code === STATUS.empty) return solveEmpty(model);
  const late = code === STATUS.timeLimit;
  if (late && integer && !settings.strictLimits && !isFeasible("primal")) code = runCold(FIRST_POINT, 0);

  for (const options of integer ? [] : RETRIES) {
    if (code === STATUS.unknown || code === STATUS.iterationLimit || code <= STATUS.postsolveError)
      code = runCold(options);
  }
  // Only the simplex method leaves a ray behind.
  if (code === STATUS.infeasible && !integer && model.options.get("presolve") !== "off") code = runCold(PLAIN);

  if (code === STATUS.unboundedOrInfeasible || (code === STATUS.unbounded && integer)) {
    code = runForFeasibility(model, () => runCold(PLAIN));
    if (code === STATUS.optimal) return { status: "unbounded" };
  }
  if (code === STATUS.infeasible) return { status: "infeasible" };
  if (code === STATUS.unbounded) return { status: "unbounded" };

  const limited = code === STATUS.timeLimit || code === STATUS.solutionLimit || code === STATUS.interrupted;
  if (code !== STATUS.optimal && !(limited && isFeasible("primal"))) {
    return { status: limited ? "out-of-time" : "failed" };
  }
  const objective = model.getObjectiveValue();
  if (!integer && !limited) return { status: "optimal", objective, bound: objective };

  const sign = model.getObjectiveSense();
  const proved = integer ? sign * Number(model.info.get("mip_dual_bound")) : -Infinity;
  const status = !limited ? "optimal" : late || code === STATUS.timeLimit ? "time-limit" : "stopped";
  return { status, objective, bound: sign * Math.min(proved, sign * objective) };
}
