// The work behind a result.
import { distinct } from "../../math/groups.ts";
import type { TracedTask, Work } from "../../task/inputs.ts";
import { giversOf, withAncestors, type Lineage } from "./lineage.ts";

/** How much of one kind of work these tasks and their ancestors take. Equal ones count once, as they run once. */
export function effortOf(lineage: Lineage, tasks: Lineage, kind: Work): number {
  // A stage that evaluates as it goes has already evaluated its own decision, on its own outcomes.
  const repeats = (task: TracedTask): boolean =>
    task.results?.role === "evaluation" &&
    giversOf(lineage, task, "decision").some(
      ({ results, givers }) => results?.work?.evaluations && givers.outcomes?.[0] === task.givers.outcomes?.[0],
    );
  return distinct(
    withAncestors(lineage, tasks).filter((task) => !repeats(task)),
    ({ uses, outputs }) => `${uses} ${outputs.map(({ hash }) => hash).join()}`,
  ).reduce((sum, { results, metrics }) => {
    const amount = results?.work?.[kind] ?? 0;
    return sum + (typeof amount === "number" ? amount : Number(metrics[amount] ?? 0));
  }, 0);
}
