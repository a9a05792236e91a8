// The search among decisions. A candidate gets the cheapest test that it has not had yet, and a dearer one only if the
// master proposes it again (Angulo, Ahmed and Dey, 2016).
import { FEASIBILITY, hamming, maxNorm, type Cut } from "./cuts.ts";
import { candidateJob, type Candidate } from "./master.ts";
import { allowance, type Search, type Valued } from "./search.ts";
import { SHORTLIST, Shortlist } from "./shortlist.ts";

/** Local branching (Fischetti and Lodi, 2003) looks at decisions that differ in at most this many binaries. */
const NEIGHBOURHOOD = 2;
/**
 * The second stage is degenerate at a binary point. This far from it towards the inside, the dual solution is the one
 * that is Pareto-optimal among the point's own (Sherali and Lunday, 2013), for the price of one LP.
 */
const CORE_STEP = 1e-4;
/** So many decisions get a batch of outcomes at a time. */
const WAVE = 8;

/** `pareto` and `linear` solve the relaxed second stage, and a number is the gap for one with integers. */
type Test = "pareto" | "linear" | number;

interface CandidateState {
  readonly tests: Test[];
  estimate: number;
  cuts: readonly Cut[];
  /** How many decisions came before it. Each begins at another batch, so that all groups gain cuts alike. */
  readonly order: number;
  /** How many batches it has had. */
  batches: number;
}

export class Candidates {
  readonly #search: Search;
  readonly #states = new Map<string, CandidateState>();
  /** The decision with the least relaxed objective. */
  #centre: Valued | undefined;
  /** A point inside the first stage's relaxation. */
  core: Float64Array | undefined;

  constructor(search: Search) {
    this.#search = search;
  }

  #stateOf(point: Float64Array): CandidateState {
    const known = this.#states.get(point.join());
    if (known) return known;
    const { layout, gap } = this.#search;
    const { binary, integerRecourse } = layout.shape;
    const tests: Test[] = binary && this.core ? ["pareto"] : [];
    if (!integerRecourse || tests.length === 0) tests.push("linear");
    if (integerRecourse) tests.push(...(gap > 1e-4 ? [gap / 2, 0] : [0]));
    const state = { tests, estimate: -Infinity, cuts: [], order: this.#states.size, batches: 0 };
    this.#states.set(point.join(), state);
    return state;
  }

  #inside(point: Float64Array): Float64Array {
    const core = this.core ?? point;
    return point.map((at, j) => at + CORE_STEP * (core[j] - at));
  }

  /** Gives a decision its next test, and says whether there was one. */
  async test(point: Float64Array): Promise<boolean> {
    const [search, state] = [this.#search, this.#stateOf(point)];
    const test = state.tests.shift();
    if (test === undefined) return false;
    if (typeof test === "number") {
      await search.evaluate(point, state.cuts, test);
      return true;
    }
    const from = test === "pareto" ? this.#inside(point) : point;
    const { value, cuts } = await search.relax(point, from);
    Object.assign(state, { estimate: value, cuts });
    if (value < (this.#centre?.value ?? Infinity)) this.#centre = { point, value };
    if (value < Infinity) return true;
    if (test === "linear") {
      state.tests.length = 0;
      search.exclude(point);
    } else if (!state.tests.includes("linear")) {
      // A point moved towards the core may be infeasible where the decision itself is not.
      state.tests.unshift("linear");
    }
    return true;
  }

  /** The relaxed objective of a decision that has had a test. */
  estimate(point: Float64Array): number {
    return this.#stateOf(point).estimate;
  }

  /** Finds what a tested decision costs, unless it cannot be the best. */
  async settle(point: Float64Array): Promise<void> {
    if (this.estimate(point) < this.#search.cutoff && this.#search.best?.point !== point) await this.test(point);
  }

  #propose(cutoff: number, near?: Float64Array): Promise<Candidate | "infeasible"> {
    const { subject, layout, pool, unbounded, gap, driver } = this.#search;
    const steps = near && hamming(layout.shape, near);
    const localBranchingRow = steps
      ? [{ group: FEASIBILITY, constant: steps.constant - NEIGHBOURHOOD, slope: steps.slope }]
      : [];
    const cuts = pool.packed((cut) => !unbounded || cut.group === FEASIBILITY, localBranchingRow);
    const typical = { objective: this.#centre?.value ?? Infinity, largest: this.core ? maxNorm(this.core) : 0 };
    const wanted = { count: SHORTLIST, cutoff };
    const groups = unbounded ? 0 : layout.groups;
    return driver.run(candidateJob, { subject, groups, cuts, typical, gap: gap / 4, wanted });
  }

  /** Moves the centre from neighbour to better neighbour on LP cuts alone, and evaluates where that ends. */
  async #branchLocally(): Promise<void> {
    const search = this.#search;
    while (this.#centre && !search.over && !search.unbounded) {
      const { point, value } = this.#centre;
      const cutoff = value - allowance(value, search.gap);
      const found = await this.#propose(cutoff, point);
      const promising = found !== "infeasible" && found.value < cutoff;
      if (!promising || this.estimate(found.point) > -Infinity) return this.settle(point);
      await this.#workThrough(found, cutoff);
    }
  }

  /**
   * Tests the master's decision, and says whether there was a test left for it. Its runners-up follow until one is an
   * improvement. Most are ruled out by the cuts of a part of the outcomes (Blanchot and others, 2023), so only one that
   * outlasts all the batches but the last gets a full test.
   */
  async #workThrough(found: Candidate, cutoff: number): Promise<boolean> {
    const search = this.#search;
    const [centre, best] = [this.#centre, search.best];
    const list = new Shortlist(search, found.others ?? [], cutoff);
    if (!(await this.test(found.point))) return false;
    const { batches } = search.layout;
    const isDue = (point: Float64Array): boolean => this.#stateOf(point).batches >= batches.length - 1;
    while (!search.over && !search.unbounded && this.#centre === centre && search.best === best) {
      const points = list.lowest(batches.length > 0 ? WAVE : 1);
      if (points.length === 0) break;
      if (isDue(points[0])) {
        list.remove(points[0]);
        await this.test(points[0]);
        continue;
      }
      const wave = points
        .filter((point) => !isDue(point))
        .map((point) => {
          const state = this.#stateOf(point);
          const block = batches[(state.order + state.batches++) % batches.length];
          return { point, from: this.#inside(point), block };
        });
      await search.relaxBatches(wave);
    }
    return true;
  }

  /** Ends when the gap is closed, or the master proposes a decision that has had every test. */
  async close(): Promise<void> {
    const search = this.#search;
    let explored: Valued | undefined;
    while (!search.over) {
      if (search.layout.shape.binary && explored !== this.#centre) {
        await this.#branchLocally();
        explored = this.#centre;
        continue;
      }
      const found = await this.#propose(search.cutoff);
      search.raise(found === "infeasible" ? Infinity : found.bound);
      if (found === "infeasible" || search.over || !(await this.#workThrough(found, search.cutoff))) return;
    }
  }
}
