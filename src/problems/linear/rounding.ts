import type { Rounding } from "../../model/expected-value.ts";
import type { ProblemData } from "../../model/results.ts";
import { isLinear } from "./problem.ts";

/** A continuous second stage can serve half a customer. One in whole numbers cannot, and weather is never a half. */
export function roundingFor(problem: ProblemData): Rounding {
  if (!isLinear(problem)) return "zero-one";
  const whole = problem.model.columns.integer.some((flag, j) => flag === 1 && problem.firstStageColumns[j] === 0);
  return whole ? "zero-one" : "none";
}
