import { Random } from "../../../math/random.ts";

/** An airport with a capacity. Hubs lie in a row from east to west, so neighbours share their weather. */
export interface Hub {
  readonly code: string;
  /** Its traffic, relative to the others'. */
  readonly size: number;
  /** How many periods after the easternmost hub its day starts. */
  readonly lag: number;
  /** Waves of departures leave every `bankInterval` periods. A `bankStrength` of 0 is an even flow. */
  readonly bankInterval: number;
  readonly bankPhase: number;
  readonly bankStrength: number;
  readonly imcRatio: number;
  /** Added to the pressure towards IMC, in standard deviations. */
  readonly gloom: number;
}

export const numbered = (prefix: string, index: number, count: number): string =>
  prefix + String(index + 1).padStart(String(count).length, "0");

export function generateHubs(count: number, seed: number): Hub[] {
  const random = new Random(seed, 1);
  return Array.from({ length: count }, (_, h) => ({
    code: numbered("H", h, count),
    size: random.between(0.6, 1.4),
    lag: 4 * Math.floor((3 * h) / Math.max(count, 6)),
    bankInterval: 6 + random.below(4),
    bankPhase: random.next(),
    bankStrength: random.between(0.5, 1.3),
    imcRatio: random.between(0.7, 0.86),
    gloom: random.between(-0.15, 0.15),
  }));
}

/** How strongly the hub's banks draw a departure to this period, from 0 to 1. */
export function bankPull({ bankInterval, bankPhase, bankStrength }: Hub, period: number): number {
  return Math.exp(bankStrength * (Math.cos(2 * Math.PI * (period / bankInterval + bankPhase)) - 1));
}
