// The search among decisions. A candidate gets the cheapest test that it has not had yet, and a dearer one only if the
// master proposes it again (Angulo, Ahmed and Dey, 2016).
import { FEASIBILITY, hamming, maxNorm, type Cut } from "./cuts.ts";
import { candidateJob, type Candidate } from "./master.ts";
import { allowance, type Search, type Valued } from "./search.ts";

/** Local branching (Fischetti and Lodi, 2003) looks at decisions that differ in at most this many binaries. */
const NEIGHBOURHOOD = 2;
/**
 * The second stage is degenerate at a binary point. This far from it towards the inside, the dual solution is the one
 * that is Pareto-optimal among the point's own (Sherali and Lunday, 2013), for the price of one LP.
 */
const CORE_STEP = 1e-4;

/** `pareto` and `linear` solve the relaxed second stage, and a number is the gap for one with integers. */
type Test = "pareto" | "linear" | number;

interface CandidateState {
  readonly tests: Test[];
  estimate: number;
  cuts: readonly Cut[];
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
    const state = { tests, estimate: -Infinity, cuts: [] };
    this.#states.set(point.join(), state);
    return state;
  }

  /** Gives a decision its next test, and says whether there was one. */
  async test(point: Float64Array): Promise<boolean> {
    const [search, state, core] = [this.#search, this.#stateOf(point), this.core ?? point];
    const test = state.tests.shift();
    if (test === undefined) return false;
    if (typeof test === "number") {
      await search.evaluate(point, state.cuts, test);
      return true;
    }
    const from = test === "pareto" ? point.map((at, j) => at + CORE_STEP * (core[j] - at)) : point;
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

  #propose(near?: Float64Array): Promise<Candidate | "infeasible"> {
    const { subject, layout, pool, unbounded, gap, driver } = this.#search;
    const steps = near && hamming(layout.shape, near);
    const localBranchingRow = steps
      ? [{ group: FEASIBILITY, constant: steps.constant - NEIGHBOURHOOD, slope: steps.slope }]
      : [];
    const cuts = pool.packed((cut) => !unbounded || cut.group === FEASIBILITY, localBranchingRow);
    const typical = { objective: this.#centre?.value ?? Infinity, largest: this.core ? maxNorm(this.core) : 0 };
    return driver.run(candidateJob, { subject, groups: unbounded ? 0 : layout.groups, cuts, typical, gap: gap / 4 });
  }

  /** Moves the centre from neighbour to better neighbour on LP cuts alone, and evaluates where that ends. */
  async #branchLocally(): Promise<void> {
    const search = this.#search;
    while (this.#centre && !search.over && !search.unbounded) {
      const { point, value } = this.#centre;
      const found = await this.#propose(point);
      const promising = found !== "infeasible" && found.value < value - allowance(value, search.gap);
      if (!promising || this.#states.has(found.point.join())) return this.settle(point);
      await this.test(found.point);
    }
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
      const found = await this.#propose();
      search.raise(found === "infeasible" ? Infinity : found.bound);
      if (found === "infeasible" || search.over || !(await this.test(found.point))) return;
    }
  }
}
