// What the `reduce` stages behind a report know besides their sets: a better decision, and a bound.
import { decisionKind, type Costs } from "../../model/results.ts";
import { reductionKind, type Reduction } from "../../reduce/search/result.ts";
import type { TracedTask } from "../../task/inputs.ts";
import type { JobContext } from "../../task/job.ts";
import { giversOf, outputsOf, type Lineage } from "./lineage.ts";

export interface Search {
  /** The hash of the problem that it reports on, which may be one of several. */
  readonly problem: string;
  readonly best: Costs;
  /** Whether that is the decision of its own set. */
  readonly foundBest: boolean;
  readonly bound: number | null;
  readonly sets: Reduction["sets"];
  /** How many problems the set was fitted to. */
  readonly problems: number;
}

export type Searches = ReadonlyMap<TracedTask, Search>;

export async function findSearches(reader: Pick<JobContext, "load">, lineage: Lineage): Promise<Searches> {
  const searches = new Map<TracedTask, Search>();
  for (const task of lineage) {
    for (const ref of outputsOf(task, reductionKind)) {
      const { costs, bestCosts, bound, sets } = await reader.load(ref);
      const { problem } = await reader.load(outputsOf(task, decisionKind)[0]);
      searches.set(task, {
        problem: problem.hash,
        best: await reader.load(bestCosts),
        foundBest: costs.hash === bestCosts.hash,
        bound,
        sets,
        problems: giversOf(lineage, task, "problems").length,
      });
    }
  }
  return searches;
}
