// Proves a chronological model's optimum in rounds of ever more segments, without handing the whole of it to the solver.
import { relativeGap, toUserSense } from "../../model/results.ts";
import { numericalTrouble } from "../../problems/linear/failure.ts";
import { openProblem } from "../../problems/open.ts";
import { Cancelled, unlessCancelled } from "../../task/deadline.ts";
import { meteredJob, type Budget } from "../budget.ts";
import type { Found, SolveMethod, SolveRequest } from "../method.ts";
import { runRound } from "./round.ts";
import { bestOf, type Visits } from "./visit.ts";

const roundJob = meteredJob("segments/round", runRound, ({ cutShort }) => cutShort);

/** So many rounds run side by side, whatever the number of workers, and count in the order of their starts. */
const LANES = 2;

async function solve(budget: Budget, { subject: { problem }, gap }: SolveRequest): Promise<Found> {
  const { sense, variables } = openProblem(await budget.task.load(problem));
  const lanes = budget.task.until(Infinity);
  const running = [];
  let known: Visits = { visits: [], bound: -Infinity };
  for (let number = 0; ;) {
    // The first round runs alone, since all the others choose their segments by it.
    const wanted = known.visits.length === 0 ? 1 : budget.isLate && bestOf(known.visits)?.costs ? 0 : LANES;
    while (running.length < wanted) {
      running.push(unlessCancelled(lanes.run(roundJob, { problem, known, number: number++, gap })));
    }
    const round = (await running.shift())?.output;
    budget.work += round?.work ?? 0;
    const { visits = [], bound = -Infinity, isLast = false } = round?.result ?? {};
    known = { visits: [...known.visits, ...visits], bound: Math.max(known.bound, bound) };
    const best = bestOf(known.visits);
    if (!best?.costs) {
      if (!round) throw new Cancelled();
      if (isLast) throw numericalTrouble("the whole horizon");
      continue;
    }
    budget.secure();
    const least = Math.min(known.bound, best.penalised);
    const figures = { objective: toUserSense(sense, best.penalised), bound: toUserSense(sense, least) };
    budget.task.progress(figures);
    const isProved = relativeGap(best.penalised, least) <= gap;
    if (!round && !budget.isLate) throw new Cancelled();
    if (!isProved && !isLast && !budget.isSpent) continue;
    // Past a time limit, the other round is about to hand in what it has.
    if (!isProved && budget.isLate && running.length > 0) continue;
    lanes.cancel();
    const { values } = await budget.task.load(best.decision);
    const status = isProved ? "optimal" : budget.isLate ? "time-limit" : "feasible";
    return { status, values, ...figures, sense, variables, rounds: known.visits.length };
  }
}

export const segments: SolveMethod = {
  name: "segments",
  jobs: [roundJob],
  refusal: ({ traits }) =>
    traits?.chronological ? undefined : "Only a `chronological` problem can be solved by segments",
  suits: async () => true,
  solve,
};
