// The incumbent, bound and cuts of a decomposition, and the two passes over the outcomes that add to them.
// No job's input depends on the clock or
// on the workers, so a resumed solve asks for the same jobs again and gets its cuts back from their checkpoints.
import { dot, total } from "../../math/statistics.ts";
import { checkPoint } from "../../solver/checked/check.ts";
import type { Job } from "../../task/job.ts";
import { CutPool, deepest, exclusion, FEASIBILITY, hamming, valueAt, lifted, type Cut } from "./cuts.ts";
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

export interface Driver {
  /** It may throw to end the search. */
  run<Input, Output>(job: Job<Input, Output>, input: Input): Promise<Output>;
  changed(): void;
}

export interface Relaxed {
  /** The objective with the second stage relaxed. It is infinite where that is infeasible. */
  readonly value: number;
  readonly cuts: readonly Cut[];
  /** Whether any cut was added. */
  readonly added: boolean;
}

/** How far below `value` a bound may be, for a relative gap. */
export const allowance = (value: number, gap: number): number =>
  Number.isFinite(value) ? Math.max(gap * Math.abs(value), 1e-9 * Math.max(1, Math.abs(value))) : 0;

export class Search {
  pool: CutPool;
  best: Valued | undefined;
  bound = -Infinity;
  /** The relaxation has no least value, so neither has the problem if it has any decision. */
  unbounded = false;
  /** Passes over all the outcomes. */
  rounds = 0;
  #bases: BlockCuts["bases"][] = [];
  #thresholdScale: ThresholdScale | undefined;
  readonly #bestThresholds = new WeakMap<Float64Array, Float64Array>();

  readonly subject: Subject;
  layout: Layout;
  readonly gap: number;
  readonly driver: Driver;

  constructor(subject: Subject, layout: Layout, gap: number, driver: Driver) {
    this.subject = subject;
    this.layout = layout;
    this.gap = gap;
    this.driver = driver;
    this.pool = new CutPool(layout.lowerBounds);
  }

  /** Goes on in other groups. Only the feasibility cuts still apply. */
  regroup(layout: Layout): void {
    const feasibility = this.pool.since(0).filter(({ group }) => group === FEASIBILITY);
    this.layout = layout;
    this.pool = new CutPool([...layout.lowerBounds, ...feasibility]);
  }

  get over(): boolean {
    if (!this.best) return this.bound === Infinity;
    return this.unbounded || this.best.value - this.bound <= allowance(this.best.value, this.gap);
  }

  /** Only a decision below this is worth finding. */
  get cutoff(): number {
    return this.best ? this.best.value - allowance(this.best.value, this.gap) : Infinity;
  }

  raise(bound: number): void {
    if (this.unbounded && bound < Infinity) return;
    this.bound = Math.max(this.bound, bound);
    this.driver.changed();
  }

  #offer(point: Float64Array, value: number): void {
    const better = value < (this.best?.value ?? Infinity);
    if (better && checkPoint(this.layout.shape.first, point)) this.best = { point, value };
    this.driver.changed();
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
    this.#thresholdScale ??= scaleOf(byOutcome, planes, values);
    const { atPoint, atBest, best } = cutsAround(byOutcome, this.#thresholdScale, planes, point);
    this.#bestThresholds.set(point, best);
    return { cuts: atBest, added: this.pool.add(atPoint, point) };
  }

  /** Adds cuts that touch the relaxed recourse at `from`, if they raise the model at `point`. */
  async relax(point: Float64Array, from = point): Promise<Relaxed> {
    const { subject, layout } = this;
    const { byOutcome, shape } = layout;
    const decision = shape.threshold ? from.slice(0, -1) : from;
    const answers = await Promise.all(
      layout.blocks.map((block, b) =>
        this.driver.run(optimalityCutsJob, { subject, block, point: decision, bases: this.#bases[b] }),
      ),
    );
    this.#bases = answers.map(({ bases }) => bases);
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
    if (infeasible.size > 0) return { value: Infinity, cuts, added };

    const value = cuts.reduce((sum, cut) => sum + valueAt(cut, touched), this.#firstCost(point));
    const { first, integerRecourse } = shape;
    const whole = point.every((at, j) => !first.columns.integer[j] || Number.isInteger(at));
    if (from === point && whole && !integerRecourse) this.#offer(point, value);
    return { value, cuts, added };
  }

  /** As `relax`, for some whole groups at each of several decisions. It gives no decision a value. */
  async relaxBatches(wanted: readonly { point: Float64Array; from: Float64Array; block: Block }[]): Promise<void> {
    const { subject, layout } = this;
    const size = Math.ceil(wanted.length / layout.blocks.length);
    const requests = wanted.map(({ block, from }) => ({ subject, block, point: from }));
    const jobs = Array.from({ length: Math.ceil(wanted.length / size) }, (_, k) =>
      this.driver.run(batchJob, requests.slice(k * size, (k + 1) * size)),
    );
    const answers = (await Promise.all(jobs)).flat();
    this.rounds += Math.ceil(wanted.length / layout.batches.length);
    answers.forEach(({ shares, infeasible, feasibility, unbounded }, k) => {
      this.unbounded ||= unbounded;
      this.pool.add([...shares.filter(({ group }) => !infeasible.includes(group)), ...feasibility], wanted[k].point);
    });
  }

  /** Evaluates a decision with integer recourse, to a gap in each outcome. `cuts` are those of its relaxation. */
  async evaluate(point: Float64Array, cuts: readonly Cut[], gap: number): Promise<void> {
    const { subject, layout } = this;
    const answers = await Promise.all(
      layout.blocks.map((block) => this.driver.run(recourseJob, { subject, block, point, gap })),
    );
    this.rounds++;
    if (answers.includes("infeasible")) return this.exclude(point);
    const shares = answers.filter((answer) => answer !== "infeasible").flat();
    const { byOutcome } = layout;
    const byGroup = (figure: "value" | "bound"): Float64Array => {
      const sums = new Float64Array(byOutcome?.weights.length ?? layout.groups);
      for (const share of shares) sums[share.group] += share[figure];
      return byOutcome ? groupValues(byOutcome, sums) : sums;
    };
    this.#offer(point, this.#firstCost(point) + total(byGroup("value")));
    if (!layout.shape.binary) return;
    const bounds = byGroup("bound");
    const steps = hamming(layout.shape, point);
    this.pool.add(
      cuts.map((cut) => lifted(cut, bounds[cut.group], point, steps)),
      point,
    );
  }

  /** Rules out a decision that is infeasible, where a cut can. */
  exclude(point: Float64Array): void {
    const { shape } = this.layout;
    if (shape.binary) this.pool.add([exclusion(hamming(shape, point))], point);
  }
}
