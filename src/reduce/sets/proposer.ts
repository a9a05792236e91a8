// Weighted sets of outcomes as the small models of a search.
import { Random } from "../../math/random.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import {
  decisionKind,
  problemKind,
  relativeGap,
  solutionKind,
  type Decision,
  type Minimised,
  type Solution,
} from "../../model/results.ts";
import { measured } from "../../model/risk.ts";
import { findingOf } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { ProposalRequest, Proposer, Searcher, Solved, Tried } from "../search/parts.ts";
import type { Pool } from "../search/pool.ts";
import { inventJob } from "./invent.ts";
import type { OutcomesJudge } from "./judge.ts";
import { FIRST_INPUT_WEIGHT, proposeJob, storedPool, type Method, type Proposal } from "./propose.ts";
import { totalsOf, withTotals, type OnOutcomes } from "./steps.ts";

export interface SetSettings {
  readonly keep: readonly number[];
  readonly invent: boolean;
  /** To which the chosen set is solved. */
  readonly gap?: number;
  readonly seed: number;
}

/** The fits need a few decisions to rank, which the other methods supply first. */
const OPENING: readonly Method[] = ["mean matching", "worst outcomes", "mean matching", "ranking fit"];

/** How often each method is expected to give one of the best few sets, before any has. */
const PRIOR = { "ranking fit": 2, "worst outcomes": 0.7, "mean matching": 0.4, sample: 0.1 };
const LEADERS = 5;

/** Every other set is fitted from the best so far. The rest go to the methods by how often they are among the best. */
function nextMethod(number: number, ranked: readonly Tried[], tried: readonly Tried[], random: Random): Method {
  if (number < OPENING.length) return OPENING[number];
  if (number % 2 === 0) return "ranking fit from the best";
  const methods = ["ranking fit", "worst outcomes", "mean matching", "sample"] as const;
  const count = (sets: readonly Tried[], method: Method): number =>
    sets.filter(({ model }) => model.method === method).length;
  const odds = (method: (typeof methods)[number]): number =>
    (PRIOR[method] + count(ranked.slice(0, LEADERS), method)) ** 2 / (3 + count(tried, method));
  return methods[random.weighted(methods.map(odds))()];
}

/** The weight of the inputs in the ranking fit varies by up to a factor around that of the best set, within a range. */
const INPUT_WEIGHT = { factor: 4, least: 1e-3, most: 1 };
/** So many sets come first, to show which outcomes are worth merging. */
const INVENT_AFTER = 6;
/** A set is solved to this gap, or for this much work, until it leads. */
const COARSE = {
  integer: { gap: 0.005, work: 1 },
  decomposed: { gap: 0.005, work: 3 },
  // The last digits of an LP's gap cost less than a second solve and price, and they move its decision.
  linear: { gap: 0, work: 20 },
  slowLinear: { gap: 0.001, work: 20 },
};
/** A leader gets this much work, and so many times what its coarse solve took. A gap that the user has set gets more. */
const LEADER_WORK = { least: 2, times: 2, forGap: 20 };
/** A user's program cannot be stopped by its work, so it gets the gap that solvers have by default. */
const PROGRAM_GAP = 1e-4;
/** By how much first-stage costs are moved to look for ties. It is well above the gap of a solve. */
const TILT = 1e-5;

export interface ChosenSet extends Proposal {
  /** For each problem, whether the solver has been unable to finish the extensive form of an earlier set. */
  readonly stalled: readonly boolean[];
}

/** Which stages have integers. Only a `binary` first stage lets the L-shaped method see integer recourse. */
function integersOf({ opened, outcomes }: OutcomesJudge): { any: boolean; recourse: boolean; binary: boolean } {
  const linear = opened.duals?.preferred && opened.linear?.(outcomes.variables);
  if (!linear) return { any: true, recourse: false, binary: false };
  const { integer, lower, upper } = linear.model.columns;
  return {
    any: integer.includes(1),
    recourse: integer.some((flag, j) => flag && !linear.firstStageColumns[j]),
    binary: linear.firstStageColumns.every((first, j) => !first || (integer[j] && upper[j] - lower[j] <= 1)),
  };
}

export class SetProposer implements Proposer<ChosenSet, OnOutcomes> {
  readonly words = { model: "set", parts: "scenarios", remedy: "Raise `size` or `effort`, or allow `invent`" };
  readonly #judges: readonly OutcomesJudge[];
  readonly #settings: SetSettings;
  #invented: Promise<Ref<Outcomes>> | undefined;
  readonly #extended = new WeakMap<OnOutcomes, Promise<OnOutcomes>>();

  constructor(judges: readonly OutcomesJudge[], settings: SetSettings) {
    this.#judges = judges;
    this.#settings = settings;
  }

  /** The decisions with their costs in the invented outcomes too, which come after the observed ones. */
  withInvented(task: Searcher, p: number, decisions: readonly OnOutcomes[]): Promise<readonly OnOutcomes[]> {
    const invented = this.#invented;
    const extend = async (priced: OnOutcomes, outcomes: Ref<Outcomes>): Promise<OnOutcomes> => {
      const inputs = { problem: this.#judges[p].problem, outcomes, decision: priced.decision };
      const more = await totalsOf(task, { label: "invented outcomes", inputs, options: {} });
      return { ...priced, ...(await withTotals(task, Float64Array.from([...priced.totals, ...more]))) };
    };
    if (!invented) return Promise.resolve(decisions);
    return Promise.all(
      decisions.map((priced) => {
        const extended = this.#extended.get(priced) ?? invented.then((outcomes) => extend(priced, outcomes));
        this.#extended.set(priced, extended);
        return extended;
      }),
    );
  }

  async propose(task: Searcher, request: ProposalRequest<ChosenSet, OnOutcomes>): Promise<ChosenSet> {
    const { number, size, tried, pools } = request;
    const { keep, seed, invent } = this.#settings;
    const { problem, outcomes } = this.#judges[0].subject;
    const stored = (p: number, members: readonly OnOutcomes[]) => {
      const decisions = tried.flatMap(({ solved }) => solved.at(p)?.solution.decision ?? []);
      return storedPool(this.#judges[p].opened, pools[p], members, decisions);
    };
    if (invent && number >= INVENT_AFTER) {
      const evidence = pools.map(({ members }, p) => stored(p, members));
      this.#invented ??= task.run(inventJob, { problem, outcomes, pools: evidence, seed }).then(({ output }) => output);
    }
    const invented = this.#invented;
    // Decomposition ends with decisions that differ far less than those of any two sets, and would drown the others.
    const least = Math.min(0.01, ...tried.map(({ regret }) => regret)) / 2;
    const telling = (pool: Pool<OnOutcomes>): OnOutcomes[] =>
      pool.members.filter(({ accuracy, value }) => accuracy !== "estimated" || pool.regretOf(value) >= least);
    const members = await Promise.all(pools.map((pool, p) => this.withInvented(task, p, telling(pool))));

    const feasible = tried.filter(({ regret }) => regret < Infinity).sort((a, b) => a.regret - b.regret);
    const ranked = feasible.filter(({ model }) => model.size <= size);
    const best = (ranked.at(0) ?? feasible.at(0))?.model;
    const random = new Random(seed, number, 1);
    const method = nextMethod(number, ranked, tried, random);
    const around = best?.method.startsWith("ranking") ? best.inputWeight : FIRST_INPUT_WEIGHT;
    const varied = around * INPUT_WEIGHT.factor ** random.between(-1, 1);
    const { output } = await task.run(proposeJob, {
      outcomes,
      ...(invented && { invented: await invented }),
      pools: members.map((own, p) => stored(p, own)),
      ...(best && { best: { rows: best.rows, weights: best.weights } }),
      tried: tried.map(({ model }) => model.rows),
      seeds: [seed, number],
      method,
      size,
      keep,
      inputWeight: Math.min(Math.max(varied, INPUT_WEIGHT.least), INPUT_WEIGHT.most),
    });
    const stalled = pools.map((_, p) =>
      tried.some(({ model, solved }) => model.stalled[p] || (solved.at(p)?.solution.status ?? "optimal") !== "optimal"),
    );
    return { ...output, stalled };
  }

  async solve(
    task: Searcher,
    label: string,
    set: ChosenSet,
    p: number,
    start?: OnOutcomes,
    earlier?: Solved,
  ): Promise<Solved> {
    const { problem, opened, steps } = this.#judges[p];
    const { duals, defaultGap } = opened;
    const { gap: asked } = this.#settings;
    const gap = asked ?? (duals ? defaultGap.solve : Math.max(defaultGap.solve, PROGRAM_GAP));
    const { any, recourse, binary } = integersOf(this.#judges[p]);
    // Such a form can take longer over its root node than decomposition does over a good decision.
    const decomposes = recourse && binary && (set.stalled[p] || (earlier?.solution.status ?? "optimal") !== "optimal");
    const coarse = COARSE[decomposes ? "decomposed" : any ? "integer" : set.stalled[p] ? "slowLinear" : "linear"];
    const leaderWork =
      LEADER_WORK.least + LEADER_WORK.times * Math.min(earlier?.work ?? 0, decomposes ? coarse.work : Infinity);
    const limits = earlier
      ? { gap, "work-limit": leaderWork * (asked === undefined ? 1 : LEADER_WORK.forGap) }
      : { gap: Math.max(gap, coarse.gap), "work-limit": coarse.work };
    const options = { ...limits, ...(decomposes && { method: "l-shaped" }) };
    const starts = start && duals?.preferred ? [start.decision] : [];
    const done = await steps.solve(task, { label, inputs: { problem, outcomes: set.scenarios, starts }, options });
    const ref = done.output(solutionKind);
    const solution = await task.load(ref);
    const { objective, bound, status } = solution;
    const isProved = relativeGap(objective, bound) <= gap || (status === "optimal" && options.gap === gap);
    // A solver that states no bound, or that takes no limit on its work, would only give the same again.
    const isLast = !!earlier || (!duals?.preferred && (options.gap === gap || !Number.isFinite(bound)));
    const accuracy = isProved ? "proved" : isLast ? "limited" : "coarse";
    return { ref, solution, accuracy, work: Number(done.metrics.work ?? 0) };
  }

  async inSample(task: Searcher, set: Proposal, p: number, decisions: readonly OnOutcomes[]): Promise<Minimised[]> {
    const { opened, outcomes } = this.#judges[p];
    const isObserved = set.rows.every((row) => row < outcomes.ids.length);
    return (isObserved ? decisions : await this.withInvented(task, p, decisions)).map(({ totals }) =>
      measured(
        opened.risk,
        Float64Array.from(set.rows, (row) => totals[row]),
        set.weights,
      ),
    );
  }

  /** Solves the set again with the first-stage costs moved slightly, one way and then the opposite way. */
  async rivals(task: Searcher, label: string, p: number, solution: Solution): Promise<Ref<Decision>[]> {
    const { opened, steps } = this.#judges[p];
    const own = await task.load(solution.decision);
    const largest = own.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    const typical = (Math.abs(solution.objective) || 1) / (own.values.length * largest);
    const rivals = [1, -1].map(async (direction): Promise<Ref<Decision>[]> => {
      const random = new Random(1);
      const tilted = opened.tilted?.(
        (_, cost) =>
          direction * TILT * Math.max(Math.abs(cost), typical) * random.between(1, 2) * (random.below(2) ? 1 : -1),
      );
      if (!tilted) return [];
      const inputs = { problem: await task.save(problemKind, tilted), outcomes: solution.outcomes };
      const options = { "work-limit": LEADER_WORK.least };
      const done = await steps.solve(task, { label, inputs: { ...inputs, starts: [solution.decision] }, options });
      const { values } = await task.load(done.output(decisionKind));
      const differs = values.some(
        (value, j) => Math.abs(value - own.values[j]) > 1e-7 * (Math.abs(value) + 1e-3 * largest),
      );
      return differs ? [await task.save(decisionKind, { ...own, values })] : [];
    });
    // A tilt can make a free direction unbounded, which says nothing against the set.
    const found = rivals.map((rival) =>
      rival.catch((thrown: unknown) => (findingOf(thrown) ? [] : Promise.reject(thrown))),
    );
    return (await Promise.all(found)).flat();
  }
}
