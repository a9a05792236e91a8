// A search in which the one small model, or the decision itself, is given. Only the best decision and the bound are sought.
import { solutionKind, toUserSense, type Decision } from "../../model/results.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { Steps } from "../sets/steps.ts";
import { answerOf, type Answer } from "../search/answer.ts";
import type { Judge, Priced, Proposer, Searcher, SmallModel, Solved } from "../search/parts.ts";
import { Search } from "../search/search.ts";

/** It knows no costs on its model and no rivals, so no decision from the pool can take the place of its own. */
export interface Given<M extends SmallModel, P extends Priced> extends Pick<Proposer<M, P>, "words" | "solve"> {
  readonly model: M;
}

export interface Grading {
  readonly steps: Steps;
  readonly outcomes: Ref<Outcomes>;
  readonly gap?: number;
  readonly timeLimit?: number;
}

/** A decision stands for a small model of which it is the only solution. */
export function givenDecision<P extends Priced>(
  { sense }: Judge<P>,
  decision: Ref<Decision>,
  outcomes: Ref<Outcomes>,
): Given<SmallModel, P> {
  const unknown = { objective: toUserSense(sense, Infinity), bound: toUserSense(sense, -Infinity) };
  const solution = { decision, outcomes, sense, ...unknown, status: "feasible" } as const;
  return {
    words: { model: "decision", parts: "outcomes", remedy: "" },
    model: { size: 1, method: "given", relaxes: false },
    solve: async (task): Promise<Solved> => ({
      ref: await task.save(solutionKind, solution),
      solution,
      accuracy: "proved",
      work: 0,
    }),
  };
}

export async function searchAround<M extends SmallModel, P extends Priced>(
  task: Searcher,
  judge: Judge<P>,
  { model, ...given }: Given<M, P>,
  { steps, outcomes, gap, timeLimit }: Grading,
): Promise<Answer<M, P>> {
  const sizes = { least: model.size, first: model.size, most: model.size };
  const goal = { sizes, whole: false, given: true, effort: 1, frugal: false, gap, timeLimit };
  const search = new Search([judge], { ...given, propose: () => Promise.resolve(model) }, goal);
  await search.run(task);
  if (!search.leader) {
    const decision = search.standings.at(0)?.solved.at(0)?.solution.decision;
    if (!decision) throw search.failures[0];
    const fault = search.pools[0].get(decision)?.fault;
    if (fault) throw new UserError({ reason: `The decision is infeasible: ${fault}`, finding: "impossible" });
    // A search takes an infeasible decision as a finding. An evaluation fails, and says where.
    await steps.evaluate(task, {
      label: "the decision",
      inputs: { problem: judge.problem, outcomes, decision },
      options: {},
    });
  }
  return answerOf(task, search);
}
