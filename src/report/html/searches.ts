// What the `reduce` stages behind a report know besides their sets: a better decision, and a bound.
import { decisionKind, type Costs } from "../../model/results.ts";
import { reductionKind } from "../../reduce/search/result.ts";
import type { TracedTask } from "../../task/inputs.ts";
import type { JobContext } from "../../task/job.ts";
import { outputsOf, type Lineage } from "./lineage.ts";

export interface Search {
  /** The hash of the problem that it reports on, which may be one of several. */
  readonly problem: string;
  readonly best: Costs;
  readonly bound: number | null;
}

export type Searches = ReadonlyMap<TracedTask, Search>;

export async function findSearches(reader: Pick<JobContext, "load">, lineage: Lineage): Promise<Searches> {
  const searches = new Map<TracedTask, Search>();
  for (const task of lineage) {
    for (const ref of outputsOf(task, reductionKind)) {
      const { bestCosts, bound } = await reader.load(ref);
      const { problem } = await reader.load(outputsOf(task, decisionKind)[0]);
      searches.set(task, { problem: problem.hash, best: await reader.load(bestCosts), bound });
    }
  }
  return searches;
}
