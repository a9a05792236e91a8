// Proposes small models, solves each, prices its decision on the full problem, and lets the next proposal learn from
// that. docs/guides/reduce.md describes the method.
import { minimised, toUserSense } from "../../model/results.ts";
import { Cancelled } from "../../task/deadline.ts";
import { findingOf, isRefusal } from "../../task/errors.ts";
import { metered, type Effort } from "./metered.ts";
import type { Judge, Priced, Proposer, Searcher, Slice, SmallModel, Solved, Spent } from "./parts.ts";
import { nextStep, type Goal, type History, type Step } from "./policy.ts";
import { Pool } from "./pool.ts";
import { leaderOf, standingOf, type Attempt, type Standing } from "./standings.ts";

/** So many steps run side by side, whatever the number of workers, and their findings count in the order of their starts. */
const LANES = 2;
/** In seconds: how long after a time limit a step may still hand in what it has. */
const GRACE = 0.3;

/** What a step has found for each problem, and the attempt as it now stands. */
interface Findings<M, P extends Priced> {
  readonly pools?: readonly (Partial<Slice<P>> | undefined)[];
  readonly attempt?: Attempt<M>;
}

interface Running<M, P extends Priced> {
  readonly step: Step;
  readonly doing: string;
  readonly ended: Promise<Findings<M, P> & { readonly failure?: unknown; readonly spent: Effort }>;
}

export class Search<M extends SmallModel, P extends Priced> {
  pools: readonly Pool<P>[];
  standings: readonly Standing<M, P>[] = [];
  leader: Standing<M, P> | undefined;
  /** Numerical trouble, say, costs only its step. A bug, a crash or a full disk ends the task, so that none is stored. */
  readonly failures: Error[] = [];
  /** When the first feasible decision came, in seconds. */
  firstAnswer = Infinity;
  /** A slice has given a decision, so the small models are not measured only against each other. */
  hasImproved = false;
  cutShort = false;
  recourseSolves = 0;
  readonly judges: readonly Judge<P>[];
  readonly proposer: Proposer<M, P>;
  readonly goal: Goal;
  readonly #running: Running<M, P>[] = [];
  readonly #work = { models: 0, slices: 0 };
  #checks: History["checks"] = { after: 0, mattered: false };
  #proposed = 0;

  constructor(judges: readonly Judge<P>[], proposer: Proposer<M, P>, goal: Goal) {
    this.judges = judges;
    this.proposer = proposer;
    this.goal = goal;
    this.pools = judges.map(() => new Pool());
  }

  get evaluations(): number {
    return this.pools.reduce((sum, pool) => sum + pool.evaluated.length, 0);
  }

  #spent(finishing: boolean): Spent {
    const size = this.leader?.asked ?? this.goal.sizes.most;
    return { models: this.standings.length, work: this.#work.models, size, finishing, given: this.goal.given };
  }

  #history(seconds: number): History {
    const { leader, standings, pools } = this;
    const open = leader && [
      leader.solved.some(({ accuracy }) => accuracy === "coarse") && ("judge" as const),
      // Where a solve cannot prove its own optimum, it cannot tell a tie either.
      !!this.proposer.rivals && leader.solved.some(({ accuracy }) => accuracy === "proved") && ("test ties" as const),
      leader.results.some(({ own }) => own.accuracy !== "full") && ("price" as const),
    ];
    const needs = open?.find((check) => check && !leader?.checks.includes(check)) || undefined;
    return {
      tried: standings.map((standing) => ({ ...standing, failed: standing.solved.length === 0 })),
      leader: leader && { attempt: standings.indexOf(leader), needs },
      checks: this.#checks,
      problems: this.judges.map((judge, p) => ({
        gap: pools[p].gap,
        canImprove: (finishing) => !!judge.nextSlice(pools[p], this.#spent(finishing)),
      })),
      work: this.#work,
      running: this.#running.map(({ step }) => step),
      seconds,
    };
  }

  /** Solves a small model for each problem, and prices its decisions. `earlier` is its standing after a coarse solve. */
  async #solve(task: Searcher, label: string, attempt: Attempt<M>, seen: Seen<P>, earlier?: Standing<M, P>) {
    const { pools, tolerated } = seen;
    const found = await Promise.all(
      this.judges.map(async (judge, p) => {
        const before = earlier?.solved[p];
        // Half of the time that is left is kept for the price.
        const limited = task.until(task.seconds() + task.timeLeft() / 2, Infinity);
        const start = earlier?.results[p].own ?? pools[p].best;
        const solved: Solved =
          before && before.accuracy !== "coarse"
            ? before
            : await this.proposer.solve(limited, label, attempt.model, p, start, before);
        const { solution } = solved;
        const known = pools[p].get(solution.decision);
        const isEnough = known && (known.accuracy !== "estimated" || pools[p].regretOf(known.value) > tolerated);
        const priced = isEnough ? known : await judge.price(task, label, solution, pools[p], tolerated);
        const bound = attempt.model.relaxes ? minimised(solution.sense, solution.bound) : -Infinity;
        return { solved, priced: [priced], bound };
      }),
    );
    return { pools: found, attempt: { ...attempt, solved: found.map(({ solved }) => solved) } };
  }

  /** Starts a step. All that it needs of the search is read here, before any other step can end. */
  #start(outer: Searcher, step: Step): Running<M, P> {
    const { task, spent } = metered(outer);
    const { judges, proposer, pools, standings, leader } = this;
    const seen = { pools, tolerated: Math.max(leader?.regret ?? Infinity, this.goal.within ?? 0) };
    const labelOf = (number: number): string => `${proposer.words.model} ${number + 1}`;
    /** What counts even if the step fails. */
    let least: Findings<M, P> = {};
    const run = (doing: string, findings: () => Promise<Findings<M, P>>): Running<M, P> => ({
      step,
      doing,
      ended: findings().then(
        (found) => ({ ...found, spent }),
        // What a failed step had done beside its failure depends on the workers.
        (failure: unknown) => ({ ...least, failure, spent: { thousandths: 0, solves: 0 } }),
      ),
    });

    if (step.do === "improve") {
      const { problem, finishing } = step;
      const soFar = this.#spent(finishing);
      return run(judges[problem].nextSlice(pools[problem], soFar) ?? "", async () => {
        // A slice never holds up the answer.
        const limited = task.until(task.seconds() + task.timeLeft(), GRACE);
        const slice = await judges[problem].improve(limited, pools[problem], soFar);
        return { pools: pools.map((_, p) => (p === problem ? slice : undefined)) };
      });
    }
    if (step.do === "propose") {
      const number = this.#proposed++;
      return run(`trying ${labelOf(number)}`, async () => {
        const model = await proposer.propose(task, { number, size: step.size, tried: standings, pools });
        const attempt = { number, model, asked: step.size, solved: [], evaluations: 0, checks: [] };
        least = { attempt };
        return this.#solve(task, labelOf(number), attempt, seen);
      });
    }
    const standing = standings[step.attempt];
    const label = labelOf(standing.number);
    const attempt = { ...standing, checks: [...standing.checks, step.do] };
    const each = async (find: (judge: Judge<P>, p: number) => Promise<P[]>): Promise<Findings<M, P>> => ({
      attempt,
      pools: await Promise.all(judges.map(async (judge, p) => ({ priced: await find(judge, p) }))),
    });
    least = { attempt };
    switch (step.do) {
      case "judge":
        return run(`solving ${label} closely`, () => this.#solve(task, label, attempt, seen, standing));
      case "price":
        return run(`pricing ${label} in full`, () =>
          each(async (judge, p) => [await judge.priceInFull(task, label, standing.results[p].own)]),
        );
      case "test ties":
        return run(`testing ${label} for ties`, () =>
          each(async (judge, p) => {
            const { solution, accuracy } = standing.solved[p];
            const rivals = accuracy === "proved" ? await proposer.rivals?.(task, `ties of ${label}`, p, solution) : [];
            const price = (decision: P["decision"]): Promise<P> =>
              judge.price(task, `ties of ${label}`, { ...solution, decision }, pools[p], Infinity);
            return Promise.all((rivals ?? []).map(price));
          }),
        );
    }
  }

  /** Waits for the oldest step, and takes in what it has found. */
  async #finish(task: Searcher): Promise<void> {
    const { step, ended } = this.#running[0];
    const { failure, spent, attempt, pools: found } = await ended;
    this.#running.shift();
    if (failure instanceof Cancelled) {
      const isLate = this.firstAnswer < Infinity && task.seconds() >= (this.goal.timeLimit ?? Infinity);
      if (isLate || step.do === "improve") return;
      // The time limit did not do this, so the run was stopped. Any further step would be cancelled at once, for ever.
      throw failure;
    }
    if (failure !== undefined) {
      if (!isRefusal(failure) || (step.do === "improve" && findingOf(failure) === "impossible")) throw failure;
      this.failures.push(failure);
    }
    this.#work[step.do === "improve" ? "slices" : "models"] += spent.thousandths / 1000;
    this.recourseSolves += spent.solves;
    const pools = (this.pools = this.pools.map((pool, p) => pool.with(found?.[p]?.priced ?? [], found?.[p]?.bound)));
    this.hasImproved ||= step.do === "improve" && !!found?.[step.problem]?.priced?.length;
    const before = this.standings;
    const attempts: Attempt<M>[] = before.map((other) => (other.number === attempt?.number ? attempt : other));
    if (attempt && step.do === "propose") attempts.push({ ...attempt, evaluations: this.evaluations });
    this.standings = await Promise.all(attempts.map((each) => standingOf(task, this.proposer, pools, each)));
    this.leader = leaderOf(this.standings, this.goal.within);
    if ("attempt" in step) {
      const mattered = isMuchWorse(this.standings[step.attempt].regret, before[step.attempt].regret);
      this.#checks = { after: attempts.length, mattered: this.#checks.mattered || mattered };
    }
  }

  /** Of the problem with the widest gap. */
  #report(task: Searcher): void {
    const { pools, leader } = this;
    const p = pools.reduce((widest, pool, k) => (pool.gap > pools[widest].gap ? k : widest), 0);
    const { sense } = this.judges[p];
    task.progress({
      doing: this.#running.map(({ doing }) => doing).join(" and "),
      objective: toUserSense(sense, pools[p].best?.value ?? Infinity),
      bound: toUserSense(sense, pools[p].bound),
      // A decision that has only itself to be measured against has no regret to speak of.
      ...(leader && pools[p].evaluated.length > 1 && { regret: leader.regret }),
    });
  }

  async run(task: Searcher): Promise<void> {
    const { timeLimit = Infinity } = this.goal;
    // Nothing is cancelled until there is a feasible decision to return.
    const limited = task.until(timeLimit, Infinity);
    for (;;) {
      const step = this.#running.length < LANES ? nextStep(this.#history(task.seconds()), this.goal) : "wait";
      if (step === "stop") break;
      if (step !== "wait") {
        this.#running.push(this.#start(limited, step));
        continue;
      }
      this.#report(task);
      await this.#finish(task);
      if (!this.leader || this.firstAnswer < Infinity) continue;
      this.firstAnswer = task.seconds();
      limited.moveDeadline(timeLimit, GRACE);
    }
    this.cutShort = task.seconds() >= timeLimit;
  }
}

/** The pools as a step saw them at its start, and the regret that a new decision must stay under to matter. */
interface Seen<P extends Priced> {
  readonly pools: readonly Pool<P>[];
  readonly tolerated: number;
}

export const isMuchWorse = (regret: number, other: number): boolean => regret > 1.1 * other + 1e-4;
