// Proposes scenario sets, solves over each, evaluates its decision on all the outcomes, and lets the next proposal learn
// from those costs. docs/guides/reduce.md describes the method.
import { Random } from "../../math/random.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import { rank, relativeRegret } from "../../model/ranking.ts";
import { signOf, solutionKind, type Solution } from "../../model/results.ts";
import { boundFromGroups } from "../../solve/groups/bound-step.ts";
import { aversion } from "../../model/risk.ts";
import { findingOf, isRefusal } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import { inventJob } from "./invent.ts";
import type { Evaluated, Pool } from "./pool.ts";
import { proposeJob, type Method, type Proposal } from "./propose.ts";
import { acceptedRegret, nextMethod, nextSize, type Tried } from "./schedule.ts";
import { anchorStep, type Searcher, type Steps } from "./steps.ts";

export interface SearchSettings {
  readonly outcomes: Ref<Outcomes>;
  /** How many distinct outcomes can happen. */
  readonly distinct: number;
  /** The most scenarios. With `within`, smaller sizes are searched. */
  readonly size: number;
  readonly within?: number;
  readonly keep: readonly number[];
  readonly invent: boolean;
  readonly effort: number;
  /** The effort is the default one, so it need not all be spent on a regret that is already small. */
  readonly frugal: boolean;
  readonly timeLimit?: number;
  readonly seed: number;
}

export interface Attempt {
  readonly method: Method;
  readonly asked: number;
  readonly set: Proposal;
  readonly inputWeight: number;
  /** For each problem. It is empty if a solve or an evaluation failed. */
  readonly results: readonly { readonly solution: Ref<Solution>; readonly evaluated: Evaluated }[];
  /** The evaluations that had been spent when it ended. */
  evaluations: number;
  testedForTies: boolean;
}

/** Sets are tried in pairs, whatever the number of workers, so that one's solve overlaps the other's work. */
const BATCH = 2;
/** A regret this small is as good as none. */
const NEGLIGIBLE = 2e-6;
/** Without a proved optimum, a larger set is fitted after so many sets, and again at intervals, to find a better anchor. */
const LARGER = { size: 16, gap: 1e-3, after: 6, every: 30 };
/** A bound further than this from the best decision is worth another from groups of outcomes. */
const LOOSE = 0.01;
const INVENT_AFTER = 6;
/** The search ends if so many sets have all failed. */
const HOPELESS = 4;
/** The weight of the inputs in the ranking fit varies by up to a factor around that of the best set, within a range. */
const INPUT_WEIGHT = { first: 0.03, factor: 4, least: 1e-3, most: 1 };

export class Search {
  readonly attempts: Attempt[] = [];
  readonly failures: Error[] = [];
  readonly pools: readonly Pool[];
  cutShort = false;
  readonly #task: Searcher;
  readonly #steps: Steps;
  readonly #settings: SearchSettings;
  #invented: Ref<Outcomes> | undefined;
  #foundTies = false;
  /** How many sets had been tried at the last test for ties. */
  #testedAfter = 0;

  constructor(task: Searcher, steps: Steps, pools: readonly Pool[], settings: SearchSettings) {
    this.#task = task;
    this.#steps = steps;
    this.pools = pools;
    this.#settings = settings;
  }

  get evaluations(): number {
    return this.pools.reduce((sum, pool) => sum + pool.members.length, 0);
  }

  /** The most that the set can lose on any problem, whichever of its tied decisions a solver gives. */
  regretOf({ set, results }: Attempt): number {
    if (results.length === 0) return Infinity;
    return Math.max(...this.pools.map((pool, p) => pool.regretOf(pool.worstTied(set, results[p].evaluated))));
  }

  #tried(): (Tried & { readonly attempt: Attempt })[] {
    return this.attempts.map((attempt) => ({
      ...attempt,
      attempt,
      size: attempt.set.rows.length,
      regret: this.regretOf(attempt),
    }));
  }

  /** The smallest set that is within the regret asked for, or else the best. */
  get leader(): Attempt | undefined {
    const { within = -1 } = this.#settings;
    const tried = this.#tried();
    // A set with an infeasible rival is still better than none.
    const feasible = tried.filter(
      ({ attempt }) => attempt.results.length > 0 && attempt.results.every(({ evaluated }) => evaluated.costs),
    );
    const enough = feasible.filter(({ regret }) => regret <= within);
    const candidates = (enough.length > 0 ? enough : feasible).map(({ attempt, size, regret }) => {
      const objective = 1 + Math.min(regret, Number.MAX_VALUE);
      return { attempt, size, objective, bound: objective };
    });
    return candidates.length > 0
      ? rank("minimise", candidates, enough.length > 0 ? Infinity : 0).chosen.attempt
      : undefined;
  }

  #report(): void {
    const { leader } = this;
    // The first sets have only each other to be measured against.
    const progress = { done: this.attempts.length, total: this.#settings.effort, unit: "sets" };
    this.#task.progress({
      ...progress,
      ...(leader && this.attempts.length > BATCH && { regret: this.regretOf(leader) }),
    });
  }

  /** Numerical trouble, say, costs only its step. A bug, a crash or a full disk ends the task, so that none is stored. */
  async #unlessRefused<T>(work: Promise<T>, failures: Error[]): Promise<T | undefined> {
    try {
      return await work;
    } catch (thrown) {
      if (!isRefusal(thrown)) throw thrown;
      failures.push(thrown);
      return undefined;
    }
  }

  /** Does the steps side by side, and notes their failures in the order of the steps. */
  async #each<A, T>(items: readonly A[], step: (item: A, k: number) => Promise<T>): Promise<(T | undefined)[]> {
    const failures = items.map((): Error[] => []);
    const results = await Promise.all(items.map((item, k) => this.#unlessRefused(step(item, k), failures[k])));
    this.failures.push(...failures.flat());
    return results;
  }

  async #propose(method: Method, size: number, number: number, inputWeight: number, best?: Attempt): Promise<Proposal> {
    const { outcomes, keep, seed } = this.#settings;
    const [guide] = this.pools.flatMap(({ problem, best: decision }) => {
      const risk = aversion(problem.risk);
      return risk && decision ? [{ risk, totals: decision.stored }] : [];
    });
    const { output } = await this.#task.run(proposeJob, {
      guide,
      outcomes,
      ...(this.#invented && { invented: this.#invented }),
      pools: this.pools.map((pool) => pool.stored),
      ...(best && { best: { rows: best.set.rows, weights: best.set.weights } }),
      tried: this.attempts.map(({ set }) => set.rows),
      seeds: [seed, number],
      method,
      size,
      keep,
      inputWeight,
    });
    return output;
  }

  /** The bound is one on the true optimum, which only a set that is all the outcomes gives. */
  async #solveAndEvaluate(
    label: string,
    pool: Pool,
    set: Proposal,
    gap?: number,
  ): Promise<Attempt["results"][number] & { bound: number }> {
    const solution = await this.#steps.solve(label, pool.ref, set.scenarios, gap);
    const { decision, bound, sense } = await this.#task.load(solution);
    return {
      solution,
      evaluated: await pool.evaluate(label, decision),
      bound: set.complete ? signOf(sense) * bound : -Infinity,
    };
  }

  async #tryBatch(size: number): Promise<void> {
    const { effort, seed } = this.#settings;
    const tried = this.#tried();
    const near = tried.filter((set) => set.size <= size && set.regret < Infinity);
    const best = near.sort((a, b) => a.regret - b.regret).at(0)?.attempt ?? this.leader;
    const numbers = Array.from({ length: Math.min(BATCH, effort - tried.length) }, (_, k) => tried.length + k);
    const plans = await Promise.all(
      numbers.map(async (number) => {
        const random = new Random(seed, number, 1);
        const method = nextMethod(number, tried, size, random);
        const { first, factor, least, most } = INPUT_WEIGHT;
        const varied =
          (best?.method.startsWith("ranking") ? best.inputWeight : first) * factor ** random.between(-1, 1);
        const inputWeight = Math.min(Math.max(varied, least), most);
        return { method, asked: size, inputWeight, set: await this.#propose(method, size, number, inputWeight, best) };
      }),
    );
    const solved = await this.#each(plans, ({ set }, k) =>
      Promise.all(this.pools.map((pool) => this.#solveAndEvaluate(`set ${numbers[k] + 1}`, pool, set))),
    );
    plans.forEach((plan, k) => {
      const results = solved[k] ?? [];
      results.forEach(({ evaluated, bound }, p) =>
        plan.set.complete ? this.pools[p].anchorOn(evaluated, bound) : this.pools[p].admit(evaluated),
      );
      this.attempts.push({ ...plan, results, evaluations: this.evaluations, testedForTies: false });
    });
  }

  /** Looks for other optimal decisions of the leading set, until the leader is one that has been through that. */
  async #testTies(): Promise<void> {
    for (let { leader } = this; leader && !leader.testedForTies; { leader } = this) {
      const label = `ties of set ${this.attempts.indexOf(leader) + 1}`;
      const rivals = await this.#each(leader.results, async ({ solution }, p) =>
        this.pools[p].rivalsOf(label, await this.#task.load(solution)),
      );
      rivals.forEach((found, p) => found?.forEach((rival) => this.pools[p].admit(rival)));
      leader.testedForTies = true;
      this.#foundTies ||= rivals.some((found) => found?.length !== 0);
      this.#testedAfter = this.attempts.length;
    }
  }

  /**
   * A test costs two solves, and many problems have no ties. Until one shows, leaders are tested only when the number of
   * sets has doubled, and at the end. Under a time limit any leader may be the last.
   */
  get #isTieTestDue(): boolean {
    return this.#foundTies || this.#settings.timeLimit !== undefined || this.attempts.length >= 2 * this.#testedAfter;
  }

  /** Solves over all the outcomes, for each problem that decomposition suits. */
  async #anchor(): Promise<void> {
    const { outcomes, timeLimit } = this.#settings;
    const pools = this.pools.filter(({ problem }) => problem.duals?.preferred);
    const options = { "time-limit": timeLimit && timeLimit / 2 / pools.length };
    const [label, before] = ["the best decision", this.failures.length];
    const anchors = await this.#each(pools, async (pool) => {
      const done = await this.#task.subtask(anchorStep, { label, inputs: { problem: pool.ref, outcomes }, options });
      const { decision, bound, sense } = await this.#task.load(done.output(solutionKind));
      return { bound: signOf(sense) * bound, evaluated: await pool.evaluate(label, decision) };
    });
    anchors.forEach((anchor, p) => anchor && pools[p].anchorOn(anchor.evaluated, anchor.bound));
    // If the whole problem is infeasible or unbounded, there is nothing to search for.
    const impossible = this.failures.slice(before).find((failure) => findingOf(failure) === "impossible");
    if (impossible) throw impossible;
  }

  #isProved({ best, bound }: Pool, gap: number): boolean {
    return !!best && bound > -Infinity && relativeRegret(best.value, Math.min(bound, best.value)) <= gap;
  }

  /** Solves over a set that is larger than allowed, only for its decision. */
  async #improveAnchor(size: number): Promise<void> {
    const pools = this.pools.filter((pool) => !this.#isProved(pool, LARGER.gap));
    if (pools.length === 0) return;
    const larger = Math.max(LARGER.size, 2 * size);
    const set = await this.#propose(
      "ranking fit from the best",
      larger,
      this.attempts.length,
      INPUT_WEIGHT.first,
      this.leader,
    );
    const solved = await this.#each(pools, (pool) =>
      this.#solveAndEvaluate("a larger set", pool, set, Math.max(LARGER.gap, pool.problem.defaultGap.solve)),
    );
    solved.forEach((result, p) => result && pools[p].anchorOn(result.evaluated, result.bound));
  }

  async #invent(): Promise<void> {
    const { outcomes, seed } = this.#settings;
    const request = { problem: this.pools[0].ref, outcomes, pools: this.pools.map((pool) => pool.stored), seed };
    const { output: invented } = await this.#task.run(inventJob, request);
    await Promise.all(this.pools.map((pool) => pool.addInvented(invented)));
    this.#invented = invented;
  }

  /** The size of the next sets, or nothing if there is nothing left to gain. */
  #nextSize(): number | undefined {
    const { size, within, keep, distinct, frugal } = this.#settings;
    if (this.attempts.length >= HOPELESS && this.attempts.every(({ results }) => results.length === 0))
      return undefined;
    if (within !== undefined) return nextSize(this.#tried(), within, Math.max(1, keep.length), size);
    const { leader } = this;
    if (!leader) return size;
    const enough = frugal ? acceptedRegret(this.attempts.length) : 0;
    const done =
      this.regretOf(leader) <= Math.max(enough, NEGLIGIBLE) &&
      this.pools.every((pool) => this.#isProved(pool, NEGLIGIBLE));
    return done || size >= distinct + keep.length ? undefined : size;
  }

  async #trySets(isLate: () => boolean): Promise<void> {
    const { effort, invent } = this.#settings;
    for (;;) {
      const [size, count] = [this.#nextSize(), this.attempts.length];
      if (size === undefined || count >= effort) {
        if (this.leader?.testedForTies !== false || isLate()) return;
        await this.#testTies();
        continue;
      }
      if (count === INVENT_AFTER && invent) await this.#invent();
      if (count % LARGER.every === LARGER.after) await this.#improveAnchor(size);
      if (isLate()) return;
      await this.#tryBatch(size);
      this.#report();
      // The first sets come before the anchor, so that a time limit has something to return.
      if (count === 0 && !isLate()) await this.#anchor();
      if (!isLate() && this.#isTieTestDue) await this.#testTies();
      this.#report();
    }
  }

  async #work(isLate: () => boolean): Promise<void> {
    await this.#trySets(isLate);
    const { leader, attempts, pools } = this;
    if (!leader || isLate() || attempts.length > LARGER.after || pools.every(({ anchored }) => anchored)) return;
    // So short a search has measured its sets only against each other, which proves nothing of their regret.
    await this.#improveAnchor(leader.asked);
    await this.#testTies();
    await this.#trySets(isLate);
  }

  /** Bounds what decomposition has not. A longer search affords larger groups, up to the size of its larger sets. */
  async #bound(): Promise<void> {
    const { outcomes } = this.#settings;
    const pools = this.pools.filter((pool) => pool.best && !this.#isProved(pool, LOOSE));
    await this.#each(pools, async (pool) => {
      const size = Math.min(LARGER.size, 2 ** Math.floor(Math.log2(Math.max(2, pool.members.length / 2))));
      const [start, guide] = [
        pool.problem.relax && pool.best?.decision,
        aversion(pool.problem.risk) && pool.best?.costs,
      ];
      const inputs = { problem: pool.ref, outcomes, start, guide };
      const sign = signOf(pool.problem.sense);
      const bound = await boundFromGroups(this.#task, inputs, { size }, sign * (pool.best?.value ?? Infinity));
      if (bound !== undefined) pool.bound = Math.max(pool.bound, sign * bound);
    });
  }

  async run(): Promise<void> {
    const { timeLimit = Infinity } = this.#settings;
    const isLate = (): boolean => (this.cutShort ||= this.#task.seconds() >= timeLimit && !!this.leader);
    this.#report();
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<void>((resolve) => {
      if (timeLimit < Infinity) timer = setInterval(() => isLate() && resolve(), 50);
    });
    const working = this.#work(isLate).then(() => (isLate() ? undefined : this.#bound()));
    // What is still under way at the limit is stopped when the task ends.
    working.catch(() => undefined);
    await Promise.race([working, late]).finally(() => clearInterval(timer));
  }
}
