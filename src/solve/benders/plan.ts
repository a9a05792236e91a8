// Whether to decompose, and how the outcomes are shared out.
import { distinctWeights } from "../../model/outcomes.ts";
import type { Sense } from "../../model/results.ts";
import { openProblem } from "../../problems/open.ts";
import { roomFactor } from "../../solver/load.ts";
import { defineJob } from "../../task/job.ts";
import type { Subject } from "../method.ts";
import { nearestFirst, similarGroups } from "../similarity.ts";
import { isEnumerable } from "./enumerate.ts";
import { MOST_PLAIN_GROUPS, WIDE } from "./master.ts";
import { openParts, sizeOf, type Parts, type Shape } from "./parts.ts";
import { fromMeanCuts } from "./risk-cuts.ts";
import type { Layout } from "./decomposition.ts";
import { lowerBoundCuts, type Block } from "./subproblems.ts";

/** A wide first stage has fewer groups, since its cuts are long. */
const GROUPS = { least: 8, entries: 8192 };
/**
 * The more groups, the fewer rounds. An LP's master problem is screened, at a cost for each group that grows with the
 * square of the first stage's width. `work` keeps that below the cost of a pass over the outcomes. `overhead`
 * is what a group costs however narrow it is, in columns.
 */
const SCREENED = { most: 2048, entries: 2 ** 17, work: 10, overhead: 15 };
/** Finding the shortest way through outcomes takes the square of their number, so it is done in runs of this many. */
const RUN = 64;

export const isProvable = ({ binary, integerRecourse }: Shape): boolean => binary || !integerRecourse;

/** How many groups to have, in turn. */
function groupCounts(parts: Parts, count: number): number[] {
  const { integer } = parts.realisation.base.columns;
  const width = parts.realisation.firstColumns;
  const plain = Math.min(count, MOST_PLAIN_GROUPS, Math.max(GROUPS.least, Math.floor(GROUPS.entries / width)));
  if (integer.includes(1) || width > WIDE) return [plain];
  const affordable = (SCREENED.work * sizeOf(parts, count)) / width ** 2;
  const screened = Math.floor(Math.min(count, SCREENED.most, SCREENED.entries / width, affordable));
  if (screened <= MOST_PLAIN_GROUPS) return [plain];
  // A round with fewer cuts than the first stage has columns gains little.
  if (plain < width) return [screened];
  const isCheap = screened * (width + SCREENED.overhead) ** 2 <= sizeOf(parts, count);
  return isCheap ? [screened] : [plain, screened];
}

const BATCHES = { count: 4, groups: 32 };

function batchesOf({ rows, weights, groups }: Block): Block[] {
  return Array.from({ length: BATCHES.count }, (_, batch) => {
    const belongs = (_value: number, k: number): boolean => groups[k] % BATCHES.count === batch;
    return { rows: rows.filter(belongs), weights: weights.filter(belongs), groups: groups.filter(belongs) };
  });
}

/** Under risk, the subproblems give a cut for each outcome, and the search puts those together. */
function underRisk(layout: Layout, { risk }: Parts, all: Block): Layout {
  if (!risk) return layout;
  const { shape, groups, lowerBounds } = layout;
  let next = 0;
  const blocks = layout.blocks.map(({ rows, weights }) => ({
    rows,
    weights: weights.map(() => 1),
    groups: rows.map(() => next++),
  }));
  const byOutcome = { risk, weights: all.weights, groupOf: all.groups, groups };
  const own = { shape, blocks, batches: [], byOutcome };
  if (!shape.threshold) return { ...own, groups: groups + 1, lowerBounds: fromMeanCuts(byOutcome, lowerBounds) };
  // Whatever the threshold, an outcome's term is at least its recourse.
  const wider = lowerBounds.map((cut) => ({ ...cut, slope: Float64Array.from([...cut.slope, 0]) }));
  return { ...own, groups, lowerBounds: wider };
}

export function layOut(parts: Parts, chunkSize: number): Layout {
  const { outcomes, shape } = parts;
  const weightOf = distinctWeights(outcomes);
  const count = weightOf.size;
  const runs = similarGroups(outcomes, Int32Array.from(weightOf.keys()), Math.ceil(count / RUN));
  const rows = Int32Array.from(runs.flatMap((run) => Array.from(nearestFirst(outcomes, run), (k) => run[k])));
  const weights = Float64Array.from(rows, (row) => weightOf.get(row) ?? 0);
  // An even number of blocks keeps a pair of workers level.
  const pieces = shape.large ? count : Math.min(count, 2 * Math.ceil(count / chunkSize / 2));
  const [coarse, ...finer] = groupCounts(parts, count).map((groups): Layout => {
    const groupOf = rows.map((_, k) => Math.floor((k * groups) / count));
    const blocks = Array.from({ length: pieces }, (_, b): Block => {
      const [from, to] = [b, b + 1].map((edge) => Math.floor((edge * count) / pieces));
      return { rows: rows.slice(from, to), weights: weights.slice(from, to), groups: groupOf.slice(from, to) };
    });
    const all = { rows, weights, groups: groupOf };
    const batches = isEnumerable(shape.first) && groups >= BATCHES.groups ? batchesOf(all) : [];
    return underRisk({ shape, groups, blocks, batches, lowerBounds: lowerBoundCuts(parts, all) }, parts, all);
  });
  return finer.length > 0 ? { ...coarse, finer: finer[0] } : coarse;
}

/** Sizes up to which the extensive form is safely within the solver's heap, with room for a MIP's search. */
const ROOM = { linear: 1_500_000, integer: 150_000 };
/** Sizes up to which the extensive form is the faster. */
const QUICK = { linear: 30_000, fewBinaries: 800, integer: 20_000 };
const MOST_SLOWNESS = 4;
/**
 * With more first-stage integers than this, the master problem is about as hard as the extensive form of a few
 * outcomes, and it would be solved in every round.
 */
const MOST_INTEGERS = 1000;

export interface Suitability {
  readonly decompose: boolean;
  /** The extensive form may take over if the decomposition does not end. */
  readonly fits: boolean;
  /** The problem is decomposed only if a short search of its extensive form proves nothing. */
  readonly probe: boolean;
  /** The first stage has too many integers for cuts to get anywhere. */
  readonly wide: boolean;
}

export function suitability(parts: Parts): Suitability {
  const { shape, realisation } = parts;
  const outcomes = distinctWeights(parts.outcomes).size;
  const size = sizeOf(parts, outcomes);
  const kind = realisation.base.columns.integer.includes(1) ? "integer" : "linear";
  const wide = shape.first.columns.integer.reduce((sum, flag) => sum + flag, 0) > MOST_INTEGERS;
  const fits = size <= ROOM[wide ? "linear" : kind] * roomFactor();
  if (wide) return { decompose: outcomes > 1 && !fits, fits, probe: false, wide };
  const few = isEnumerable(shape.first);
  // With fewer outcomes than first-stage columns, a round adds few cuts, so an LP takes that many more rounds.
  const slowness = kind === "linear" ? Math.min(Math.max(realisation.firstColumns / outcomes, 1), MOST_SLOWNESS) : 1;
  const quick = size <= slowness * QUICK[few ? "fewBinaries" : kind];
  const probe = quick && !few && kind === "integer" && !shape.integerRecourse && !parts.risk;
  return { decompose: probe || (outcomes > 1 && (!fits || (isProvable(shape) && !quick))), fits, probe, wide };
}

/**
 * A large model of both stages costs more than the rounds that its decision saves. But cuts alone lead to poor
 * decisions in whole numbers, so those always get their start.
 */
const affordsMeanStart = (parts: Parts): boolean => !parts.shape.large || parts.shape.first.columns.integer.includes(1);

export type Sample = Omit<Block, "groups">;

const SAMPLES = { count: 4, outcomes: 16, size: 5_000 };

/**
 * Where cuts cannot see the integer recourse they lead to poor decisions, so small extensive forms suggest better
 * ones. Each takes outcomes at even steps of weight along the blocks, where neighbours are alike.
 */
function samplesOf(parts: Parts, { blocks, byOutcome }: Layout): Sample[] {
  if (isProvable(parts.shape)) return [];
  const all = blocks.flatMap(({ rows, weights, groups }) =>
    Array.from(rows, (row, k) => ({ row, weight: byOutcome?.weights[groups[k]] ?? weights[k] })),
  );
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

interface Plan extends Suitability {
  readonly sense: Sense;
  readonly variables: readonly string[];
  readonly provable: boolean;
  readonly meanStart: boolean;
}

export const planJob = defineJob<Subject, Plan>("solve/plan", async (subject, context) => {
  const { sense, variables } = openProblem(await context.load(subject.problem));
  const parts = await openParts(subject, context);
  const provable = isProvable(parts.shape);
  return { sense, variables, provable, meanStart: affordsMeanStart(parts), ...suitability(parts) };
});

export const layoutJob = defineJob<Subject, { layout: Layout; samples: readonly Sample[] }>(
  "solve/layout",
  async (subject, context) => {
    const { duals, chunkSize } = openProblem(await context.load(subject.problem));
    const parts = await openParts(subject, context);
    const layout = layOut(parts, duals?.chunkSize ?? chunkSize);
    return { layout, samples: samplesOf(parts, layout) };
  },
);
