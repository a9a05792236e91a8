// Whether to decompose, and how the outcomes are shared out.
import { distinctWeights } from "../../model/outcomes.ts";
import { roomFactor } from "../../solver/load.ts";
import { nearestFirst, similarGroups } from "../similarity.ts";
import { isEnumerable } from "./enumerate.ts";
import type { Parts, Shape } from "./parts.ts";
import type { Layout } from "./search.ts";
import { lowerBoundCuts, type Block } from "./subproblems.ts";

/** Outcomes share a cut when there are more than this. A wide first stage has fewer groups, since its cuts are long. */
const GROUPS = { most: 64, least: 8, entries: 8192 };
/** Finding the shortest way through outcomes takes the square of their number, so it is done in runs of this many. */
const RUN = 64;

export const isProvable = ({ binary, integerRecourse }: Shape): boolean => binary || !integerRecourse;

export function layOut(parts: Parts, chunkSize: number): Layout {
  const { outcomes, shape } = parts;
  const weightOf = distinctWeights(outcomes);
  const count = weightOf.size;
  const runs = similarGroups(outcomes, Int32Array.from(weightOf.keys()), Math.ceil(count / RUN));
  const rows = Int32Array.from(runs.flatMap((run) => Array.from(nearestFirst(outcomes, run), (k) => run[k])));
  const weights = Float64Array.from(rows, (row) => weightOf.get(row) ?? 0);
  const affordable = Math.max(GROUPS.least, Math.floor(GROUPS.entries / shape.first.columns.cost.length));
  const groups = Math.min(count, GROUPS.most, affordable);
  const groupOf = rows.map((_, k) => Math.floor((k * groups) / count));
  // An even number of blocks keeps a pair of workers level.
  const pieces = Math.min(count, 2 * Math.ceil(count / chunkSize / 2));
  const blocks = Array.from({ length: pieces }, (_, b): Block => {
    const [from, to] = [b, b + 1].map((edge) => Math.floor((edge * count) / pieces));
    return { rows: rows.slice(from, to), weights: weights.slice(from, to), groups: groupOf.slice(from, to) };
  });
  return { shape, groups, blocks, lowerBounds: lowerBoundCuts(parts, { rows, weights, groups: groupOf }) };
}

/** The size of a model, as columns plus rows plus a tenth of its entries. */
function sizeOf({ realisation: { base, firstColumns, firstRows } }: Parts, outcomes: number): number {
  const second = base.columns.cost.length - firstColumns + base.rows.lower.length - firstRows;
  return firstColumns + firstRows + outcomes * (second + base.matrix.values.length / 10);
}

/** Sizes up to which the extensive form is safely within the solver's heap, with room for a MIP's search. */
const ROOM = { linear: 1_500_000, integer: 150_000 };
/** Sizes up to which the extensive form is the faster. */
const QUICK = { linear: 30_000, fewBinaries: 1_500, integer: 20_000 };

export function suitability(parts: Parts): { decompose: boolean; fits: boolean } {
  const outcomes = distinctWeights(parts.outcomes).size;
  const size = sizeOf(parts, outcomes);
  const kind = parts.realisation.base.columns.integer.includes(1) ? "integer" : "linear";
  const fits = size <= ROOM[kind] * roomFactor();
  const quick = size <= QUICK[isEnumerable(parts.shape.first) ? "fewBinaries" : kind];
  return { decompose: outcomes > 1 && (!fits || (isProvable(parts.shape) && !quick)), fits };
}

const SAMPLES = { count: 4, outcomes: 16, size: 5_000 };

/**
 * Where cuts cannot see the integer recourse they lead to poor decisions, so small extensive forms suggest better
 * ones. Each takes outcomes at even steps of weight along the blocks, where neighbours are alike.
 */
export function samplesOf(parts: Parts, { blocks }: Layout): Omit<Block, "groups">[] {
  if (isProvable(parts.shape)) return [];
  const all = blocks.flatMap(({ rows, weights }) => Array.from(rows, (row, k) => ({ row, weight: weights[k] })));
  const size = Math.max(1, Math.min(SAMPLES.outcomes, Math.floor(SAMPLES.size / sizeOf(parts, 1))));
  if (all.length <= size) {
    return [{ rows: Int32Array.from(all, ({ row }) => row), weights: Float64Array.from(all, ({ weight }) => weight) }];
  }
  const stride = all.reduce((sum, { weight }) => sum + weight, 0) / size;
  return Array.from({ length: SAMPLES.count }, (_, sample) => {
    let passed = (sample + 0.5) / SAMPLES.count;
    const taken = all.flatMap(({ row, weight }) => {
      const times = -Math.floor(passed) + Math.floor((passed += weight / stride));
      return times > 0 ? [{ row, weight: times * stride }] : [];
    });
    return { rows: Int32Array.from(taken, ({ row }) => row), weights: Float64Array.from(taken, (t) => t.weight) };
  });
}
