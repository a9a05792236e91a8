// The best decision that the groups lead to. Each group's own decision is fitted to its few outcomes, so what the
// groups agree on is usually better, and small moves from there repair the outcomes in which it just falls short.
import type { TwoStageProblem } from "../../model/problem.ts";
import { decisionKind, signOf, type Costs, type Decision } from "../../model/results.ts";
import { findingOf } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import { evaluateDecision } from "../evaluate.ts";
import { outcomeLimit, type Budget } from "../budget.ts";
import type { SolveRequest } from "../method.ts";
import { cleaned } from "../whole.ts";

/** The evaluations after each set of groups take about so many chunks of outcomes in all. */
const CHUNKS = 48;
/** How many of the groups' own decisions are tried once some decision is feasible. */
const OWN = 4;
/** So many more evaluations are allowed while none is feasible. */
const SPARE = 8;
/** Moves start at half of a variable's range among the groups, and are halved so many times. */
const HALVINGS = 6;

type Values = Float64Array;

/** Each variable's least, middle and largest value. They keep any bound, and any limit on a difference of two. */
function orderStatistics(decisions: readonly Values[]): Record<"least" | "median" | "most", Values> {
  const [least, median, most] = [0, 1, 2].map(() => new Float64Array(decisions[0].length));
  for (let j = 0; j < least.length; j++) {
    const sorted = Float64Array.from(decisions, (values) => values[j]).sort();
    [least[j], median[j], most[j]] = [sorted[0], sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  }
  return { least, median, most };
}

function nearestTo(centre: Values, decisions: readonly Values[]): Values[] {
  return decisions
    .map((values) => ({ values, apart: values.reduce((sum, value, j) => sum + Math.abs(value - centre[j]), 0) }))
    .sort((a, b) => a.apart - b.apart)
    .map(({ values }) => values);
}

export class GroupDecisions {
  /** `value` is the objective on all the outcomes, with smaller better. */
  best: { readonly values: Values; readonly value: number; readonly costs?: Ref<Costs> } | undefined;
  readonly #budget: Budget;
  /** For each outcome of an evaluation. */
  readonly #workLimit: number | undefined;
  readonly #request: SolveRequest;
  readonly #problem: TwoStageProblem;
  readonly #affordable: number;
  readonly #changed: () => void;
  readonly #tried = new Set<string>();

  constructor(budget: Budget, request: SolveRequest, problem: TwoStageProblem, distinct: number, changed: () => void) {
    this.#budget = budget;
    this.#workLimit = outcomeLimit(budget, distinct);
    this.#request = request;
    this.#problem = problem;
    this.#affordable = Math.max(1, Math.floor(CHUNKS / Math.max(1, distinct / problem.chunkSize)));
    this.#changed = changed;
  }

  #save(values: Values): Promise<Ref<Decision>> {
    const { problem } = this.#request.subject;
    return this.#budget.task.save(decisionKind, { problem, variables: this.#problem.variables, values });
  }

  async saveBest(): Promise<Ref<Decision> | undefined> {
    return this.best && this.#save(this.best.values);
  }

  /** The value is infinite for a decision without an optimal second stage in some outcome. */
  async #evaluate(values: Values): Promise<{ value: number; costs?: Ref<Costs> }> {
    const { subject, gap } = this.#request;
    const { sense, defaultGap } = this.#problem;
    const decision = await this.#save(values);
    const request = { ...subject, decision, gap: Math.min(defaultGap.evaluate, gap / 5), workLimit: this.#workLimit };
    try {
      const { objective, costs, work } = await evaluateDecision(
        { ...this.#budget.task, progress: () => undefined },
        request,
      );
      this.#budget.work += work;
      return { value: signOf(sense) * objective, costs };
    } catch (thrown) {
      if (!findingOf(thrown)) throw thrown;
      return { value: Infinity };
    }
  }

  offer(values: Values, value: number, costs?: Ref<Costs>): void {
    if (value < (this.best?.value ?? Infinity)) this.best = { values, value, costs };
    if (this.best) this.#budget.secure();
    this.#changed();
  }

  /** Evaluates side by side those that are new and meet the first stage. Of equals, the earlier wins. */
  async test(decisions: readonly Values[]): Promise<void> {
    const fresh = decisions.filter((values) => {
      const key = values.join();
      return !this.#tried.has(key) && !this.#problem.check(values) && this.#tried.add(key);
    });
    const found = await Promise.all(fresh.map((values) => this.#evaluate(values)));
    fresh.forEach((values, k) => this.offer(values, found[k].value, found[k].costs));
  }

  /** Batches of decisions to try, from the most promising. Each may depend on how the earlier ones did. */
  *#proposals(decisions: readonly Values[], affordable: number): Generator<Values[]> {
    const known = this.best ? [...decisions, this.best.values] : decisions;
    const { least, median, most } = orderStatistics(known);
    const own = nearestTo(median, decisions);
    // Only its program knows whether a made-up decision meets the first stage of an opaque problem.
    const { opaque } = this.#problem;
    const first = opaque ? own : [median, own[0], most, least, ...own.slice(1, OWN)];
    // An evaluation of several chunks keeps the workers busy by itself.
    const together = affordable > CHUNKS / 2 ? 2 : 1;
    for (let k = 0; k < first.length; k += together) yield first.slice(k, k + together);
    for (const values of own) if (!this.best) yield [values];

    const free = [...least.keys()].filter((j) => least[j] < most[j]);
    if (opaque || 2 * free.length > affordable) return;
    for (let halvings = 1; halvings <= HALVINGS; halvings++) {
      for (const j of free) {
        if (!this.best) return;
        const { values } = this.best;
        const length = (most[j] - least[j]) / 2 ** halvings;
        const step = known.every((each) => Number.isInteger(each[j])) ? Math.ceil(length) : length;
        yield [step, -step].map((move) => values.with(j, cleaned(values[j] + move)));
      }
    }
  }

  /** Tries what the groups' decisions suggest, until `isEnough` or the work allowed is spent. */
  async improve(decisions: readonly Values[], isEnough: () => boolean): Promise<void> {
    if (decisions.length === 0) return;
    const limit = this.#tried.size + this.#affordable;
    for (const batch of this.#proposals(decisions, this.#affordable)) {
      if (isEnough() || this.#tried.size >= limit + (this.best ? 0 : SPARE)) return;
      await this.test(batch);
    }
  }
}
