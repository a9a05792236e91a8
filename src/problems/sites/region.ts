import type { Outcomes } from "../../model/outcomes.ts";
import { Random } from "../../math/random.ts";

interface RegionSettings {
  readonly sites: number;
  readonly customers: number;
  readonly groups: number;
  readonly seed: number;
}

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Site extends Point {
  readonly name: string;
  readonly cost: number;
  readonly capacity: number;
}

export interface Customer extends Point {
  readonly name: string;
  readonly group: number;
  readonly demand: number;
}

/** Towns in a square of side 100, each with its group of customers, and possible sites in and between them. */
export interface Region {
  readonly sites: readonly Site[];
  readonly customers: readonly Customer[];
  /** For each group, the probability of a busy day. */
  readonly busy: readonly number[];
}

/** The probability that a customer turns up, on a busy and on a quiet day of its group. */
const TURNOUT = { busy: 0.9, quiet: 0.1 };

export function generateRegion(settings: RegionSettings): Region {
  const random = new Random(settings.seed, 0);
  const anywhere = (): Point => ({ x: random.between(0, 100), y: random.between(0, 100) });
  const near = ({ x, y }: Point): Point => ({ x: x + random.between(-10, 10), y: y + random.between(-10, 10) });
  const towns = Array.from({ length: settings.groups }, anywhere);
  const busy = towns.map(() => random.between(0.2, 0.6));
  const customers = Array.from({ length: settings.customers }, (_, i) => {
    const group = i % towns.length;
    return { name: `customer_${i + 1}`, group, demand: 5 + random.below(11), ...near(towns[group]) };
  });
  // All sites together can serve about everyone, and a unit of capacity costs a little less at a larger site.
  const share = customers.reduce((sum, { demand }) => sum + demand, 0) / settings.sites;
  const sites = Array.from({ length: settings.sites }, (_, j) => {
    const capacity = Math.ceil(share * random.between(0.6, 1.6));
    const cost = Math.round((10 * share + 25 * capacity) * random.between(0.85, 1.15));
    return { name: `site_${j + 1}`, cost, capacity, ...(j < towns.length ? near(towns[j]) : anywhere()) };
  });
  return { sites, customers, busy };
}

/** Equally likely days, with 1 for each customer who turns up. More days of one seed start with the same ones. */
export function generateDays({ customers, busy }: Region, count: number, seed: number): Outcomes {
  const random = new Random(seed, 1);
  const values = new Float64Array(count * customers.length);
  for (let day = 0; day < count; day++) {
    const turnout = busy.map((chance) => (random.next() < chance ? TURNOUT.busy : TURNOUT.quiet));
    for (const [i, { group }] of customers.entries()) {
      values[day * customers.length + i] = random.next() < turnout[group] ? 1 : 0;
    }
  }
  return {
    variables: customers.map(({ name }) => `rhs:${name}`),
    ids: Array.from({ length: count }, (_, day) => `day_${day + 1}`),
    probabilities: new Float64Array(count).fill(1 / count),
    values,
  };
}
