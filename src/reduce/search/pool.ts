// Every decision that a search has found for one problem, with what it costs in each outcome.
import { Random } from "../../math/random.ts";
import type { Outcomes } from "../../model/outcomes.ts";
import type { TwoStageProblem } from "../../model/problem.ts";
import { relativeRegret } from "../../model/ranking.ts";
import {
  decisionKind,
  problemKind,
  signOf,
  type Costs,
  type Decision,
  type ProblemData,
  type Solution,
} from "../../model/results.ts";
import { aversion, measured } from "../../model/risk.ts";
import { findingOf } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { WeightedRows } from "../fitting/ranking-loss.ts";
import { totalsKind, type StoredPools, type Totals } from "./evidence.ts";
import { totalsStep, type Searcher, type Steps } from "./steps.ts";

export interface Evaluated {
  readonly decision: Ref<Decision>;
  /** Absent if the decision is infeasible in some outcome. */
  readonly costs?: Ref<Costs>;
  /** On all the outcomes, with smaller better. It is infinite if the decision is infeasible. */
  readonly value: number;
  totals: Totals;
  stored: Ref<Totals>;
}

/** A decision is tied with a set's own if the set puts its objective at most this much higher. */
const TIE = 1e-6;
/** By how much first-stage costs are moved to look for ties. It is well above the gap of a solve. */
const TILT = 1e-5;

export class Pool {
  readonly ref: Ref<ProblemData>;
  readonly problem: TwoStageProblem;
  /** No decision does better than this, with smaller better. */
  bound = -Infinity;
  /** It holds a decision that was made on more outcomes than a set may hold. */
  anchored = false;
  readonly #task: Searcher;
  readonly #steps: Steps;
  readonly #outcomes: Ref<Outcomes>;
  readonly #asked = new Map<string, Promise<Evaluated>>();
  /** In the order of `admit`, which does not depend on when evaluations end. Each has the number of its admissions. */
  readonly #members = new Map<Evaluated, number>();
  #invented: Ref<Outcomes> | undefined;

  constructor(task: Searcher, steps: Steps, ref: Ref<ProblemData>, problem: TwoStageProblem, outcomes: Ref<Outcomes>) {
    this.ref = ref;
    this.problem = problem;
    this.#task = task;
    this.#steps = steps;
    this.#outcomes = outcomes;
  }

  get members(): Evaluated[] {
    return [...this.#members.keys()];
  }

  /** The first of the best feasible decisions. */
  get best(): Evaluated | undefined {
    return this.members
      .filter(({ costs }) => costs)
      .sort((a, b) => a.value - b.value)
      .at(0);
  }

  get stored(): StoredPools[number] {
    const risk = aversion(this.problem.risk);
    const members = Array.from(this.#members, ([{ stored }, count]) => ({ totals: stored, count }));
    return { members, ...(risk && { risk }) };
  }

  regretOf(value: number): number {
    return value < Infinity ? relativeRegret(value, this.best?.value ?? value) : Infinity;
  }

  admit(evaluated: Evaluated): void {
    this.#members.set(evaluated, (this.#members.get(evaluated) ?? 0) + 1);
  }

  anchorOn(evaluated: Evaluated, bound: number): void {
    this.admit(evaluated);
    this.anchored ||= evaluated.costs !== undefined;
    if (bound > this.bound) this.bound = bound;
  }

  async #totals(label: string, outcomes: Ref<Outcomes>, decision: Ref<Decision>): Promise<Totals> {
    const done = await this.#task.subtask(totalsStep, { label, inputs: { problem: this.ref, outcomes, decision } });
    return this.#task.load(done.output(totalsKind));
  }

  async #withInvented(
    label: string,
    decision: Ref<Decision>,
    observed: Totals,
  ): Promise<Pick<Evaluated, "totals" | "stored">> {
    const more = this.#invented ? await this.#totals(label, this.#invented, decision) : [];
    // An outcome in which the objective has no limit is of no use as a scenario, like an infeasible one.
    const totals = Float64Array.from([...observed, ...more], (cost) => (Number.isFinite(cost) ? cost : Infinity));
    return { totals, stored: await this.#task.save(totalsKind, totals) };
  }

  async #evaluate(label: string, decision: Ref<Decision>): Promise<Evaluated> {
    try {
      const costs = await this.#steps.evaluate(label, this.ref, this.#outcomes, decision);
      const { firstStage, recourse, objective, sense } = await this.#task.load(costs);
      const totals = recourse.map((cost) => signOf(sense) * (firstStage + cost));
      return {
        decision,
        costs,
        value: signOf(sense) * objective,
        ...(await this.#withInvented(label, decision, totals)),
      };
    } catch (thrown) {
      if (findingOf(thrown) !== "impossible") throw thrown;
      const totals = await this.#totals(label, this.#outcomes, decision);
      if (!totals.includes(Infinity)) throw thrown;
      return { decision, value: Infinity, ...(await this.#withInvented(label, decision, totals)) };
    }
  }

  evaluate(label: string, decision: Ref<Decision>): Promise<Evaluated> {
    const asked = this.#asked.get(decision.hash) ?? this.#evaluate(label, decision);
    this.#asked.set(decision.hash, asked);
    return asked;
  }

  /** From now on, decisions have costs in these outcomes too. */
  async addInvented(invented: Ref<Outcomes>): Promise<void> {
    this.#invented = invented;
    await Promise.all(
      this.members.map(async (member) =>
        Object.assign(member, await this.#withInvented("invented outcomes", member.decision, member.totals)),
      ),
    );
  }

  /** The worst value of the known decisions that a solve over the set could give, of which `own` is the one that it gave. */
  worstTied({ rows, weights }: WeightedRows, own: Evaluated): number {
    const inSample = ({ totals }: Evaluated): number =>
      measured(
        this.problem.risk,
        Float64Array.from(rows, (row) => totals[row]),
        weights,
      );
    const limit = inSample(own) + TIE * Math.abs(inSample(own));
    return this.members.reduce(
      (worst, other) => (inSample(other) <= limit ? Math.max(worst, other.value) : worst),
      own.value,
    );
  }

  /**
   * Solves over a set again with the first-stage costs moved slightly, one way and then the opposite way. If the set has
   * several optimal decisions, these find others than `solution`'s.
   */
  async rivalsOf(label: string, solution: Solution): Promise<Evaluated[]> {
    const task = this.#task;
    const own = await task.load(solution.decision);
    const largest = own.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    const typical = (Math.abs(solution.objective) || 1) / (own.values.length * largest);
    const rivals = [1, -1].map(async (direction): Promise<Evaluated[]> => {
      const random = new Random(1);
      const tilted = this.problem.tilted?.(
        (_, cost) =>
          direction * TILT * Math.max(Math.abs(cost), typical) * random.between(1, 2) * (random.below(2) ? 1 : -1),
      );
      if (!tilted) return [];
      const solved = await this.#steps.solve(label, await task.save(problemKind, tilted), solution.outcomes);
      const { values } = await task.load((await task.load(solved)).decision);
      const differs = values.some(
        (value, j) => Math.abs(value - own.values[j]) > 1e-7 * (Math.abs(value) + 1e-3 * largest),
      );
      return differs ? [await this.evaluate(label, await task.save(decisionKind, { ...own, values }))] : [];
    });
    // A tilt can make a free direction unbounded, which says nothing against the set.
    const found = rivals.map((rival) =>
      rival.catch((thrown: unknown) => (findingOf(thrown) ? [] : Promise.reject(thrown))),
    );
    return (await Promise.all(found)).flat();
  }
}
