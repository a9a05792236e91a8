// Minimises an LP, in one way after another until an answer passes the check.
import { countdown, type Answer, type CheckedSettings, type Solution } from "../answer.ts";
import { attemptAt, lpAttempts, type Attempt } from "./attempt.ts";
import { checkOptimum, checkPoint, provesInfeasible } from "./check.ts";
import type { Solver } from "../backend.ts";
import type { LinearProgram } from "../program.ts";
import { elastic, inUnitBox, recessionCone } from "./certificates.ts";
import { INFINITE_BOUND, scaled, scalingOf, withoutHugeBounds } from "./scale.ts";

/** What counts as rounding error in a proof once no attempt has given a closer one. */
const COARSE_NOISE = 1e-7;

/** `unproved` is what the solver said, where that passed no check. */
interface Search {
  readonly answer?: Answer;
  readonly unproved: ReadonlySet<string>;
}

/** Tries each attempt for an optimum that its duals prove, or a ray that proves infeasibility. */
function search(solver: Solver, program: LinearProgram, settings: CheckedSettings, unbounded?: () => boolean): Search {
  const left = countdown(settings.timeLimit);
  const unproved = new Set<string>();
  let best: Solution | undefined;
  const judge = (attempt: Attempt): Answer | undefined => {
    const raw = attemptAt(solver, program, attempt, { ...settings, timeLimit: left() });
    if (raw.status === "out-of-time") return { status: raw.status };
    if (raw.status === "infeasible" && raw.ray && provesInfeasible(program, raw.ray)) return { status: raw.status };
    if (raw.status === "unbounded" && !unproved.has(raw.status) && unbounded?.()) return { status: raw.status };
    unproved.add(raw.status);
    if (!("values" in raw)) return undefined;
    if (raw.status !== "optimal") {
      const point = checkPoint(program, raw.values);
      return point ? { status: "time-limit", ...point, bound: -Infinity } : { status: "out-of-time" };
    }
    const checked = checkOptimum(program, raw.values, raw.duals);
    if (checked?.status === "optimal") return checked;
    const coarse = checkOptimum(program, raw.values, raw.duals, COARSE_NOISE);
    if (coarse && best?.status !== "optimal" && (coarse.status === "optimal" || !best || coarse.bound > best.bound)) {
      best = coarse;
    }
    return undefined;
  };
  for (const attempt of lpAttempts(program)) {
    const answer = judge(attempt);
    if (answer) return { answer, unproved };
  }
  return { answer: best, unproved };
}

/** Whether the objective falls without end along some direction that the rows and bounds allow. */
export function hasDescentRay(solver: Solver, program: LinearProgram): boolean {
  const cone = recessionCone(scaled(program, scalingOf(program)));
  const { answer } = search(solver, inUnitBox(cone), {});
  if (answer?.status !== "optimal") return false;
  // Each row is judged by its own terms alone, or a tiny entry would pass for none. A long step sees to that.
  const far = answer.values.map((value) => (Math.abs(value) < 1e-11 ? 0 : 1e100 * value));
  const terms = far.reduce((sum, value, j) => sum + Math.abs(value * cone.columns.cost[j]), 0);
  return (checkPoint(cone, far)?.objective ?? 0) < -1e-8 * terms;
}

/** Settles feasibility by the least violation of the rows, which always exists. */
function feasibilityOf(solver: Solver, program: LinearProgram): "feasible" | "infeasible" | undefined {
  const scaling = scalingOf(program);
  for (const units of [scaled(program, scaling), program]) {
    const { answer } = search(solver, elastic(units), {});
    if (answer?.status !== "optimal") continue;
    if (answer.duals && provesInfeasible(units, answer.duals)) return "infeasible";
    if (checkPoint(units, answer.values)) return "feasible";
  }
  return undefined;
}

export function solveLp(solver: Solver, stated: LinearProgram, settings: CheckedSettings = {}): Answer {
  const program = withoutHugeBounds(stated, INFINITE_BOUND);
  const { columns, rows } = program;
  const crossed = ({ lower, upper }: LinearProgram["rows"]): boolean =>
    lower.some((bound, k) => bound > upper[k] + 1e-7 || bound === Infinity || upper[k] === -Infinity);
  if (crossed(columns) || crossed(rows)) return { status: "infeasible" };

  let feasibility: ReturnType<typeof feasibilityOf>;
  const isFeasible = (): boolean => (feasibility ??= feasibilityOf(solver, program)) === "feasible";
  const isUnbounded = (): boolean => hasDescentRay(solver, program) && isFeasible();
  const { answer, unproved } = search(solver, program, settings, isUnbounded);
  if (answer && answer.status !== "feasible") return answer;
  if (!unproved.has("unbounded") && isUnbounded()) return { status: "unbounded" };
  if (answer) return answer;
  // Rows that are missed by about the tolerance have no proof either way, and then a unanimous verdict stands.
  const unanimous = unproved.size === 1 && unproved.has("infeasible");
  return { status: unanimous || (!isFeasible() && feasibility === "infeasible") ? "infeasible" : "failed" };
}
