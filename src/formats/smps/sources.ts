// A stoch file describes sources of randomness that are independent of each other.
import { judgeSum } from "../probabilities.ts";
import type { Random } from "../../math/random.ts";
import { type Card, fail } from "../mps/cards.ts";
import type { Target } from "./targets.ts";

export interface Realisation {
  /** Only scenarios have names. */
  readonly name?: string;
  readonly probability: number;
  /** Final values. A target that is absent keeps its core value. */
  readonly values: Map<Target, number>;
}

interface Described {
  /** For messages: `block "DEMAND"`. */
  readonly label: string;
  readonly card: Card;
}

export interface DiscreteSource extends Described {
  readonly realisations: Realisation[];
}

interface ContinuousSource extends Described {
  readonly targets: readonly Target[];
  draw(random: Random): Map<Target, number>;
}

export type Source = DiscreteSource | ContinuousSource;

export function isDiscrete(source: Source): source is DiscreteSource {
  return "realisations" in source;
}

/** How a number in the stoch file combines with the core's. */
export const MODES = ["REPLACE", "ADD", "MULTIPLY"] as const;
export type Mode = (typeof MODES)[number];

export function refuseFirstStage(target: Target, card: Card): never {
  const hint = "The first stage is decided before the outcome is known: make this second-stage, or fix it in the core";
  return fail(card, `${target.name} is first-stage data, which cannot be random`, hint);
}

/** Sets the targets' final values. First-stage data may only be restated, as a first scenario often does. */
export function assign(
  values: Map<Target, number>,
  targets: readonly Target[],
  value: number,
  mode: Mode,
  card: Card,
): void {
  for (const target of targets) {
    const { name, core, sign } = target;
    const final = (mode === "MULTIPLY" ? core * value : (mode === "ADD" ? core : 0) + sign * value) + 0;
    if (Number.isNaN(final)) fail(card, `this leaves ${name} undefined, as its core value is ${core}`);
    if (!Number.isFinite(final) && !name.startsWith(final > 0 ? "upper:" : "lower:")) {
      fail(card, `this makes ${name} infinite`);
    }
    if ((values.get(target) ?? final) !== final) fail(card, `${name} is given two values in one realisation`);
    if (!target.firstStage) values.set(target, final);
    else if (final !== core) refuseFirstStage(target, card);
  }
}

/** The source with probabilities that are positive and sum to 1. */
export function normalised(source: DiscreteSource, warnings: Set<string>): DiscreteSource {
  const { label, card, realisations } = source;
  const sum = realisations.reduce((total, { probability }) => total + probability, 0);
  const shown = Number(sum.toPrecision(9));
  const verdict = judgeSum(sum);
  if (verdict === "refuse") fail(card, `the probabilities of ${label} sum to ${shown}, which is not within 1% of 1`);
  if (verdict === "warn") warnings.add(`The probabilities of ${label} sum to ${shown}, and are rescaled to sum to 1.`);
  const possible = realisations.filter(({ probability }) => probability > 0);
  if (possible.length < realisations.length) {
    warnings.add(`Realisations of ${label} with probability 0 are left out: ${realisations.length - possible.length}.`);
  }
  // A sum that is 1 but for the rounding of its additions leaves the probabilities as they were written.
  const scale = Math.abs(sum - 1) > 1e-12 ? sum : 1;
  return { label, card, realisations: possible.map((one) => ({ ...one, probability: one.probability / scale })) };
}
