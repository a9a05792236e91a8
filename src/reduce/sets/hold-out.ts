// Judges a set's decision against the best decision, on outcomes that the search never saw.
import { sampleMean, total } from "../../math/statistics.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { toUserSense, type Decision, type ProblemData, type Sense, type Totals } from "../../model/results.ts";
import { riskTerms, thinTail, type Risk } from "../../model/risk.ts";
import { UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { Metrics } from "../../task/task.ts";
import type { HoldOut } from "../split.ts";
import type { Searcher } from "../search/parts.ts";
import { totalsOf } from "./steps.ts";

/** What a search found for one problem. */
export interface Finalists {
  readonly problem: Ref<ProblemData>;
  readonly sense: Sense;
  readonly risk?: Risk;
  readonly own: Ref<Decision>;
  readonly best: Ref<Decision>;
}

interface Judgement {
  readonly metrics: Metrics;
  readonly warnings: readonly string[];
}

/** An outcome is a held-out one if it has both its id and its values, since other data may number its rows alike. */
export async function requireUnseen(task: Searcher, given: Ref<Outcomes>, holdOut: Ref<HoldOut>): Promise<void> {
  const { training, heldOut } = await task.load(holdOut);
  if (given.hash === training.hash) return;
  const [outcomes, unseen] = await Promise.all([task.load(given), task.load(heldOut)]);
  const rowOf = new Map(unseen.ids.map((id, row) => [id, row]));
  const seen = outcomes.ids.find((id, row) => {
    const [other, values] = [rowOf.get(id), outcomeRow(outcomes, row)];
    return other !== undefined && outcomeRow(unseen, other).every((value, v) => Object.is(value, values[v]));
  });
  if (seen === undefined) return;
  throw new UserError({
    reason: `The outcomes from ${task.origin(given)} include "${seen}", which ${task.origin(holdOut)} holds out`,
    hint: "Put the `split` stage last in `needs`, so that this stage gets only the training outcomes",
  });
}

/** A decision's objective and each outcome's term in it, or else where it has none. */
function summary({ ids, probabilities }: Outcomes, totals: Totals, name: string, risk?: Risk) {
  const possible = [...ids.keys()].filter((row) => probabilities[row] > 0);
  const probabilityOf = (rows: readonly number[]): number =>
    total(Float64Array.from(rows, (row) => probabilities[row]));
  const rowsAt = (cost: number): number[] => possible.filter((row) => totals[row] === cost);
  const warnings = [Infinity, -Infinity].flatMap((cost) => {
    const rows = rowsAt(cost);
    if (rows.length === 0) return [];
    const first = rows.slice(0, 5).map((row) => `"${ids[row]}"`);
    const listed = `${first.join(", ")}${rows.length > first.length ? ` and ${rows.length - first.length} more` : ""}`;
    const where = `${rows.length} of ${ids.length} held-out outcomes, with probability ${Number(probabilityOf(rows).toPrecision(3))}`;
    return [`${name} is ${cost > 0 ? "infeasible" : "unbounded"} in ${where}: ${listed}`];
  });
  const costs = riskTerms(risk, totals, probabilities).map((cost, row) => (probabilities[row] > 0 ? cost : 0));
  const mean = warnings.length > 0 ? null : sampleMean(costs, probabilities).mean;
  return { costs, mean, warnings, infeasible: probabilityOf(rowsAt(Infinity)) };
}

async function judge(task: Searcher, outcomes: Ref<Outcomes>, finalists: Finalists, suffix: string) {
  const { problem, sense, risk } = finalists;
  const unseen = await task.load(outcomes);
  const priced = (decision: Ref<Decision>): Promise<Totals> =>
    totalsOf(task, { label: "the hold-out", inputs: { problem, outcomes, decision }, options: {} });
  const same = finalists.own.hash === finalists.best.hash;
  const totals = await Promise.all((same ? [finalists.own] : [finalists.own, finalists.best]).map(priced));
  const own = summary(unseen, totals[0], `The set's decision${suffix}`, risk);
  const best = same ? { ...own, warnings: [] } : summary(unseen, totals[1], `The best decision${suffix}`, risk);
  const differences = own.costs.map((cost, row) => cost - best.costs[row]);
  const paired = own.mean === null || best.mean === null ? undefined : sampleMean(differences, unseen.probabilities);
  const relative = (amount: number | null = null): number | null =>
    amount === 0 ? 0 : amount !== null && best.mean ? amount / Math.abs(best.mean) : null;
  const regret = relative(paired?.mean);
  return {
    infeasible: own.infeasible,
    regret,
    warnings: [...own.warnings, ...best.warnings, ...thinTail(risk, unseen.probabilities, "held-out outcomes")],
    metrics: {
      "hold-out-objective": own.mean === null ? null : toUserSense(sense, own.mean),
      "hold-out-best": best.mean === null ? null : toUserSense(sense, best.mean),
      "hold-out-regret": regret,
      "hold-out-regret-error": relative(paired?.standardError),
      "hold-out-infeasible": own.infeasible,
    },
  };
}

/** The metrics are those of the worst problem: the most often infeasible, then one with no regret to give. */
export async function judgeOnHoldOut(
  task: Searcher,
  holdOut: Ref<HoldOut>,
  finalists: readonly Finalists[],
): Promise<Judgement> {
  const { heldOut } = await task.load(holdOut);
  const judged = await Promise.all(
    finalists.map((each, p) => judge(task, heldOut, each, finalists.length > 1 ? ` for problem ${p + 1}` : "")),
  );
  const worst = judged.reduce((a, b) =>
    (b.infeasible - a.infeasible || (b.regret ?? Infinity) - (a.regret ?? Infinity)) > 0 ? b : a,
  );
  return { metrics: worst.metrics, warnings: [...new Set(judged.flatMap(({ warnings }) => warnings))] };
}
