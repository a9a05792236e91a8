// The L-shaped method (Van Slyke and Wets, 1969), from its starts to its verdict.
//
// 1. It begins at the given starts, or else at the best decision for the mean outcome (starts.ts).
// 2. Similar outcomes share a cut (plan.ts). Many groups take fewer rounds, but need a screened master (screening.ts).
// 3. The relaxation is solved in a trust region, and the same master problem without the box gives the bound
//    (trust-region.ts). Without integers this is the whole method.
// 4. The integer master problem proposes candidates, which get LP cuts first and integer cuts last (candidates.ts).
import { findingOf, UserError } from "../../task/errors.ts";
import { numericalTrouble } from "../../problems/linear/failure.ts";
import type { NoOptimum, OutOfTime, Solved } from "../../model/problem.ts";
import { ABSOLUTE_GAP, unscaled } from "../../solver/answer.ts";
import type { Job } from "../../task/job.ts";
import { Candidates } from "./candidates.ts";
import { deadlineOf, WATCH_MS } from "../deadline.ts";
import type { Coordinator, Subject } from "../method.ts";
import { pointOf } from "./parts.ts";
import { isProvable } from "./plan.ts";
import { Search, type Layout } from "./search.ts";
import { descend } from "./trust-region.ts";

export interface Decomposition {
  readonly subject: Subject;
  readonly layout: Layout;
  readonly starts: readonly Float64Array[];
  readonly gap: number;
  readonly timeLimit?: number;
  /** The search gives up after this many passes over the outcomes. */
  readonly mostRounds?: number;
}

/** With integers the relaxation only supplies first cuts and a bound, so it is not solved exactly. */
const RELAXATION_GAP = 0.01;

class Stopped extends Error {}

async function explore(search: Search, starts: readonly Float64Array[], opened: () => void): Promise<void> {
  const { first, integerRecourse } = search.layout.shape;
  const { lower, upper, integer } = first.columns;
  const candidates = new Candidates(search);
  const distinct = [...new Map(starts.map((point) => [point.join(), point])).values()];
  for (const point of distinct) await candidates.test(point);
  const ranked = distinct
    .map((point) => ({ point, value: candidates.estimate(point) }))
    .sort((a, b) => a.value - b.value || 0);
  for (const { point } of ranked) await candidates.settle(point);
  // No decision gets the same test twice, so its cuts must last.
  search.pool.pin();

  const start = ranked.at(0) ?? { point: pointOf(first, new Float64Array(lower.length), false), value: Infinity };
  const linear = !integerRecourse && !integer.includes(1);
  const least = await descend(search, start, linear ? search.gap : Math.max(search.gap, RELAXATION_GAP), opened);
  opened();
  if (linear && !search.unbounded) return;
  // The relaxation's best point often lies on a face, and the middle of the bounds may be infeasible.
  candidates.core = least.map((at, j) => (upper[j] - lower[j] === 1 ? 0.9 * at + 0.05 * (lower[j] + upper[j]) : at));
  await candidates.close();
}

function verdict(search: Search, stopped: "time" | "rounds" | undefined): Solved | NoOptimum | OutOfTime | undefined {
  const { best, layout } = search;
  if (!best) {
    if (search.bound === Infinity) return { status: "infeasible" };
    return stopped === "time" ? { status: "out-of-time" } : undefined;
  }
  if (search.unbounded) return { status: "unbounded" };
  // No master problem is infeasible beside a feasible decision, except by rounding.
  if (search.bound === Infinity) return undefined;
  const bound = Math.min(search.bound, best.value);
  const proved = search.over || best.value - bound <= ABSOLUTE_GAP;
  return {
    status: proved ? "optimal" : stopped === "time" ? "time-limit" : "feasible",
    values: best.point,
    ...unscaled({ objective: best.value, bound }, layout.shape.scale),
  };
}

export function noDecision({ shape }: Layout): UserError {
  if (isProvable(shape)) return numericalTrouble("the L-shaped method");
  return new UserError({
    reason:
      "The L-shaped method found no decision with a feasible second stage in every outcome. Its cuts cannot see " +
      "integer recourse unless the first stage is binary",
    hint: "Use `method: extensive`, give `method: l-shaped` a feasible decision in `needs`, or add a `soften` stage",
  });
}

/** `result` is absent when the search ended with neither a decision nor a proof that there is none. `trouble` is the numerical failure that ended it, if one did. */
export async function decompose(
  task: Coordinator,
  { subject, layout, starts, gap, timeLimit = Infinity, mostRounds = Infinity }: Decomposition,
): Promise<{ result?: Solved | NoOptimum | OutOfTime; rounds: number; trouble?: Error }> {
  const shown = (value: number | undefined): number | undefined =>
    value !== undefined && Number.isFinite(value) ? value / layout.shape.scale : undefined;
  let stopped: "time" | "rounds" | undefined;
  // Until there are a decision and a bound to return, the time limit is overrun as far as it may be.
  let open = false;
  const waiting = new Set<(reason: Stopped) => void>();
  const watch = (): void => {
    if (task.seconds() >= (open && search.best ? timeLimit : deadlineOf(timeLimit))) stopped ??= "time";
    if (search.rounds >= mostRounds) stopped ??= "rounds";
    if (stopped) for (const reject of waiting) reject(new Stopped());
  };
  const search = new Search(subject, layout, gap, {
    run: <Input, Output>(job: Job<Input, Output>, input: Input) =>
      new Promise<Output>((resolve, reject) => {
        waiting.add(reject);
        watch();
        if (stopped) return;
        task
          .run(job, input)
          .finally(() => waiting.delete(reject))
          .then(({ output }) => resolve(output), reject);
      }),
    changed() {
      const objective = search.best?.value;
      task.progress({ objective: shown(objective), bound: shown(Math.min(search.bound, objective ?? Infinity)) });
    },
  });

  let trouble: Error | undefined;
  const timer = setInterval(watch, WATCH_MS);
  try {
    await explore(search, starts, () => (open = true));
  } catch (thrown) {
    // What was proved before the solver lost its way still holds.
    if (thrown instanceof Error && findingOf(thrown) === "numerical") trouble = thrown;
    else if (!(thrown instanceof Stopped)) throw thrown;
  } finally {
    clearInterval(timer);
  }
  return { result: verdict(search, stopped), rounds: search.rounds, trouble };
}
