// Solves ever larger groups, until their bound proves the best decision to the gap. The last group is the whole.
import { total } from "../../math/statistics.ts";
import type { Solved, TwoStageProblem } from "../../model/problem.ts";
import { relativeGap, signOf, type Costs } from "../../model/results.ts";
import { aversion } from "../../model/risk.ts";
import { Cancelled } from "../../task/deadline.ts";
import { findingOf, isRefusal } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { Budget } from "../budget.ts";
import { extensive } from "../extensive/method.ts";
import type { SolveRequest } from "../method.ts";
import { depthFor, groupsAt, isContradicted, pilotStart, solveGroup, type SolvedGroup } from "./bounds.ts";
import { GroupDecisions } from "./decisions.ts";

/** The first groups hold about so many outcomes, or the square root of their number if that is less. */
const FIRST_SIZE = 16;
/** A group's own gap is lost from the bound, so it gets a small part of the gap asked for. */
const GROUP_GAP = { share: 1 / 8, least: 1e-5 };
/** In seconds: how long a group may take, however many share a time limit. */
const LEAST_TIME = 2;

export class GroupSearch {
  /** How many sets of groups have been solved. */
  rounds = 0;
  readonly warnings: string[] = [];
  readonly #budget: Budget;
  readonly #request: SolveRequest;
  readonly #sign: number;
  readonly #distinct: number;
  readonly #decisions: GroupDecisions;
  /** Each group's term of the bound, with smaller better. A group starts from the sum of its two halves. */
  #terms = Float64Array.of(-Infinity);
  readonly #averse: boolean;
  /** Under risk: the costs that divide the tail among the groups, and the bound from groups under earlier ones. */
  #guide: Ref<Costs> | undefined;
  #earlier = -Infinity;
  #done = 0;
  /** The last group, which is the whole, was ended by the time limit. */
  #cutShort = false;

  constructor(budget: Budget, request: SolveRequest, problem: TwoStageProblem, distinct: number) {
    this.#budget = budget;
    this.#request = request;
    this.#sign = signOf(problem.sense);
    this.#distinct = distinct;
    this.#averse = !!aversion(problem.risk);
    this.#decisions = new GroupDecisions(budget, request, problem, distinct, () => this.#report());
  }

  get #claimed(): number {
    return Math.max(total(this.#terms), this.#earlier);
  }

  get #contradicted(): boolean {
    return isContradicted(this.#claimed, this.#decisions.best?.value ?? Infinity);
  }

  get #bound(): number {
    return this.#contradicted ? -Infinity : Math.min(this.#claimed, this.#decisions.best?.value ?? Infinity);
  }

  get #proved(): boolean {
    const { best } = this.#decisions;
    if (!best) return false;
    return relativeGap(best.value, this.#bound) <= this.#request.gap;
  }

  get #isOver(): boolean {
    return this.#proved || (!!this.#decisions.best && this.#budget.isSpent);
  }

  #report(): void {
    const [objective, bound] = [this.#decisions.best?.value ?? Infinity, this.#bound].map((value) =>
      Number.isFinite(value) ? this.#sign * value : undefined,
    );
    this.#budget.task.progress({ done: this.#done, total: this.#terms.length, unit: "groups", objective, bound });
  }

  /** Moves on to so many groups, each of which is two of the last or more. */
  #regroup(count: number): void {
    const before = this.#terms;
    const parts = before.length / count;
    this.#terms = Float64Array.from({ length: count }, (_, g) =>
      parts < 1 ? -Infinity : total(before.slice(g * parts, (g + 1) * parts)),
    );
    this.#done = 0;
    this.#report();
  }

  #raise(g: number, bound: number): void {
    if (bound > this.#terms[g]) this.#terms[g] = bound;
    this.#report();
  }

  /** Takes the best decision so far as the guide, or else that of one group. Its groups are not unions of the last. */
  async #renewGuide(depth: number): Promise<void> {
    const { subject, gap } = this.#request;
    const { timeLimit } = this.#budget;
    if (!this.#decisions.best) {
      const [group] = await groupsAt(this.#budget, subject, depth);
      const limits = {
        gap: Math.max(gap, GROUP_GAP.least),
        workLimit: this.#budget.share(0.25),
        ...(timeLimit && { timeLimit: timeLimit / 4 }),
      };
      const { values } = await solveGroup(this.#budget, subject, group, limits);
      await this.#decisions.test(values ? [values] : []);
    }
    const costs = this.#decisions.best?.costs;
    if (costs?.hash === this.#guide?.hash) return;
    [this.#guide, this.#earlier, this.#terms] = [costs, this.#claimed, Float64Array.of(-Infinity)];
  }

  async #solveGroups(depth: number): Promise<SolvedGroup[]> {
    const { subject, gap } = this.#request;
    const { timeLimit } = this.#budget;
    if (this.#averse) await this.#renewGuide(depth);
    const groups = await groupsAt(this.#budget, subject, depth, this.#guide);
    this.#regroup(groups.length);
    const opening = this.rounds === 0 && this.#budget.task.timeLeft() < Infinity;
    const limits = {
      gap: Math.max(GROUP_GAP.share * gap, GROUP_GAP.least),
      workLimit: this.#budget.share(0.5 / groups.length),
      // There is no bound until each of the first groups has one, so they share the time. Later groups are abandoned.
      ...(opening &&
        timeLimit && { timeLimit: Math.max(timeLimit / groups.length, Math.min(LEAST_TIME, timeLimit / 2)) }),
    };
    const start = (await this.#decisions.saveBest()) ?? (await pilotStart(this.#budget, subject, depth, limits));
    const solve = async (g: number): Promise<SolvedGroup> => {
      const solved = await solveGroup(this.#budget, subject, groups[g], { ...limits, start });
      this.#done++;
      this.#raise(g, solved.bound);
      return solved;
    };
    // The time limit waits for one decision to be evaluated, or there would be nothing to return.
    const ahead = opening && !this.#decisions.best ? await Promise.all([0, 1].map(solve)) : [];
    await this.#decisions.test(ahead.flatMap(({ values }) => (values ? [values] : [])).slice(0, 1));
    return [...ahead, ...(await Promise.all([...groups.keys()].slice(ahead.length).map(solve)))];
  }

  /** The problem's own solver takes over. It also says why a problem has no optimum. */
  async #solveWhole(): Promise<void> {
    const { best } = this.#decisions;
    this.#regroup(1);
    try {
      const whole = await extensive.solve(this.#budget, { ...this.#request, auto: true }, best ? [best.values] : []);
      this.rounds++;
      this.#decisions.offer(whole.values, this.#sign * whole.objective);
      this.#raise(0, this.#sign * whole.bound);
      this.#cutShort = whole.status === "time-limit";
    } catch (thrown) {
      const finding = findingOf(thrown);
      const refused = thrown instanceof Error && (isRefusal(thrown) || finding === "numerical");
      if (!refused || finding === "impossible" || !this.#decisions.best) throw thrown;
      if (!this.#budget.isLate)
        this.warnings.push(`All the outcomes could not be solved as one group. ${thrown.message}`);
    }
  }

  async #grow(starts: readonly Float64Array[], largest: number): Promise<void> {
    const distinct = this.#distinct;
    await this.#decisions.test(starts);
    let failure: string | undefined;
    for (let depth = depthFor(distinct, Math.min(FIRST_SIZE, Math.sqrt(distinct))); depth > 0; depth--) {
      const solved = await this.#solveGroups(depth);
      this.rounds++;
      const failed = solved.find((group) => group.failure)?.failure;
      if (failed && !failure) this.warnings.push(`Went on without the bound of a group. ${(failure = failed)}`);
      if (solved.some(({ infeasible }) => infeasible)) break;
      const decisions = solved.flatMap(({ values }) => (values ? [values] : []));
      await this.#decisions.improve(decisions, () => this.#isOver);
      if (this.#isOver) return;
      if (this.#decisions.best && (2 * distinct) / solved.length > largest) {
        this.warnings.push("Larger groups may take very long. To go on, give a `time-limit` or use `method: groups`");
        return;
      }
    }
    await this.#solveWhole();
  }

  /** `largest` is the size that groups may not outgrow, once they have led to a decision. */
  async run(starts: readonly Float64Array[], largest: number): Promise<Solved> {
    try {
      await this.#grow(starts, largest);
    } catch (thrown) {
      if (!(thrown instanceof Cancelled && this.#decisions.best)) throw thrown;
    }
    const { best } = this.#decisions;
    if (!best) throw new Error("the groups ended without a decision");
    if (this.#contradicted)
      this.warnings.push("A decision does better than the solver's bounds allow, so there is none");
    return {
      status: this.#proved ? "optimal" : this.#cutShort || this.#budget.isLate ? "time-limit" : "feasible",
      values: best.values,
      objective: this.#sign * best.value + 0,
      bound: this.#sign * this.#bound + 0,
    };
  }
}
