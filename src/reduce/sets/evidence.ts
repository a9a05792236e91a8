import { total } from "../../math/statistics.ts";
import type { Totals } from "../../model/results.ts";
import { measured, type Risk } from "../../model/risk.ts";
import type { JobContext } from "../../task/job.ts";
import type { Ref } from "../../task/ref.ts";

/** For each problem, its measure and its decisions. `count` says how many sets have led to one. */
export type StoredPools = readonly {
  readonly risk?: Risk;
  /** The best comes first. */
  readonly members: readonly { readonly totals: Ref<Totals>; readonly count: number }[];
}[];

/** What the pools say of the candidates. */
export interface Evidence {
  /** For each decision that is worse than its problem's best: by how much in each outcome and in the objective, and the factor that makes an error in that comparable. */
  readonly losers: readonly { readonly excess: Float64Array; readonly loss: number; readonly scale: number }[];
  readonly infeasible: readonly ReadonlySet<number>[];
  /** The costs of the best few decisions in the observed outcomes. */
  readonly leaders: readonly Float64Array[];
  /** Invented outcomes in which a feasible decision is infeasible, and which so ask for more than the data does. */
  readonly barred: ReadonlySet<number>;
}

const LEADERS = 12;
/** A decision's loss counts as at least this share of the median, or one that almost ties would drown the others. */
const LEAST_LOSS = 0.05;

export async function evidenceOf(
  pools: StoredPools,
  probabilities: Float64Array,
  context: JobContext,
): Promise<Evidence> {
  const mass = total(probabilities);
  const shares = probabilities.map((probability) => probability / mass);
  const losers: Evidence["losers"][number][] = [];
  const infeasible: Set<number>[] = [];
  const leaders: Float64Array[] = [];
  const barred = new Set<number>();
  for (const { risk, members } of pools) {
    const feasible: { totals: Totals; value: number; count: number }[] = [];
    for (const { totals: ref, count } of members) {
      const totals = await context.load(ref);
      const rows = [...totals.keys()].filter((row) => totals[row] === Infinity);
      if (rows.some((row) => shares[row] > 0)) infeasible.push(new Set(rows));
      else {
        for (const row of rows) barred.add(row);
        const finite = totals.map((cost) => (cost < Infinity ? cost : 0));
        feasible.push({ totals: finite, value: measured(risk, finite.subarray(0, shares.length), shares), count });
      }
    }
    const [best, ...rest] = feasible;
    rest.sort((a, b) => a.value - b.value);
    leaders.push(
      ...[...feasible.slice(0, 1), ...rest].slice(0, Math.ceil(LEADERS / pools.length)).map(({ totals }) => totals),
    );
    const worse = rest.filter(({ value }) => value - best.value > 1e-7 * Math.abs(best.value));
    const median = worse.length > 0 ? worse[worse.length >> 1].value - best.value : 0;
    for (const { totals, value, count } of worse) {
      const loss = value - best.value;
      // Above the median an error counts as a share of the loss, or the worst decisions would drown the others too.
      const unit = Math.max(loss, LEAST_LOSS * median) * Math.max(loss, median);
      const scale = Math.sqrt(count / (unit * worse.length * pools.length));
      losers.push({ excess: totals.map((cost, row) => cost - best.totals[row]), loss, scale });
    }
  }
  return { losers, infeasible, leaders, barred };
}
