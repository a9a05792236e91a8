// The incumbent, bound and cuts of a decomposition, and the two passes over the outcomes that add to them.
// No job's input depends on the clock or on the workers, so a resumed solve asks for the same jobs again and gets its
// cuts back from their checkpoints.
import { dot, total } from "../../math/statistics.ts";
import { checkPoint } from "../../solver/checked/check.ts";
import { defineKind } from "../../task/ref.ts";
import { outcomeLimit, type Budget } from "../budget.ts";
import { basesRef, type BasesRef } from "./bases.ts";
import { CutPool, cutsOf, deepest, exclusion, FEASIBILITY, hamming, highestAt, lifted, valueAt } from "./cuts.ts";
import type { Ages, Cut, PackedCuts } from "./cuts.ts";
import type { Subject } from "../method.ts";
import type { Shape } from "./parts.ts";
import { cutsAround, groupValues, scaleOf, tailCuts, type RiskLayout, type ThresholdScale } from "./risk-cuts.ts";
import { batchJob, recourseJob, optimalityCutsJob, type Block, type BlockCuts } from "./subproblems.ts";

export interface Layout {
  readonly shape: Shape;
  readonly groups: number;
  readonly blocks: readonly Block[];
  /** The same outcomes in a few parts, each of whole groups from all over. With few outcomes there are none. */
  readonly batches: readonly Block[];
  readonly lowerBounds: readonly Cut[];
  /** Present under a risk measure. */
  readonly byOutcome?: RiskLayout;
  /** The same outcomes in more groups, for a search that is slow to end. */
  readonly finer?: Layout;
}

export interface Valued {
  readonly point: Float64Array;
  readonly value: number;
}

/** A decision with its total cost in each outcome of the blocks, in the problem's units with smaller better. */
export interface Visit extends Valued {
  readonly totals: Float64Array;
}

export interface Goal {
  readonly gap: number;
  /** Otherwise a bound alone is a result. */
  readonly needsDecision: boolean;
  /** A work limit waits for so many passes over the outcomes. */
  readonly leastRounds?: number;
  /** Whether to stop, with or without a result. */
  readonly givesUp?: () => boolean;
}

/** `pareto` and `linear` solve the relaxed second stage, and a number is the gap for one with integers. */
export type Test = "pareto" | "linear" | number;

export interface Tested extends Valued {
  /** The relaxed objective, or -Infinity before the first test. */
  value: number;
  /** Those that it has not had yet. */
  tests: Test[];
  /** How many batches it has had. */
  batches: number;
}

/** All that a later slice needs to go on, beside the cuts. */
interface State {
  best?: Valued;
  bound: number;
  /** The least bound of the decisions that were ruled out before their evaluation was exact. */
  floor: number;
  /** Whether it has gone on to the finer layout. */
  regrouped?: boolean;
  region?: { readonly centre: Valued; readonly radius: number; readonly steps: number };
  /** A point inside the first stage's relaxation, once that is solved. */
  core?: Float64Array;
  readonly tested: Tested[];
  thresholdScale?: ThresholdScale;
}

export interface Saved {
  readonly state: State;
  readonly cuts: PackedCuts;
  readonly ages: Ages;
  readonly bases: readonly (BasesRef | null)[];
}

export const savedKind = defineKind<Saved>("cuts");

const MOST_VISITS = 30;

/** How far below `value` a bound may be, for a relative gap. */
export const allowance = (value: number, gap: number): number =>
  Number.isFinite(value) ? Math.max(gap * Math.abs(value), 1e-9 * Math.max(1, Math.abs(value))) : 0;

export class Decomposition {
  pool: CutPool;
  layout: Layout;
  readonly state: State;
  /** The relaxation has no least value, so neither has the problem if it has any decision. */
  unbounded = false;
  /** Passes over all the outcomes. */
  rounds = 0;
  /** The work limit kept some solve from its gap. */
  wasLimited = false;
  /** The work that is left is too little for another step. */
  isExhausted = false;
  /** The best of the decisions that it has priced with continuous recourse, for a slice. */
  visits: Visit[] = [];
  #bases: BlockCuts["bases"][];
  /** Those of an earlier slice, which are not for this one to delete. */
  readonly #inherited: BlockCuts["bases"][];
  readonly #bestThresholds = new WeakMap<Float64Array, Float64Array>();

  readonly budget: Budget;
  readonly subject: Subject;
  readonly goal: Goal;
  readonly gap: number;

  constructor(budget: Budget, subject: Subject, layout: Layout, goal: Goal, saved?: Saved) {
    this.budget = budget;
    this.subject = subject;
    this.goal = goal;
    this.gap = goal.gap;
    this.state = saved ? structuredClone(saved.state) : { bound: -Infinity, floor: Infinity, tested: [] };
    this.#bases = this.#inherited = saved?.bases.map((ref) => ref?.hash ?? null) ?? [];
    this.layout = (this.state.regrouped && layout.finer) || layout;
    this.pool = saved ? new CutPool(cutsOf(saved.cuts), saved.ages) : new CutPool(layout.lowerBounds);
    this.#report();
  }

  save(): Saved {
    return {
      state: this.state,
      cuts: this.pool.packed(),
      ages: this.pool.ages,
      bases: this.#bases.map((hash) => (hash ? basesRef(hash) : null)),
    };
  }

  /** Takes these as the blocks' bases, and deletes those that it had. */
  async keepBases(bases: BlockCuts["bases"][]): Promise<void> {
    const old = this.#bases.filter((hash, b) => hash !== bases[b] && hash !== this.#inherited[b]);
    this.#bases = bases;
    await Promise.all(old.flatMap((hash) => (hash ? [this.budget.task.discard(basesRef(hash))] : [])));
  }

  /** Goes on in other groups. Only the feasibility cuts still apply. */
  regroup(layout: Layout): void {
    const feasibility = this.pool.since(0).filter(({ group }) => group === FEASIBILITY);
    this.layout = layout;
    this.state.regrouped = true;
    this.pool = new CutPool([...layout.lowerBounds, ...feasibility]);
  }

  get over(): boolean {
    const { best, bound } = this.state;
    if (!best) return bound === Infinity;
    return this.unbounded || best.value - bound <= allowance(best.value, this.gap);
  }

  get hasResult(): boolean {
    return !!this.state.best || !this.goal.needsDecision;
  }

  /** Whether it should return what it has, although the gap is open. */
  get stopped(): boolean {
    const { budget, goal } = this;
    const isSpent = budget.isLate || this.isExhausted || (budget.isSpent && this.rounds >= (goal.leastRounds ?? 0));
    return (isSpent && this.hasResult) || !!goal.givesUp?.();
  }

  /** Only a decision below this is worth finding. */
  get cutoff(): number {
    const { best } = this.state;
    return best ? best.value - allowance(best.value, this.gap) : Infinity;
  }

  #report(): void {
    const { best, bound } = this.state;
    const shown = (value = Infinity): number | undefined =>
      Number.isFinite(value) ? value / this.layout.shape.scale : undefined;
    if (this.hasResult) this.budget.secure();
    this.budget.task.progress({ objective: shown(best?.value), bound: shown(Math.min(bound, best?.value ?? bound)) });
  }

  /** Takes a bound on the decisions that the cuts still allow. */
  raise(bound: number): void {
    if (this.unbounded && bound < Infinity) return;
    this.state.bound = Math.max(this.state.bound, Math.min(bound, this.state.floor));
    this.#report();
  }

  #offer(point: Float64Array, value: number, totals?: Float64Array): void {
    if (!checkPoint(this.layout.shape.first, point)) return;
    if (value < (this.state.best?.value ?? Infinity)) this.state.best = { point, value };
    if (totals && !this.goal.needsDecision) {
      this.visits = [{ point, value, totals }, ...this.visits].sort((a, b) => a.value - b.value).slice(0, MOST_VISITS);
    }
    this.#report();
  }

  #firstCost(point: Float64Array): number {
    const { offset, columns } = this.layout.shape.first;
    return offset + dot(columns.cost, point);
  }

  /** The point that has the value which `relax` gave for this one. They differ only in CVaR's threshold. */
  atBestThreshold(point: Float64Array): Float64Array {
    return this.#bestThresholds.get(point) ?? point;
  }

  /** The groups' cuts from those of each outcome. Any that hold at the point's own threshold are added at once. */
  #underRisk(byOutcome: RiskLayout, planes: readonly Cut[], point: Float64Array): { cuts: Cut[]; added: number } {
    const values = Float64Array.from(planes, (plane) => valueAt(plane, point));
    if (!this.layout.shape.threshold) return { cuts: tailCuts(byOutcome, planes, values), added: 0 };
    const scale = (this.state.thresholdScale ??= scaleOf(byOutcome, planes, values));
    const { atPoint, atBest, best } = cutsAround(byOutcome, scale, planes, point);
    this.#bestThresholds.set(point, best);
    return { cuts: atBest, added: this.pool.add(atPoint, point) };
  }

  async #pass(point: Float64Array): Promise<BlockCuts[]> {
    const { subject, budget, layout } = this;
    const solve = (b: number, bases: BlockCuts["bases"]): Promise<BlockCuts> =>
      budget.run(optimalityCutsJob, {
        subject,
        block: layout.blocks[b],
        point,
        bases,
        owner: `${budget.task.key} ${b}`,
      });
    // A large outcome is solved several times as fast from another's basis as from none.
    const pilot = layout.shape.large && this.#bases.length === 0 ? await solve(0, null) : undefined;
    const answers = await Promise.all(
      layout.blocks.map(async (_, b) => (b === 0 && pilot) || solve(b, this.#bases[b] ?? pilot?.bases ?? null)),
    );
    await this.keepBases(answers.map(({ bases }) => bases));
    return answers;
  }

  /** Adds cuts that touch the relaxed recourse at `from`, if they raise the model at `point`. The value is the objective with the second stage relaxed, and infinite where that is infeasible. */
  async relax(point: Float64Array, from = point): Promise<{ value: number; added: boolean }> {
    const { layout } = this;
    const { byOutcome, shape } = layout;
    const decision = shape.threshold ? from.slice(0, -1) : from;
    const answers = await this.#pass(decision);
    this.rounds++;
    this.unbounded ||= answers.some(({ unbounded }) => unbounded);
    const sums = Array.from({ length: byOutcome?.weights.length ?? layout.groups }, (_, group) => ({
      group,
      constant: 0,
      slope: new Float64Array(point.length),
    }));
    for (const { group, constant, slope } of answers.flatMap(({ shares }) => shares)) {
      sums[group].constant += constant;
      for (let j = 0; j < slope.length; j++) sums[group].slope[j] += slope[j];
    }
    const infeasible = new Set(answers.flatMap((answer) => answer.infeasible));
    const feasible = sums.filter(({ group }) => !infeasible.has(group));
    // Without every outcome there is no tail.
    const { cuts, added: more } = !byOutcome
      ? { cuts: feasible, added: 0 }
      : infeasible.size > 0
        ? { cuts: [], added: 0 }
        : this.#underRisk(byOutcome, sums, point);
    const feasibility = answers
      .flatMap((answer) => answer.feasibility)
      .map((cut) => (shape.threshold ? { ...cut, slope: Float64Array.from([...cut.slope, 0]) } : cut));
    const touched = this.atBestThreshold(point);
    const added = more + this.pool.add([...cuts, ...deepest(feasibility, point)], touched) > 0;
    if (infeasible.size > 0) return { value: Infinity, added };

    const value = cuts.reduce((sum, cut) => sum + valueAt(cut, touched), this.#firstCost(point));
    const { first, integerRecourse } = shape;
    const whole = point.every((at, j) => !first.columns.integer[j] || Number.isInteger(at));
    if (from === point && whole && !integerRecourse) {
      const firstStage = this.#firstCost(point) / Math.abs(shape.scale);
      const recourse = answers.flatMap(({ costs }) => [...costs]);
      this.#offer(
        point,
        value,
        Float64Array.from(recourse, (cost) => firstStage + cost),
      );
    }
    return { value, added };
  }

  /** As `relax`, for some whole groups at each of several decisions. It gives no decision a value. */
  async relaxBatches(wanted: readonly { point: Float64Array; from: Float64Array; block: Block }[]): Promise<void> {
    const { subject, layout } = this;
    const size = Math.ceil(wanted.length / layout.blocks.length);
    const requests = wanted.map(({ block, from }) => ({ subject, block, point: from }));
    const jobs = Array.from({ length: Math.ceil(wanted.length / size) }, (_, k) =>
      this.budget.run(batchJob, requests.slice(k * size, (k + 1) * size)),
    );
    const answers = (await Promise.all(jobs)).flat();
    this.rounds += Math.ceil(wanted.length / layout.batches.length);
    answers.forEach(({ shares, infeasible, feasibility, unbounded }, k) => {
      this.unbounded ||= unbounded;
      this.pool.add([...shares.filter(({ group }) => !infeasible.includes(group)), ...feasibility], wanted[k].point);
    });
  }

  /** Evaluates a decision with integer recourse, to a gap in each outcome. It says whether a closer one could be met. */
  async evaluate(point: Float64Array, gap: number): Promise<boolean> {
    const { subject, layout, budget } = this;
    const outcomes = layout.blocks.reduce((sum, { rows }) => sum + rows.length, 0);
    const workLimit = outcomeLimit(budget, outcomes);
    const answers = await Promise.all(
      layout.blocks.map((block) => budget.run(recourseJob, { subject, block, point, gap, workLimit })),
    );
    this.rounds++;
    if (answers.includes("infeasible")) {
      this.exclude(point);
      return false;
    }
    const shares = answers.filter((answer) => answer !== "infeasible").flat();
    const { byOutcome } = layout;
    const byGroup = (figure: "value" | "bound"): Float64Array => {
      const sums = new Float64Array(byOutcome?.weights.length ?? layout.groups);
      for (const share of shares) sums[share.group] += share[figure];
      return byOutcome ? groupValues(byOutcome, sums) : sums;
    };
    this.#offer(point, this.#firstCost(point) + total(byGroup("value")));
    const limited = workLimit !== undefined && shares.some(({ unproved }) => unproved);
    this.wasLimited ||= limited;
    if (!layout.shape.binary) return !limited;
    const bounds = byGroup("bound");
    const steps = hamming(layout.shape, point);
    const cuts = [...highestAt(this.pool.since(0), point).values()].filter(({ cut }) => cut.group !== FEASIBILITY);
    this.pool.add(
      cuts.map(({ cut }) => lifted(cut, bounds[cut.group], point, steps)),
      point,
    );
    return !limited;
  }

  /** Makes room for the next most promising decision, where the work limit leaves this one's cost open. */
  setAside(point: Float64Array, bound: number): void {
    this.state.floor = Math.min(this.state.floor, bound);
    this.exclude(point);
  }

  /** Rules out a decision that is infeasible, where a cut can. */
  exclude(point: Float64Array): void {
    const { shape } = this.layout;
    if (shape.binary) this.pool.add([exclusion(hamming(shape, point))], point);
  }
}
