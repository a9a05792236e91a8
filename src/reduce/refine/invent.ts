// Makes scenarios that were never observed. The outcomes that hurt the current decision most are merged into its
// scenarios, wherever the result hurts that decision and a better-hedged reference decision still copes with it.
import { openProblem } from "../../problems/open.ts";
import { signOf, type Costs } from "../../model/results.ts";
import { firstEqualRows, outcomeRow, outcomesKind, type Outcomes } from "../../model/outcomes.ts";
import { defineJob, type JobContext } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";
import type { ChosenSet } from "./fit.ts";

/** How many of the most damaging outcomes are tried, each with every scenario. */
const TRIED = 30;

/** How many scenarios of every ten may change in a round. */
const CHANGED = 4;

/** A rise in the reference's cost counts this much more than one in the current decision's. */
const REFERENCE_WEIGHT = 2;

/** What changing one variable must earn, as a share of the greatest damage. It leaves room for later merges. */
const CHANGE_PENALTY = 0.003;

/** A decision's recourse, with smaller better: on the observed rows, and on any outcome. Infinite if it has none. */
interface RecourseFunction {
  readonly observed: Float64Array;
  costs(outcomes: readonly Float64Array[]): Promise<number[]>;
}

interface Merge {
  readonly scenario: number;
  readonly row: number;
  readonly values: Float64Array;
  readonly gain: number;
}

/** Of two outcomes, takes each variable's value that is further from its mean: for failures, their union. */
export function merger(outcomes: Outcomes): (a: Float64Array, b: Float64Array) => Float64Array {
  const { variables, probabilities, values } = outcomes;
  const mean = variables.map((_, v) =>
    probabilities.reduce((sum, p, n) => sum + p * values[n * variables.length + v], 0),
  );
  return (a, b) => a.map((value, v) => (Math.abs(b[v] - mean[v]) > Math.abs(value - mean[v]) ? b[v] : value));
}

/** Every merge that helps, best first. */
async function findMerges(
  outcomes: Outcomes,
  scenarios: Outcomes,
  current: RecourseFunction,
  reference: RecourseFunction,
): Promise<Merge[]> {
  const damage = current.observed.map((cost, n) => cost - reference.observed[n]);
  const expected = new Float64Array(damage.length);
  firstEqualRows(outcomes).forEach((first, n) => (expected[first] += outcomes.probabilities[n] * damage[n]));
  const damaging = [...expected.keys()].filter((row) => expected[row] > 0);
  const rows = damaging.sort((a, b) => expected[b] - expected[a]).slice(0, TRIED);
  const changePenalty = CHANGE_PENALTY * rows.reduce((most, row) => Math.max(most, damage[row]), -Infinity);
  const leastCost = current.observed.reduce((a, b) => Math.min(a, b));
  const merge = merger(outcomes);

  const merges: Merge[] = [];
  for (const scenario of scenarios.ids.keys()) {
    const before = outcomeRow(scenarios, scenario);
    const merged = rows.map((row) => merge(before, outcomeRow(outcomes, row)));
    const [referenceBefore, ...referenceAfter] = await reference.costs([before, ...merged]);
    const candidates = rows.flatMap((row, k) => {
      const values = merged[k];
      const changes = values.filter((value, v) => value !== before[v]).length;
      const price = REFERENCE_WEIGHT * (referenceAfter[k] - referenceBefore) + changePenalty * (changes + 2);
      // A merge earns no more than the outcome costs by itself: the rest is a cost that was never observed.
      const most = current.observed[row] - leastCost;
      return Number.isFinite(price) && price < most ? [{ row, values, price, most }] : [];
    });
    const [currentBefore, ...currentAfter] = await current.costs([before, ...candidates.map(({ values }) => values)]);
    candidates.forEach(({ row, values, price, most }, k) => {
      const gain = Math.min(most, currentAfter[k] - currentBefore) - price;
      if (gain > 0) merges.push({ scenario, row, values, gain });
    });
  }
  return merges.sort((a, b) => b.gain - a.gain);
}

/** A merged scenario has no probability of its own, so all weigh the same. Its id lists what it is made of. */
function withMerges(outcomes: Outcomes, ref: Ref<Outcomes>, scenarios: Outcomes, merges: readonly Merge[]): Outcomes {
  const [ids, values] = [[...scenarios.ids], scenarios.values.slice()];
  const rows = Int32Array.from(ids, (_, s) => scenarios.source?.rows[s] ?? -1);
  const made: Merge[] = [];
  for (const merge of merges) {
    if (made.length >= (CHANGED * ids.length) / 10) break;
    if (made.some(({ scenario, row }) => scenario === merge.scenario || row === merge.row)) continue;
    made.push(merge);
    ids[merge.scenario] += `+${outcomes.ids[merge.row]}`;
    rows[merge.scenario] = -1;
    values.set(merge.values, merge.scenario * outcomes.variables.length);
  }
  const probabilities = new Float64Array(ids.length).fill(1 / ids.length);
  return { variables: outcomes.variables, ids, probabilities, values, source: { outcomes: ref, rows } };
}

async function withRecourse<T>(
  context: JobContext,
  ref: Ref<Costs>,
  gap: number | undefined,
  use: (recourse: RecourseFunction) => T | Promise<T>,
): Promise<T> {
  const costs = await context.load(ref);
  const decision = await context.load(costs.decision);
  const problem = openProblem(await context.load(decision.problem));
  const { variables } = await context.load(costs.outcomes);
  const sign = signOf(problem.sense);
  const session = await problem.recourse(decision.values, variables, gap ?? problem.defaultGap.evaluate, context);
  try {
    return await use({
      observed: costs.recourse.map((cost) => sign * cost),
      costs: async (outcomes) =>
        (await session.solve(outcomes)).map((result) => ("value" in result ? sign * result.value : Infinity)),
    });
  } finally {
    session.close();
  }
}

interface InventRequest {
  readonly outcomes: Ref<Outcomes>;
  readonly scenarios: Ref<Outcomes>;
  /** The costs of the decision that the scenarios led to. */
  readonly current: Ref<Costs>;
  readonly reference: Ref<Costs>;
  readonly gap?: number;
}

/** Gives null when no merge helps. */
export const inventJob = defineJob<InventRequest, ChosenSet | null>("refine/invent", async (request, context) => {
  const [outcomes, scenarios] = [await context.load(request.outcomes), await context.load(request.scenarios)];
  const merges = await withRecourse(context, request.current, request.gap, (current) =>
    withRecourse(context, request.reference, request.gap, (other) => findMerges(outcomes, scenarios, current, other)),
  );
  if (merges.length === 0) return null;
  const invented = withMerges(outcomes, request.outcomes, scenarios, merges);
  return { scenarios: await context.save(outcomesKind, invented), rows: [...(invented.source?.rows ?? [])] };
});
