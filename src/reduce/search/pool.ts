// Every decision that a search has found for one problem, and its bound. A pool never changes, so a step sees the same
// one however long the steps beside it take.
import { relativeRegret } from "../../model/ranking.ts";
import type { Decision, Minimised } from "../../model/results.ts";
import type { Ref } from "../../task/ref.ts";
import type { Priced } from "./parts.ts";

const ACCURACIES: readonly Priced["accuracy"][] = ["estimated", "coarse", "full"];

export class Pool<P extends Priced> {
  /** In the order in which they were first admitted. */
  readonly members: readonly P[];
  /** Those whose values are no estimates. */
  readonly evaluated: readonly P[];
  /** The first of the best feasible decisions among those. */
  readonly best: P | undefined;
  readonly #byDecision: ReadonlyMap<string, P>;
  readonly #bound: Minimised;

  constructor(byDecision: ReadonlyMap<string, P> = new Map(), bound: Minimised = -Infinity) {
    this.#byDecision = byDecision;
    this.#bound = bound;
    this.members = [...byDecision.values()];
    this.evaluated = this.members.filter(({ accuracy }) => accuracy !== "estimated");
    this.best = this.evaluated
      .filter(({ costs }) => costs)
      .sort((a, b) => a.value - b.value)
      .at(0);
  }

  get(decision: Ref<Decision>): P | undefined {
    return this.#byDecision.get(decision.hash);
  }

  /** A decision that is here already keeps its price, unless the new one is more accurate. */
  with(priced: readonly P[], bound: Minimised = -Infinity): Pool<P> {
    const byDecision = new Map(this.#byDecision);
    for (const next of priced) {
      const known = byDecision.get(next.decision.hash);
      if (known && ACCURACIES.indexOf(next.accuracy) <= ACCURACIES.indexOf(known.accuracy)) continue;
      // A time limit can leave the closer price above the coarse one.
      const isWorse = known?.costs && known.value < next.value;
      byDecision.set(next.decision.hash, isWorse ? { ...known, accuracy: next.accuracy } : next);
    }
    return new Pool(byDecision, bound > this.#bound ? bound : this.#bound);
  }

  /** No decision does better. */
  get bound(): Minimised {
    return Math.min(this.#bound, this.best?.value ?? Infinity);
  }

  /** The best decision's regret against the bound. */
  get gap(): number {
    return this.regretBoundOf(this.best?.value ?? Infinity);
  }

  regretOf(value: Minimised): number {
    return value < Infinity ? relativeRegret(value, Math.min(this.best?.value ?? value, value)) : Infinity;
  }

  /** The optimum lies between the bound and the best value. If 0 does too, no share of the optimum is a limit. */
  regretBoundOf(value: Minimised): number {
    const { bound } = this;
    const best = this.best?.value ?? Infinity;
    if (value === bound) return 0;
    if (!Number.isFinite(bound * best) || bound * best <= 0) return Infinity;
    return Math.max(relativeRegret(value, bound), relativeRegret(value, best));
  }
}
