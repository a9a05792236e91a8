// The one way to solve a whole program. Nothing comes out of it that has not passed the check.
import { unscaled, type Answer, type CheckedSettings } from "./answer.ts";
import { checkPoint } from "./checked/check.ts";
import type { Solver } from "./backend.ts";
import { costScale, minimising, rescaled, type LinearProgram } from "./program.ts";
import { isWellScaled, scaled, scalingOf, times, type Scaling } from "./checked/scale.ts";
import { solveNearStart } from "./checked/near-start.ts";
import { solveLp } from "./checked/solve-lp.ts";
import { solveMip } from "./checked/solve-mip.ts";

/** Minimises a program whose units are known to suit the check's tolerances. */
export function minimise(solver: Solver, program: LinearProgram, settings: CheckedSettings = {}): Answer {
  if (program.columns.integer.includes(1)) return solveMip(solver, program, settings);
  return solveNearStart(solver, program, settings) ?? solveLp(solver, program, { ...settings, start: undefined });
}

/** Solves a program as its user stated it, in either sense and in any units. */
export function solveProgram(solver: Solver, stated: LinearProgram, settings: CheckedSettings = {}): Answer {
  const original = minimising(stated);
  const inUnits = (program: LinearProgram, scaling?: Scaling): Answer => {
    const units = scaling?.columns;
    const scale = costScale(program);
    const back = (value: number): number => ((original === stated ? 1 : -1) * value) / scale + 0;
    const { progress: report } = settings;
    const progress: CheckedSettings["progress"] =
      report &&
      (({ objective, bound }) => report({ objective: objective && back(objective), bound: bound && back(bound) }));
    const start = settings.start?.map((value, j) => value / (units?.[j] ?? 1));
    const answer = minimise(solver, rescaled(program, scale), { ...settings, start, progress });
    if (!("values" in answer)) return answer;
    const values = units ? times(answer.values, units) : answer.values;
    if (units && !checkPoint(original, values)) return { status: "failed" };
    const duals = answer.duals?.map((dual, i) => back(dual * (scaling?.rows[i] ?? 1)));
    return { status: answer.status, ...unscaled(answer, original === stated ? scale : -scale), values, duals };
  };
  if (isWellScaled(original)) return inUnits(original);
  const scaling = scalingOf(original);
  const answer = inUnits(scaled(original, scaling), scaling);
  return answer.status === "failed" ? inUnits(original) : answer;
}
