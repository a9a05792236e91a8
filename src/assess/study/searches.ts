// What a task that gives a whole answer knows besides its own decision: a better one, and a bound.
import type { Costs } from "../../model/results.ts";
import { reductionKind, type Reduction } from "../../reduce/search/result.ts";
import type { TracedTask } from "../../task/inputs.ts";
import type { Reader } from "../trials.ts";
import { outputsOf, type Lineage } from "./lineage.ts";

export interface Search extends Pick<Reduction, "bound" | "sets" | "small"> {
  /** The hash of the problem that it reports on, which may be one of several. */
  readonly problem: string;
  /** How many problems its set was fitted to. */
  readonly problems: number;
  readonly best: Costs;
}

export type Searches = ReadonlyMap<TracedTask, Search>;

export async function findSearches(reader: Reader, tasks: Lineage): Promise<Searches> {
  const searches = new Map<TracedTask, Search>();
  for (const task of tasks) {
    for (const ref of outputsOf(task, reductionKind)) {
      const { bestCosts, bound, sets, small } = await reader.load(ref);
      const best = await reader.load(bestCosts);
      const problem = (await reader.load(best.decision)).problem.hash;
      const problems = task.givers.problems?.length ?? 1;
      searches.set(task, { problem, problems, best, bound, sets, small });
    }
  }
  return searches;
}
