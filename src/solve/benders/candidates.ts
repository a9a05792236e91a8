// The search among decisions. A candidate gets the cheapest test that it has not had yet, and a dearer one only if the
// master proposes it again (Angulo, Ahmed and Dey, 2016).
import { FEASIBILITY, hamming, maxNorm } from "./cuts.ts";
import { candidateJob, type Candidate } from "./master.ts";
import { allowance, type Decomposition, type Test, type Tested, type Valued } from "./decomposition.ts";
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

/** The master problem is solved to this share of the gap that is still open, and never more loosely than `most`. Below `least` it goes straight to the closest. */
const MASTER_GAP = { share: 0.25, most: 0.0025, least: 1e-5 };

export class MasterCandidates {
  readonly #search: Decomposition;
  readonly #known: Map<string, Tested>;
  /** Of the work that is left, for one master problem. */
  #share = 0.5;
  readonly #setAside = new Set<string>();
  /** The decision with the least relaxed objective. */
  #centre: Valued | undefined;

  constructor(search: Decomposition) {
    const { tested } = search.state;
    this.#search = search;
    this.#known = new Map(tested.map((each) => [each.point.join(), each]));
    for (const each of tested) this.#consider(each);
  }

  #consider({ point, value }: Valued): void {
    if (value > -Infinity && value < (this.#centre?.value ?? Infinity)) this.#centre = { point, value };
  }

  #stateOf(point: Float64Array): Tested {
    const known = this.#known.get(point.join());
    if (known) return known;
    const { layout, gap, state } = this.#search;
    const { binary, integerRecourse } = layout.shape;
    const tests: Test[] = binary && state.core ? ["pareto"] : [];
    if (!integerRecourse || tests.length === 0) tests.push("linear");
    if (integerRecourse) tests.push(...(gap > 1e-4 ? [gap / 2, 0] : [0]));
    const fresh = { point, tests, value: -Infinity, batches: 0 };
    this.#known.set(point.join(), fresh);
    state.tested.push(fresh);
    return fresh;
  }

  #inside(point: Float64Array): Float64Array {
    const core = this.#search.state.core ?? point;
    return point.map((at, j) => at + CORE_STEP * (core[j] - at));
  }

  /** Gives a decision its next test, and says whether there was one. */
  async test(point: Float64Array): Promise<boolean> {
    const [search, state] = [this.#search, this.#stateOf(point)];
    const test = state.tests.at(0);
    if (test === undefined) return false;
    if (typeof test === "number") {
      state.tests = (await search.evaluate(point, test)) ? state.tests.slice(1) : [];
      return true;
    }
    const { value } = await search.relax(point, test === "pareto" ? this.#inside(point) : point);
    state.tests.shift();
    state.value = value;
    this.#consider(state);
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
    return this.#stateOf(point).value;
  }

  /** Finds what a tested decision costs, unless it cannot be the best. */
  async settle(point: Float64Array): Promise<void> {
    if (this.estimate(point) < this.#search.cutoff && this.#search.state.best?.point !== point) await this.test(point);
  }

  #propose(cutoff: number, gap: number, near?: Float64Array): Promise<Candidate | "infeasible"> {
    const { subject, layout, pool, unbounded, budget, state } = this.#search;
    const steps = near && hamming(layout.shape, near);
    const localBranchingRow = steps
      ? [{ group: FEASIBILITY, constant: steps.constant - NEIGHBOURHOOD, slope: steps.slope }]
      : [];
    const cuts = pool.packed((cut) => !unbounded || cut.group === FEASIBILITY, localBranchingRow);
    const typical = { objective: this.#centre?.value ?? Infinity, largest: state.core ? maxNorm(state.core) : 0 };
    const wanted = { count: SHORTLIST, cutoff };
    const groups = unbounded ? 0 : layout.groups;
    return budget.run(candidateJob, {
      subject,
      groups,
      cuts,
      typical,
      gap,
      workLimit: budget.share(this.#share),
      wanted,
    });
  }

  /** Moves the centre from neighbour to better neighbour on LP cuts alone, and evaluates where that ends. */
  async #branchLocally(): Promise<void> {
    const search = this.#search;
    while (this.#centre && !search.over && !search.unbounded && !search.stopped) {
      const { point, value } = this.#centre;
      const cutoff = value - allowance(value, search.gap);
      const found = await this.#propose(cutoff, search.gap / 4, point);
      const promising = found !== "infeasible" && found.value < cutoff;
      if (!promising || this.estimate(found.point) > -Infinity) {
        if (search.goal.needsDecision) await this.settle(point);
        return;
      }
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
    const [centre, best] = [this.#centre, search.state.best];
    const list = new Shortlist(search, found.others ?? [], cutoff);
    // A master problem that is solved loosely may miss the most promising decision, which nothing has priced yet.
    const isDear = (point: Float64Array): boolean => typeof this.#stateOf(point).tests[0] === "number";
    const swaps = !search.goal.needsDecision && centre && isDear(found.point) && isDear(centre.point);
    if (!(await this.test(swaps ? centre.point : found.point))) return false;
    const { batches } = search.layout;
    const isDue = (point: Float64Array): boolean => this.#stateOf(point).batches >= batches.length - 1;
    while (
      !search.over &&
      !search.unbounded &&
      this.#centre === centre &&
      search.state.best === best &&
      !search.stopped
    ) {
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
          // Each begins at another batch, so that all groups gain cuts alike.
          const block = batches[(search.state.tested.indexOf(state) + state.batches++) % batches.length];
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
    const closest = search.gap / 4;
    let gap = MASTER_GAP.most;
    while (!search.over && !search.stopped) {
      const { binary } = search.layout.shape;
      if (binary && explored !== this.#centre) {
        await this.#branchLocally();
        explored = this.#centre;
        continue;
      }
      const { best, bound } = search.state;
      const open = best ? Math.abs(1 - bound / best.value) : Infinity;
      gap = Math.max(closest, Math.min(gap, MASTER_GAP.share * open));
      const found = await this.#propose(search.cutoff, gap);
      search.raise(found === "infeasible" ? Infinity : found.bound);
      if (found === "infeasible" || search.over || found.bound >= search.cutoff) return;
      search.wasLimited ||= !!found.limited;
      if (search.budget.isLate && search.stopped) return;
      if (await this.#workThrough(found, search.cutoff)) continue;
      if (found.limited) {
        // The same decision again, for want of work: the next master problem gets all that is left.
        search.isExhausted = search.budget.isSpent || this.#share === 1;
        if (search.isExhausted) return;
        this.#share = 1;
      } else if (gap > closest && found.bound < found.value) gap = gap > MASTER_GAP.least ? gap * MASTER_GAP.share : 0;
      else if (binary && search.wasLimited && !this.#setAside.has(found.point.join())) {
        this.#setAside.add(found.point.join());
        search.setAside(found.point, found.bound);
      } else return;
    }
  }
}
