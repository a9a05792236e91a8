import { UserError } from "../../task/errors.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { thinTail } from "../../model/risk.ts";
import type { HoldOut } from "../../reduce/split.ts";
import { sampleMean } from "../../math/statistics.ts";
import type { JobContext } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import { type PairedDifference, pairedDifference, termsOf } from "./compare.ts";
import { type Context, type WithWarnings, unlessImpossible } from "./context.ts";
import { same } from "../trials.ts";

export interface HeldOut {
  readonly objective: number;
  readonly standardError: number | null;
  /** To the set that is best out-of-sample. Null if that one is infeasible on the hold-out. */
  readonly difference: PairedDifference | null;
}

/** How many held-out outcomes are in the data that a set was chosen from, by their ids and values. */
async function seenBy(task: JobContext, ref: Ref<Outcomes>, holdOut: HoldOut): Promise<number> {
  if (same(ref, holdOut.training)) return 0;
  const outcomes = await task.load(ref);
  if (outcomes.source) return seenBy(task, outcomes.source.outcomes, holdOut);
  const heldOut = await task.load(holdOut.heldOut);
  const rows = new Map(outcomes.ids.map((id, row) => [id, row]));
  return heldOut.ids.filter((id, held) => {
    const row = rows.get(id);
    return row !== undefined && outcomeRow(outcomes, row).join() === outcomeRow(heldOut, held).join();
  }).length;
}

/** Refuses sets that saw the held-out outcomes, and warns if only the choice of the best one did. */
export async function checkUnseen({ task, trials, data }: Context, holdOut: HoldOut): Promise<string[]> {
  for (const { solution } of trials) {
    const seen = solution ? await seenBy(task, solution.value.outcomes, holdOut) : 0;
    if (!solution || seen === 0) continue;
    throw new UserError({
      reason: `${task.origin(solution.value.outcomes)} was chosen from data that holds ${seen} of the held-out outcomes, so they cannot test it`,
      hint: "List the `split` stage after the problem in the `needs` of every stage that takes outcomes",
    });
  }
  if ((await seenBy(task, data, holdOut)) === 0) return [];
  return [
    "The decisions were evaluated on held-out outcomes, so the hold-out flatters the set that is best " +
      "out-of-sample. List the `split` stage in the `needs` of `evaluate`",
  ];
}

/** Each trial on the held-out outcomes. The reference is chosen beforehand, so that the hold-out does not pick it. */
export async function holdOutFigures(
  { task, steps, trials }: Context,
  { heldOut }: HoldOut,
  reference: number,
): Promise<WithWarnings<(HeldOut | null)[]>> {
  const { probabilities } = await task.load(heldOut);
  const results = await Promise.all(
    trials.map(({ costs }, s) =>
      unlessImpossible(steps.evaluate(`set ${s + 1} on the hold-out`, costs.value.decision, heldOut)),
    ),
  );
  const best = results[reference];
  return {
    value: results.map((costs) => {
      if ("refused" in costs) return null;
      return {
        objective: costs.objective,
        standardError: sampleMean(termsOf(costs, probabilities), probabilities).standardError,
        difference: "refused" in best ? null : pairedDifference(costs, best, probabilities, task.options.confidence),
      };
    }),
    warnings: [
      ...results.flatMap((costs) => ("refused" in costs ? [`There is no objective for ${costs.refused}`] : [])),
      ...thinTail(trials[0].costs.value.risk, probabilities, "held-out outcomes"),
    ],
  };
}
