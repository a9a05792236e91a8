// Minimises an LP from given values of its first columns, by the boxstep method (Marsten, Hogan and Blankenship, 1975).
// Within a box those columns barely link the others, so the solver needs a fraction of its usual pivots.
import type { CheckedSettings, Solution } from "../answer.ts";
import type { Solver } from "../backend.ts";
import { withBounds, type LinearProgram } from "../program.ts";
import { workCountdown } from "../work.ts";
import { lpAttempts } from "./attempt.ts";
import { checkOptimum } from "./check.ts";
import { CheckedLp } from "./checked-lp.ts";

/** A column may first move by this share of its value and a tenth of the largest. A side that binds moves further out. */
const BOX = { share: 0.2, growth: 3, most: 2 };

/** The optimum, or the best point in the last box if the work runs out first. It is nothing if the boxes lead nowhere. */
export function solveNearStart(
  solver: Solver,
  program: LinearProgram,
  { start, workLimit }: CheckedSettings,
): Solution | undefined {
  const largest = start?.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (!start || !largest) return undefined;
  const left = workCountdown(workLimit);
  const radii = start.map((value) => BOX.share * (Math.abs(value) + largest / 10));
  const lp = new CheckedLp(solver, { presolve: true, ...lpAttempts(program)[0].options });
  try {
    for (let boxes = 0; boxes < BOX.most; boxes++) {
      const lower = program.columns.lower.map((bound, j) =>
        Math.max(bound, j < start.length ? start[j] - radii[j] : bound),
      );
      const upper = program.columns.upper.map((bound, j) =>
        Math.min(bound, j < start.length ? start[j] + radii[j] : bound),
      );
      const boxed = lp.solve(withBounds(program, lower, upper));
      const answer = "values" in boxed && boxed.duals && checkOptimum(program, boxed.values, boxed.duals);
      if (!answer || answer.status === "optimal" || left() <= 0) return answer || undefined;
      start.forEach((at, j) => (radii[j] *= Math.abs(answer.values[j] - at) > 0.99 * radii[j] ? BOX.growth : 1));
    }
    return undefined;
  } finally {
    lp.close();
  }
}
