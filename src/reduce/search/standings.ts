// Which decision each small model leads to, given all that the pools hold, and which model is ahead.
import { rank } from "../../model/ranking.ts";
import { minimised, type Minimised } from "../../model/results.ts";
import type { Priced, Proposer, Searcher, SmallModel, Solved, Tried } from "./parts.ts";
import type { Pool } from "./pool.ts";

export interface Attempt<M> {
  readonly number: number;
  readonly model: M;
  readonly asked: number;
  /** For each problem. It is empty if a solve or an evaluation failed. */
  readonly solved: readonly Solved[];
  /** The evaluations that had been spent when it ended. */
  readonly evaluations: number;
  /** The checks that it has been through as the leader, whatever came of them. */
  readonly checks: readonly string[];
}

/** What a small model leads to on one problem. */
export interface Result<P> {
  readonly own: P;
  readonly inSample: Minimised;
  /** The worst value of the decisions that a solver could give for it. */
  readonly worst: Minimised;
}

/** Its regret is the most that it can lose on any problem. */
export interface Standing<M, P> extends Attempt<M>, Tried<M> {
  readonly results: readonly Result<P>[];
}

/** A decision is tied with a small model's own if the model puts its objective at most this much higher. */
const TIE = 1e-6;

/**
 * A solve that proved its gap keeps its decision, and answers for every known one that is as good on the small model.
 * After any other, a known decision that does better there is nearer to the model's optimum, and so takes its place.
 */
function resultOf<P extends Priced>(solved: Solved, known: readonly P[], inSample: readonly Minimised[]): Result<P> {
  const { sense, objective } = solved.solution;
  const slack = TIE * Math.abs(inSample[0]);
  const least = inSample.reduce((best, value, k) => (value < inSample[best] ? k : best), 0);
  const own = solved.accuracy !== "proved" && inSample[least] < inSample[0] - slack ? least : 0;
  const tied = known.filter((_, k) => inSample[k] <= inSample[own] + slack);
  return {
    own: known[own],
    inSample: own === 0 ? minimised(sense, objective) : inSample[own],
    worst: Math.max(known[own].value, ...tied.map(({ value }) => value)),
  };
}

export async function standingOf<M extends SmallModel, P extends Priced>(
  task: Searcher,
  proposer: Proposer<M, P>,
  pools: readonly Pool<P>[],
  attempt: Attempt<M>,
): Promise<Standing<M, P>> {
  const results = await Promise.all(
    attempt.solved.map(async (solved, p) => {
      const own = pools[p].get(solved.solution.decision);
      if (!own) throw new Error("a small model's decision is not in the pool");
      const known = [own, ...pools[p].evaluated];
      return resultOf(solved, known, (await proposer.inSample?.(task, attempt.model, p, known)) ?? [0]);
    }),
  );
  const regrets = results.map(({ worst }, p) => pools[p].regretOf(worst));
  return { ...attempt, results, regret: regrets.length > 0 ? Math.max(...regrets) : Infinity };
}

/** The smallest model that is within the regret asked for, or else the best. */
export function leaderOf<S extends Standing<SmallModel, Priced>>(standings: readonly S[], within = -1): S | undefined {
  // A model with an infeasible rival is still better than none.
  const feasible = standings.filter(({ results }) => results.length > 0 && results.every(({ own }) => own.costs));
  const enough = feasible.filter(({ regret }) => regret <= within);
  const candidates = (enough.length > 0 ? enough : feasible).map((standing) => {
    const objective = 1 + Math.min(standing.regret, Number.MAX_VALUE);
    return { standing, size: standing.model.size, objective, bound: objective };
  });
  if (candidates.length === 0) return undefined;
  return rank("minimise", candidates, enough.length > 0 ? Infinity : 0).chosen.standing;
}
