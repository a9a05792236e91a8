import { UserError } from "../task/errors.ts";
import { distinctWeights, subset, type Outcomes } from "../model/outcomes.ts";
import type { NoOptimum, OutOfTime, Solved, SolveSettings, TwoStageProblem } from "../model/problem.ts";
import { countdown } from "../solver/answer.ts";
import { outOfTime } from "./deadline.ts";

/** Removes a solver's rounding noise and the sign of zero, so that equal decisions have equal bytes. */
export function cleaned(value: number): number {
  const short = Number(value.toFixed(6));
  const noise = short === 0 ? 1e-13 : Math.min(1e-11, 1e-10 * Math.abs(value)) + 1e-13 * Math.abs(value);
  const tidy = Math.abs(value - short) <= noise ? short : Number(value.toPrecision(14));
  // In a large value even the last digits can decide whether a row holds.
  return (Math.abs(value - tidy) <= 1e-9 ? tidy : value) + 0;
}

const impossible = (reason: string, hint?: string): UserError => new UserError({ reason, hint, finding: "impossible" });

/** Looks for the smallest thing to blame: the first stage, or else one outcome. */
async function explain(
  problem: TwoStageProblem,
  outcomes: Outcomes,
  { status }: NoOptimum,
  { method, host, timeLimit = Infinity }: SolveSettings,
): Promise<UserError> {
  const deadline = performance.now() / 1000 + timeLimit;
  // Any decision at all clears an outcome, so the gap is as wide as can be.
  const alone = async (...weights: [number, number][]): Promise<string> => {
    const settings = { method, host, gap: 1e9, strictLimits: true, timeLimit: deadline - performance.now() / 1000 };
    return (await problem.solve(subset(outcomes, new Map(weights)), settings)).status;
  };
  if (status === "infeasible" && (await alone()) === status) {
    return impossible("The problem is infeasible: no decision meets the first-stage constraints");
  }

  const hint = status === "unbounded" ? "Look for a missing bound or a cost's wrong sign" : undefined;
  const weight = outcomes.probabilities.reduce((sum, probability) => sum + probability, 0);
  const overAll = `The problem is ${status} over its ${outcomes.ids.length} distinct outcomes`;
  for (const [row, id] of outcomes.ids.entries()) {
    const found = await alone([row, weight]);
    if (found === "out-of-time") return impossible(overAll, hint);
    if (found !== status) continue;
    const outcome = `outcome "${id}" (probability ${Number(outcomes.probabilities[row].toPrecision(3))})`;
    const cause = status === "infeasible" ? "no decision has a feasible second stage" : "the objective has no limit";
    return impossible(`The problem is ${status}: ${cause} in ${outcome}, even by itself`, hint);
  }
  const cause = status === "infeasible" ? ": each has a feasible decision, but no decision suits them all" : "";
  return impossible(overAll + cause, hint);
}

/** Says why a solve gave no decision. */
export async function failure(
  problem: TwoStageProblem,
  outcomes: Outcomes,
  result: NoOptimum | OutOfTime,
  settings: SolveSettings,
): Promise<UserError> {
  if (result.status !== "out-of-time") {
    return explain(problem, subset(outcomes, distinctWeights(outcomes)), result, settings);
  }
  return outOfTime(settings.timeLimit);
}

/**
 * The best decision over weighted outcomes, by the problem's own solver. Where there is none, the error says why.
 * `spent` seconds of the time limit are gone already.
 */
export async function solveProblem(
  problem: TwoStageProblem,
  outcomes: Outcomes,
  settings: SolveSettings,
  spent = 0,
): Promise<Solved> {
  const timeLimit = settings.timeLimit && Math.max(settings.timeLimit - spent, Math.min(settings.timeLimit, 0.1));
  const left = countdown(timeLimit);
  const result = await problem.solve(subset(outcomes, distinctWeights(outcomes)), { ...settings, timeLimit });
  if (result.status === "out-of-time") throw outOfTime(settings.timeLimit);
  if (!("values" in result))
    throw await failure(problem, outcomes, result, { ...settings, timeLimit: timeLimit && left() });
  const values = result.values.map(cleaned);
  return problem.check(values) ? result : { ...result, values };
}
