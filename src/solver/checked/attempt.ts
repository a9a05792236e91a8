// One run of the solver on a minimisation, in units and with options of the attempt's own. Nothing here is checked.
import { findingOf } from "../../task/errors.ts";
import type { CheckedSettings } from "../answer.ts";
import type { Solver, SolverOptions } from "../backend.ts";
import { costScale, rescaled, type LinearProgram } from "../program.ts";
import { scaled, scalingOf, shrunk, times, withoutHugeBounds } from "./scale.ts";

export interface Attempt {
  readonly options?: SolverOptions;
  /** Rows and columns are scaled. */
  readonly scale?: boolean;
  /** Costs are scaled down until none is above this. */
  readonly mostCost?: number;
  /** Huge bounds are left out, which gives a relaxation, or else made small by a large unit of quantity. */
  readonly huge?: "drop" | "shrink";
}

const TIGHT = 1e-9;

/** Each attempt starts cold. These are in the order in which to try them, and the last is by interior point. */
const LP_ATTEMPTS: readonly Attempt[] = [
  { huge: "drop" },
  { options: { presolve: false, tolerance: TIGHT } },
  { options: { presolve: true, tolerance: TIGHT }, scale: true, mostCost: 2 ** 30, huge: "drop" },
  { options: { presolve: false, tolerance: TIGHT }, scale: true, mostCost: 2 ** 30 },
  { options: { presolve: true }, scale: true, mostCost: 2 ** 10 },
  { options: { presolve: false, tolerance: TIGHT }, scale: true, mostCost: 2 ** 10, huge: "shrink" },
  { options: { presolve: false }, scale: true, mostCost: 1, huge: "drop" },
  { options: { presolve: true, tolerance: TIGHT / 10 }, mostCost: 2 ** 10 },
  { options: { presolve: false, interiorPoint: true }, scale: true, mostCost: 2 ** 10 },
];

/** Extensive forms of this many rows take half the time with cheap pivots. Other sizes keep the solver's defaults. */
const CHEAP_PIVOT_ROWS = { least: 1_000, most: 30_000 };

export function lpAttempts({ rows: { lower } }: LinearProgram): readonly Attempt[] {
  const suits = lower.length >= CHEAP_PIVOT_ROWS.least && lower.length <= CHEAP_PIVOT_ROWS.most;
  return suits ? [{ options: { cheapPivots: true }, huge: "drop" }, ...LP_ATTEMPTS] : LP_ATTEMPTS;
}

/** No duals prove a MIP's bound, so none of these shows the solver a huge bound. The first suits ordinary numbers only. */
export const MIP_ATTEMPTS: readonly Attempt[] = [
  { huge: "drop" },
  { options: { presolve: true, tolerance: TIGHT }, scale: true, mostCost: 2 ** 30, huge: "drop" },
  { options: { presolve: false, tolerance: TIGHT }, scale: true, mostCost: 2 ** 30, huge: "drop" },
  { options: { presolve: false }, scale: true, mostCost: 2 ** 20, huge: "shrink" },
  { options: { presolve: true }, scale: true, mostCost: 2 ** 20, huge: "shrink" },
  { options: { presolve: false, tolerance: TIGHT }, scale: true, mostCost: 2 ** 10, huge: "shrink" },
];

export type Claim =
  | {
      readonly status: "optimal" | "time-limit" | "stopped";
      readonly objective: number;
      readonly bound: number;
      readonly values: Float64Array;
      readonly duals: Float64Array;
    }
  | { readonly status: "infeasible" | "unbounded" | "out-of-time" | "failed"; readonly ray?: Float64Array };

/** The factor that brings costs into range: up if some are tiny, and down if some are above `limit`. */
function objectiveFactor(program: LinearProgram, limit = Infinity): number {
  const most = program.columns.cost.reduce((largest, cost) => Math.max(largest, Math.abs(cost)), 0);
  return most > limit ? limit / 2 ** Math.ceil(Math.log2(most)) : costScale(program);
}

/** What the solver claims, in the program's own units. */
export function attemptAt(solver: Solver, program: LinearProgram, attempt: Attempt, settings: CheckedSettings): Claim {
  const natural = attempt.scale ? scalingOf(program) : undefined;
  const scaling = natural && attempt.huge === "shrink" ? shrunk(program, natural) : natural;
  const inUnits = scaling ? scaled(program, scaling) : program;
  const factor = objectiveFactor(inUnits, attempt.mostCost);
  const given = rescaled(attempt.huge === "drop" ? withoutHugeBounds(inUnits) : inUnits, factor);
  const isLp = !program.columns.integer.includes(1);
  const ofRows = (values: Float64Array): Float64Array => (scaling ? times(values, scaling.rows) : values);
  const { start, progress: report } = settings;
  const progress: CheckedSettings["progress"] =
    report &&
    (({ objective, bound }) => report({ objective: objective && objective / factor, bound: bound && bound / factor }));
  try {
    return solver.with(
      given,
      (model): Claim => {
        if (start) model.setStart(scaling ? start.map((value, j) => value / scaling.columns[j]) : start);
        const result = model.run({ ...settings, progress });
        if (!("objective" in result)) {
          const ray = result.status === "infeasible" && isLp ? model.ray() : undefined;
          return { status: result.status, ray: ray && ofRows(ray) };
        }
        const { values, duals } = model.point();
        return {
          status: result.status,
          objective: result.objective / factor,
          bound: result.bound / factor,
          values: scaling ? times(values, scaling.columns) : values,
          duals: ofRows(duals).map((dual) => dual / factor),
        };
      },
      { ...settings.options, ...attempt.options },
    );
  } catch (thrown) {
    if (findingOf(thrown) === "numerical") return { status: "failed" };
    throw thrown;
  }
}
