// The continuous distributions of an INDEP section.
import type { Random } from "../../math/random.ts";

export interface Family {
  /** What the two numbers on a line must be. */
  readonly needs: string;
  allows(first: number, second: number): boolean;
  draw(random: Random, first: number, second: number): number;
}

/** The logarithm of a gamma variate of scale 1 (Marsaglia and Tsang, 2000). Small shapes would underflow without it. */
function logGamma(random: Random, shape: number): number {
  if (shape < 1) return logGamma(random, shape + 1) + Math.log(1 - random.next()) / shape;
  const d = shape - 1 / 3;
  for (;;) {
    const x = random.normal();
    const v = (1 + x / Math.sqrt(9 * d)) ** 3;
    if (v > 0 && Math.log(1 - random.next()) < (x * x) / 2 + d * (1 - v + Math.log(v))) return Math.log(d * v);
  }
}

const normal: Family = {
  needs: "a mean and a variance that is not negative",
  allows: (_, variance) => variance >= 0,
  draw: (random, mean, variance) => mean + Math.sqrt(variance) * random.normal(),
};

const logNormal: Family = { ...normal, draw: (...parameters) => Math.exp(normal.draw(...parameters)) };

export const FAMILIES: ReadonlyMap<string, Family> = new Map<string, Family>([
  [
    "UNIFORM",
    {
      needs: "a lower end and then an upper end",
      allows: (low, high) => low <= high,
      draw: (random, low, high) => random.between(low, high),
    },
  ],
  ["NORMAL", normal],
  ["LOGNORM", logNormal],
  ["LOGNORMAL", logNormal],
  [
    "GAMMA",
    {
      needs: "a positive scale and a positive shape",
      allows: (scale, shape) => scale > 0 && shape > 0,
      draw: (random, scale, shape) => scale * Math.exp(logGamma(random, shape)),
    },
  ],
  [
    "BETA",
    {
      needs: "two positive shapes",
      allows: (a, b) => a > 0 && b > 0,
      draw: (random, a, b) => 1 / (1 + Math.exp(logGamma(random, b) - logGamma(random, a))),
    },
  ],
]);
