// The ways to a better decision and a better bound over all the outcomes, from the cheapest up.
import { distinctWeights } from "../../model/outcomes.ts";
import { minimised, solutionKind, toUserSense, type Decision } from "../../model/results.ts";
import { aversion, measured } from "../../model/risk.ts";
import { averagedStep, canAverage } from "../../solve/averaged.ts";
import { cutsStep } from "../../solve/benders/cuts-step.ts";
import { boundFromGroups } from "../../solve/groups/bound-step.ts";
import { sliceKind, type SolveSlice } from "../../solve/slice.ts";
import { unlessCancelled } from "../../task/deadline.ts";
import { findingOf } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { Searcher, Slice, Spent } from "../search/parts.ts";
import { LOOSE } from "../search/policy.ts";
import type { Pool } from "../search/pool.ts";
import type { OutcomesJudge } from "./judge.ts";
import { FIRST_INPUT_WEIGHT, proposeJob, storedPool } from "./propose.ts";
import type { OnOutcomes } from "./steps.ts";

type Found = Slice<OnOutcomes>;

interface Rung {
  readonly doing: string;
  isDue(pool: Pool<OnOutcomes>, spent: Spent, runs: number): boolean;
  run(task: Searcher, pool: Pool<OnOutcomes>, spent: Spent, runs: number): Promise<Found>;
}

/** The work of a slice. While its gap is loose, decomposition gets as much as it has had, and ends once it is not. */
const SLICE_WORK = 5;
/** Decomposition is given up after so many slices in a row that each leave this share of its gap. */
const STALL = { slices: 2, share: 0.8 };
/**
 * A larger set of up to this size is fitted after so many sets, and again at intervals, unless the gap is this small.
 * Where no other sets are tried, so many are fitted, each to the decisions before it.
 */
const LARGER = { size: 16, after: 6, every: 30, gap: 1e-3, alone: 4 };
/** Under a time limit, a slice leaves the rest of the time for the price of its decision. */
const TIME_SHARE = 0.7;

const soon = (task: Searcher): Searcher => task.until(task.seconds() + TIME_SHARE * task.timeLeft(), Infinity);

/** The size of a set that should take no more than half the work so far, if that grows with the square of the size. */
const largerSize = ({ size, models, work, given }: Spent): number =>
  Math.min(
    Math.max(LARGER.size, 2 * size),
    given || work < SLICE_WORK ? Infinity : Math.floor(size * Math.sqrt(models)),
  );

export class Ladder {
  readonly #judge: OutcomesJudge;
  readonly #seed: number;
  readonly #runs = new Map<Rung, number>();
  /** The decision for the mean outcome. It is seldom good, but decomposition can start from it. */
  #meanDecision: Ref<Decision> | undefined;
  #cuts: { earlier?: Ref<SolveSlice>; work: number; gap: number; stalls: number } = {
    work: 0,
    gap: Infinity,
    stalls: 0,
  };
  readonly #rungs: readonly Rung[];

  constructor(judge: OutcomesJudge, seed: number) {
    this.#judge = judge;
    this.#seed = seed;
    const averages = canAverage(judge.opened, judge.outcomes.variables);
    const distinct = distinctWeights(judge.outcomes).size;
    const hasWaited = ({ models, finishing, given }: Spent, runs: number): boolean =>
      models >= LARGER.after + runs * LARGER.every || (finishing && runs < (given ? LARGER.alone : 1));
    this.#rungs = [
      {
        doing: "bounding by the mean outcome",
        isDue: (_pool, _spent, runs) => averages && runs === 0,
        run: (task) => this.#average(task, 1),
      },
      {
        doing: "decomposing",
        isDue: () => !!judge.opened.duals?.preferred && this.#cuts.stalls < STALL.slices,
        run: (task, pool) => this.#decompose(task, pool),
      },
      {
        doing: "solving a larger set",
        isDue: (pool, spent, runs) => pool.gap > LARGER.gap && hasWaited(spent, runs) && largerSize(spent) > spent.size,
        run: (task, pool, spent) => this.#largerSet(task, pool, spent),
      },
      {
        doing: "bounding by averaged groups",
        isDue: (pool, spent, runs) => averages && runs === 0 && pool.gap > LARGER.gap && hasWaited(spent, runs),
        run: (task, _pool, spent) => this.#average(task, Math.max(2, largerSize(spent))),
      },
      {
        doing: "bounding by groups",
        isDue(pool, { finishing, models, work, size }, runs) {
          const isAffordable = (work / models) * (distinct / size) <= Math.max(work, SLICE_WORK);
          const isWanted = pool.bound === -Infinity || (pool.gap > LOOSE && isAffordable);
          return finishing && runs === 0 && !!pool.best && isWanted;
        },
        run: (task, pool) => this.#groups(task, pool),
      },
    ];
  }

  next(pool: Pool<OnOutcomes>, spent: Spent): Rung | undefined {
    return this.#rungs.find((rung) => rung.isDue(pool, spent, this.#runs.get(rung) ?? 0));
  }

  climb(task: Searcher, pool: Pool<OnOutcomes>, spent: Spent): Promise<Found> {
    const rung = this.next(pool, spent);
    if (!rung) throw new Error("no slice is due");
    const runs = this.#runs.get(rung) ?? 0;
    this.#runs.set(rung, runs + 1);
    return rung.run(task, pool, spent, runs);
  }

  /** A time limit that cuts the price off does not take the slice's bound with it. */
  async #priced(task: Searcher, pool: Pool<OnOutcomes>, decision?: Ref<Decision>): Promise<OnOutcomes[]> {
    if (!decision || pool.get(decision)?.costs) return [];
    const priced = await unlessCancelled(this.#judge.priceOnAll(task, "the best decision", decision));
    return priced ? [priced] : [];
  }

  async #average(task: Searcher, groups: number): Promise<Found> {
    const options = { groups, "work-limit": SLICE_WORK };
    const done = await soon(task).subtask(averagedStep, { label: "the bound", inputs: this.#judge.subject, options });
    const { bound, decision } = await task.load(done.output(sliceKind));
    this.#meanDecision ??= decision;
    return { bound, priced: [] };
  }

  async #decompose(task: Searcher, pool: Pool<OnOutcomes>): Promise<Found> {
    const { subject, opened, outcomes } = this.#judge;
    const { earlier, work, gap, stalls } = this.#cuts;
    // A slice that fails is the last.
    this.#cuts = { ...this.#cuts, stalls: Infinity };
    const isLoose = !!earlier && pool.gap > LOOSE;
    const start = pool.best?.decision ?? this.#meanDecision;
    const done = await soon(task).subtask(cutsStep, {
      label: "the best decision",
      inputs: { ...subject, starts: start ? [start] : [], earlier },
      options: isLoose ? { gap: 0.9 * LOOSE, "work-limit": work } : { "work-limit": SLICE_WORK },
    });
    const { bound, decision, visited = [], finished } = await task.load(done.output(sliceKind));
    const seen = visited.map(async ({ decision: each, totals: stored }): Promise<OnOutcomes> => {
      const totals = await task.load(stored);
      const value = measured(opened.risk, totals, outcomes.probabilities);
      return { decision: each, value, accuracy: "estimated", totals, stored };
    });
    const priced = [...(await Promise.all(seen)), ...(await this.#priced(task, pool, decision))];
    const left = pool.with(priced, bound).gap;
    this.#cuts = {
      earlier: done.output(sliceKind),
      work: work + Math.max(Number(done.metrics.work), SLICE_WORK),
      gap: left,
      stalls: finished && (!isLoose || left > LOOSE) ? Infinity : left < STALL.share * gap ? 0 : stalls + 1,
    };
    return { priced, bound };
  }

  /** Solves over a set that is larger than allowed, only for its decision. */
  async #largerSet(task: Searcher, pool: Pool<OnOutcomes>, spent: Spent): Promise<Found> {
    const { subject, opened, steps } = this.#judge;
    const { output: set } = await task.run(proposeJob, {
      outcomes: subject.outcomes,
      pools: [storedPool(opened, pool, pool.members)],
      method: "ranking fit",
      size: largerSize(spent),
      keep: [],
      tried: [],
      inputWeight: FIRST_INPUT_WEIGHT,
      seeds: [this.#seed, spent.models],
    });
    try {
      const done = await steps.solve(soon(task), {
        label: "a larger set",
        inputs: { problem: subject.problem, outcomes: set.scenarios },
        options: { gap: Math.max(LARGER.gap, opened.defaultGap.solve), "work-limit": SLICE_WORK },
      });
      const { decision, bound, sense } = await task.load(done.output(solutionKind));
      return {
        priced: await this.#priced(task, pool, decision),
        bound: set.relaxes ? minimised(sense, bound) : -Infinity,
      };
    } catch (thrown) {
      // A set may be unbounded where all the outcomes are not.
      if (findingOf(thrown) !== "impossible") throw thrown;
      return { priced: [], bound: -Infinity };
    }
  }

  /** A longer search affords larger groups, up to the size of its larger sets. */
  async #groups(task: Searcher, { best, evaluated }: Pool<OnOutcomes>): Promise<Found> {
    const { subject, opened, sense } = this.#judge;
    const size = Math.min(LARGER.size, 2 ** Math.floor(Math.log2(Math.max(2, evaluated.length / 2))));
    const inputs = { ...subject, start: opened.relax && best?.decision, guide: aversion(opened.risk) && best?.costs };
    const reached = toUserSense(sense, best?.value ?? Infinity);
    const bound = await boundFromGroups(task, inputs, { size, "work-limit": SLICE_WORK / 5 }, reached);
    return { priced: [], bound: bound === undefined ? -Infinity : minimised(sense, bound) };
  }
}
