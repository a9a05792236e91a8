// Chooses the few outcomes whose weighted costs rank a pool's decisions as all the outcomes do. Outcomes are added
// greedily, and then swapped.
import { bestShare, fitWeights, type Fitted, type RankingLoss, type WeightedRows } from "./ranking-loss.ts";

export interface RankingFit extends RankingLoss {
  readonly size: number;
  /** The rows that may be scenarios, and those that must. */
  readonly allowed: readonly number[];
  readonly required: readonly number[];
  /** For each infeasible decision, the rows in which it is so. A set rules it out by holding any one of them. */
  readonly infeasible: readonly ReadonlySet<number>[];
}

/** How many of the most promising outcomes get their weights fitted in full, for each place in the set. */
const SHORTLIST = 5;
const SWEEPS = 4;

const unmet = ({ infeasible }: RankingFit, rows: readonly number[]): ReadonlySet<number>[] =>
  infeasible.filter((cover) => !rows.some((row) => cover.has(row)));

/** Ruling out infeasible decisions comes before any loss. */
function isBetter(fit: RankingFit, a: Fitted, b: Fitted): boolean {
  const difference = unmet(fit, a.rows).length - unmet(fit, b.rows).length;
  return difference < 0 || (difference === 0 && a.loss < 0.999 * b.loss);
}

/** The best set with one more outcome, other than `barred`. */
function extended(fit: RankingFit, set: Fitted | undefined, barred?: number): Fitted | undefined {
  const rows = set?.rows ?? [];
  const open = unmet(fit, rows);
  const cross = new Float64Array(fit.errors.length);
  set?.rows.forEach((row, s) => {
    const products = fit.inputs.row(row);
    for (let n = 0; n < cross.length; n++) cross[n] += set.weights[s] * products[n];
  });
  const alone = (n: number): { share: number; loss: number } => ({
    share: 1,
    loss: fit.errors[n].reduce(
      (sum, error) => sum + (error > 0 ? 1 : fit.overstatement) * error ** 2,
      fit.inputWeight * fit.inputs.diagonal[n],
    ),
  });
  const shortlist = fit.allowed
    .filter((n) => n !== barred && !rows.includes(n))
    .map((n) => ({
      n,
      covers: open.reduce((count, cover) => count + Number(cover.has(n)), 0),
      ...(set ? bestShare(fit, set, n, cross[n]) : alone(n)),
    }))
    .sort((a, b) => b.covers - a.covers || a.loss - b.loss)
    .slice(0, SHORTLIST);
  let best: Fitted | undefined;
  for (const { n, share } of shortlist) {
    const start = Float64Array.from([...(set?.weights ?? []).map((weight) => (1 - share) * weight), share]);
    const next = fitWeights(fit, [...rows, n], start);
    if (!best || isBetter(fit, next, best)) best = next;
  }
  return best;
}

/** The rows with their best weights, found from these. It is nothing if there are no rows. */
function refitted(fit: RankingFit, members: readonly (readonly [row: number, weight: number])[]): Fitted | undefined {
  if (members.length === 0) return undefined;
  const sum = members.reduce((all, [, weight]) => all + weight, 0);
  const start = Float64Array.from(members, ([, weight]) => (sum > 0 ? weight / sum : 1 / members.length));
  return fitWeights(
    fit,
    members.map(([row]) => row),
    start,
  );
}

/** At most `size` rows that no single swap improves. A weight may be 0, if its row is there for another reason or none. */
export function fitRanking(fit: RankingFit, start?: WeightedRows): WeightedRows {
  const given = new Map(start?.rows.map((row, s) => [row, start.weights[s]]));
  const others = [...given].filter(([row]) => !fit.required.includes(row)).sort((a, b) => b[1] - a[1]);
  const members = [...fit.required.map((row) => [row, given.get(row) ?? 0] as const), ...others];
  let set = refitted(fit, members.slice(0, fit.size));
  for (let count = set?.rows.length ?? 0; count < fit.size; count++) set = extended(fit, set) ?? set;
  if (!set) throw new Error("no outcome may be a scenario");

  for (let sweep = 0, improved = true; improved && sweep < SWEEPS; sweep++) {
    improved = false;
    for (const leaving of set.rows.filter((row) => !fit.required.includes(row))) {
      const { rows, weights }: Fitted = set;
      const rest = rows.flatMap((row, s) => (row === leaving ? [] : [[row, weights[s]] as const]));
      const swapped = extended(fit, refitted(fit, rest), leaving);
      if (swapped && isBetter(fit, swapped, set)) [set, improved] = [swapped, true];
    }
  }
  return set;
}
