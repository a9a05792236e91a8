// Checks what a program answered, whichever format it came in.
import { UserError } from "../../task/errors.ts";
import { suggest } from "../../task/suggest.ts";
import { relativeGap, signOf, type Sense } from "../../model/results.ts";
import type { NoOptimum, OutOfTime, Recourse, Solved, TwoStageProblem } from "../../model/problem.ts";
import type { Entry, Field, Format } from "./format.ts";

type Known = Pick<TwoStageProblem, "sense" | "variables" | "check" | "firstStageCost" | "opaque">;

/** How far, relatively, a solver's own tolerances may move a figure. */
const NOISE = 1e-6;

const near = (a: number, b: number): boolean => Math.abs(a - b) <= NOISE * Math.max(1, Math.abs(a));

function required(entry: Entry, field: Field): number {
  const value = entry.number(field);
  if (value === undefined) throw entry.error(`"${field}" is missing`);
  return value + 0;
}

function statusOf(entry: Entry, others: readonly string[] = []): string | undefined {
  const valid = ["optimal", "feasible", "infeasible", "unbounded", ...others];
  const status = entry.text("status")?.toLowerCase();
  if (status === undefined || valid.includes(status)) return status;
  throw entry.error(`"${status}" is not a status`, `Expected one of: ${valid.join(", ")}`);
}

/** Only a stated bound proves anything, whatever status the program claims. */
function proof(entry: Entry, value: number, sense: Sense, gap: number): Pick<Recourse, "bound" | "status"> {
  const sign = signOf(sense);
  const none = sign > 0 ? /^-inf(inity)?$/i : /^\+?inf(inity)?$/i;
  const stated = none.test(entry.text("bound") ?? "") ? undefined : entry.number("bound");
  if (stated === undefined) return { bound: -sign * Infinity, status: "feasible" };
  const crossed = sign * stated > sign * value;
  if (crossed && !near(value, stated)) {
    const reason = `the bound ${stated} is ${sign > 0 ? "above" : "below"} the value ${value} that it bounds`;
    throw entry.error(reason, `The problem is to ${sense}: is \`sense\` right?`);
  }
  const bound = crossed ? value : stated + 0;
  return { bound, status: relativeGap(value, bound) <= gap ? "optimal" : "feasible" };
}

/** The entries in the order of `keys`, each of which must have exactly one. */
function matched(entries: readonly Entry[], field: Field, keys: readonly string[]): Entry[] {
  const asked = new Set(keys);
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    const key = field === "id" ? String(required(entry, field)) : entry.text(field);
    if (key === undefined) throw entry.error(`"${field}" is missing`);
    if (!asked.has(key)) {
      throw entry.error(`the ${field} "${key}" is unknown`, field === "id" ? undefined : suggest(key, keys));
    }
    if (found.has(key)) throw entry.error(`the ${field} "${key}" is repeated`);
    found.set(key, entry);
  }
  return keys.map((key) => {
    const entry = found.get(key);
    if (entry) return entry;
    throw new UserError({ reason: `the ${field} "${key}" is missing (it gave ${found.size} of ${keys.length})` });
  });
}

export async function checkSolved(
  answer: Awaited<ReturnType<Format["solved"]>>,
  problem: Known,
  gap: number,
): Promise<Solved | NoOptimum | OutOfTime> {
  const { summary } = answer;
  const claimed = statusOf(summary, ["time-limit"]);
  if (claimed === "infeasible" || claimed === "unbounded") return { status: claimed };
  if (claimed === "time-limit" && summary.text("objective") === undefined) return { status: "out-of-time" };
  const objective = required(summary, "objective");
  const { bound, status } = proof(summary, objective, problem.sense, gap);
  const entries = matched(await answer.decision(), "variable", problem.variables);
  const values = Float64Array.from(entries, (entry) => required(entry, "value"));
  const violation = problem.check(values);
  if (violation) throw new UserError({ reason: `its decision breaks the first stage: ${violation.reason}` });
  return { values, objective, bound, status: claimed === "time-limit" ? claimed : status };
}

export function checkEvaluated(
  entries: readonly Entry[],
  problem: Known,
  { decision, count, gap }: { decision: Float64Array; count: number; gap: number },
): (Recourse | NoOptimum)[] {
  const ids = Array.from({ length: count }, (_, n) => String(n + 1));
  const known = problem.firstStageCost(decision);
  return matched(entries, "id", ids).map((entry) => {
    const claimed = statusOf(entry);
    if (claimed === "infeasible" || claimed === "unbounded") return { status: claimed };
    const value = required(entry, "recourse");
    const recourse = { value, ...proof(entry, value, problem.sense, gap) };
    if (problem.opaque) return { ...recourse, firstStage: required(entry, "first_stage") };
    const stated = entry.number("first_stage") ?? known;
    if (!near(known, stated))
      throw entry.error(`"first_stage" is ${stated}, but the problem in \`needs\` has ${known}`);
    return recourse;
  });
}
