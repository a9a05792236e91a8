import { UserError } from "../task/errors.ts";
import { distinctWeights, subset, type Outcomes } from "../model/outcomes.ts";
import type { NoOptimum, Solved, SolveSettings, TwoStageProblem } from "../model/problem.ts";
import { countdown } from "../solver/answer.ts";

/** The seconds that a solver gets even when the deadline has passed. */
export const LEAST_TIME = 0.1;

/** Removes a solver's rounding noise and the sign of zero, so that equal decisions have equal bytes. */
export function cleaned(value: number): number {
  const short = Number(value.toFixed(6));
  const noise = short === 0 ? 1e-13 : Math.min(1e-11, 1e-10 * Math.abs(value)) + 1e-13 * Math.abs(value);
  const tidy = Math.abs(value - short) <= noise ? short : Number(value.toPrecision(14));
  // In a large value even the last digits can decide whether a row holds.
  return (Math.abs(value - tidy) <= 1e-9 ? tidy : value) + 0;
}

/** An LP has no decision until it is solved, and a user's program keeps its own time. */
export class OutOfTime extends UserError {
  constructor(timeLimit: number | undefined) {
    super({
      reason: `No decision was found within the time limit${timeLimit ? ` of ${timeLimit} s` : ""}`,
      hint: "Raise `time-limit`, or solve over fewer outcomes",
    });
  }
}

const impossible = (reason: string, hint?: string): UserError => new UserError({ reason, hint, finding: "impossible" });

/** Looks for the smallest thing to blame: the first stage, or else one outcome. */
export async function explain(
  problem: TwoStageProblem,
  all: Outcomes,
  { status }: NoOptimum,
  { method, host, workLimit, timeLimit }: SolveSettings,
): Promise<UserError> {
  const left = countdown(timeLimit);
  const outcomes = subset(all, distinctWeights(all));
  // Any decision at all clears an outcome, so the gap is as wide as can be.
  const alone = async (...weights: [number, number][]): Promise<string> => {
    const settings = { method, host, gap: 1e9, strictLimits: true, timeLimit: left(), workLimit };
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

/** The best decision over weighted outcomes, by the problem's own solver. Where there is none, the error says why. It gives nothing if the time ran out first. */
export async function solveProblem(
  problem: TwoStageProblem,
  outcomes: Outcomes,
  settings: SolveSettings,
): Promise<Solved | undefined> {
  const left = countdown(settings.timeLimit);
  const result = await problem.solve(subset(outcomes, distinctWeights(outcomes)), settings);
  if (result.status === "out-of-time") return undefined;
  if (!("values" in result)) throw await explain(problem, outcomes, result, { ...settings, timeLimit: left() });
  const values = result.values.map(cleaned);
  return problem.check(values) ? result : { ...result, values };
}
