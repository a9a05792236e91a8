// Small seeded models of a whole horizon, as LP text.
import { Random } from "../../src/math/random.ts";
import type { ChronologicalProblem } from "../../src/model/chronology.ts";
import { readChronological, type Hints } from "../../src/problems/chronological/structure/problem.ts";

export const FEATURES = [
  "unevenSteps",
  "varyingPrices",
  "varyingEfficiencies",
  "standingLosses",
  "inflows",
  /** Without it, the states are cyclic. */
  "startingLevel",
  "ramps",
  "missingColumns",
  "integerCapacities",
  "investmentPeriods",
  "cap",
  "noSlack",
  "maximising",
] as const;

export type Features = Partial<Record<(typeof FEATURES)[number], boolean>> & { readonly steps?: number };

export const problemOf = (text: string, hints?: Hints): ChronologicalProblem =>
  readChronological({ name: "year.lp", bytes: Buffer.from(text) }, hints).problem;

/** Each feature with a chance of a half. */
export function someFeatures(seed: number): Features {
  const random = new Random(seed, 1);
  return Object.fromEntries(FEATURES.map((feature) => [feature, random.next() < 0.5]));
}

type Term = readonly [number, string];

const rounded = (value: number): number => Number(value.toPrecision(10));
const sum = (terms: readonly Term[]): string =>
  terms
    .filter(([value]) => value !== 0)
    .map(([value, name]) => `${value < 0 ? "-" : "+"}${rounded(Math.abs(value))} ${name}`)
    .join(" ");

class Writer {
  readonly costs: Term[] = [];
  readonly integers: string[] = [];
  readonly #rows: string[] = [];

  row(name: string, terms: readonly Term[], sense: "<=" | "=" | ">=", side: number): void {
    this.#rows.push(`${name}: ${sum(terms)} ${sense} ${rounded(side)}`);
  }

  text(maximising = false): string {
    const objective = sum(this.costs.map(([cost, name]) => [maximising ? -cost : cost, name]));
    const integers = this.integers.length > 0 ? ["general", ...this.integers] : [];
    return [maximising ? "max" : "min", `obj: ${objective}`, "s.t.", ...this.#rows, ...integers, "end", ""].join("\n");
  }
}

/** Wind, solar, gas, a battery and a cavern meet a load for 24 to 60 steps. Every such model has an optimum. */
export function smallYear(seed: number, features: Features = {}): string {
  const random = new Random(seed);
  const drawn = 24 + 2 * random.below(19);
  const steps = features.steps ?? drawn;
  const periods = features.investmentPeriods ? [2030, 2040] : [undefined];
  const span = steps / periods.length;
  const lp = new Writer();
  const emissions: Term[] = [];
  let energy = 0;

  const hours = Array.from({ length: span }, () => (features.unevenSteps ? 1 + random.below(4) : 1));
  const stamps = hours.map((_, t) => {
    const time = Date.UTC(
      2017,
      0,
      1,
      hours.slice(0, t).reduce((a, b) => a + b, 0),
    );
    return new Date(time).toISOString().slice(0, 19).replace("T", "");
  });
  const horizon = periods.length * hours.reduce((a, b) => a + b);
  const capacity = (name: string, hourly: number): string => {
    lp.costs.push([hourly * horizon * random.between(0.8, 1.2), `size(${name})`]);
    if (features.integerCapacities && name !== "cavern") lp.integers.push(`size(${name})`);
    return `size(${name})`;
  };
  const [solar, gas, battery, cavern, converter] = Object.entries({
    solar: 5,
    gas: 2,
    battery: 4,
    cavern: 0.05,
    converter: 3,
  }).map(([name, hourly]) => capacity(name, hourly));

  for (const period of periods) {
    // Each period has its own wind farm.
    const wind = capacity(`wind${period ?? ""}`, 14 / periods.length);
    const discount = period === 2040 ? 0.7 : 1;
    const at = (name: string, t: number, part?: string): string =>
      `${name}(${[period, stamps[t], part].filter(Boolean).join()})`;
    let breeze = random.next();
    for (const [t, length] of hours.entries()) {
      breeze = Math.min(1, Math.max(0.05, breeze + 0.25 * random.normal()));
      const sun = Math.max(0, rounded(Math.sin((2 * Math.PI * (t - 2.5)) / 12))) * random.between(0.5, 1);
      const load = 10 + 3 * Math.sin(t / 2) + random.between(0, 3);
      const price = features.varyingPrices ? random.between(8, 32) : 20;
      const efficiency = features.varyingEfficiencies ? random.between(0.6, 0.95) : 0.9;
      const inflow = features.inflows && random.next() < 0.5 ? random.between(0, 4) : 0;
      const p = (part: string): string => at("p", t, part);
      const balance: Term[] = [];
      const plant = (part: string, sign: number, size: string, available = 1): void => {
        balance.push([sign, p(part)]);
        lp.row(
          at("upper", t, part),
          [
            [1, p(part)],
            [-available, size],
          ],
          "<=",
          0,
        );
      };
      plant("wind", 1, wind, breeze);
      if (sun > 0 || !features.missingColumns) plant("solar", 1, solar, sun);
      plant("gas", 1, gas);
      plant("charge", -1, battery);
      plant("discharge", 1, battery);
      plant("fill", -1, converter);
      plant("draw", 1, converter);
      lp.costs.push([discount * length * price, p("gas")]);
      if (!features.noSlack) {
        balance.push([1, p("shed")]);
        lp.costs.push([discount * length * 1000, p("shed")]);
      }
      lp.row(at("balance", t), balance, "=", load);
      emissions.push([0.4 * length, p("gas")]);
      energy += length * load;

      const store = (part: string, size: Term, flows: readonly Term[], loss: number, gain: number): void => {
        const kept = features.standingLosses ? (1 - loss) ** length : 1;
        const opens = t === 0 && features.startingLevel;
        const before: Term[] = opens ? [] : [[-kept, at("level", (t + span - 1) % span, part)]];
        const moved = flows.map(([value, name]): Term => [value * length, name]);
        lp.row(
          at("carry", t, part),
          [[1, at("level", t, part)], ...before, ...moved],
          "=",
          gain * length + (opens ? 3 : 0),
        );
        lp.row(at("full", t, part), [[1, at("level", t, part)], size], "<=", 0);
      };
      const spill: Term[] = features.inflows && (inflow > 0 || !features.missingColumns) ? [[1, p("spill")]] : [];
      store(
        "battery",
        [-4, battery],
        [
          [-efficiency, p("charge")],
          [1 / 0.95, p("discharge")],
        ],
        0.02,
        0,
      );
      store("cavern", [-1, cavern], [[-0.7, p("fill")], [1 / 0.6, p("draw")], ...spill], 0.002, inflow);
      for (const sign of features.ramps && t > 0 ? [1, -1] : []) {
        const change: Term[] = [
          [sign, p("gas")],
          [-sign, at("p", t - 1, "gas")],
          [-0.3, gas],
        ];
        lp.row(at(sign > 0 ? "ramp_up" : "ramp_down", t, "gas"), change, "<=", 0);
      }
    }
  }
  if (features.cap) lp.row("co2", emissions, "<=", 0.4 * 0.08 * energy);
  return lp.text(features.maximising);
}

/** Three products, with lead times of 0, 1 and 2 weeks, share a line, a warehouse and a budget for overtime. */
export function productionPlan(seed: number): string {
  const random = new Random(seed);
  const weeks = 26 + random.below(27);
  const products = [1, 2, 3];
  const lp = new Writer();
  const overtime: Term[] = [];
  lp.costs.push(
    [6 * weeks, "line"],
    [0.3 * weeks, "warehouse"],
    ...products.map((p): Term => [weeks * random.between(1, 2), `tools(${p})`]),
  );
  for (let week = 1; week <= weeks; week++) {
    for (const p of products) {
      const at = (name: string, lag = 0): string => `${name}(${p},${week - lag})`;
      const demand = 20 + 12 * Math.sin((2 * Math.PI * week) / weeks + p / 2) + random.between(0, 10);
      const arrives: Term[] = week >= p ? [[-1, at("make", p - 1)]] : [];
      const before: Term[] = week > 1 ? [[-1, at("stock", 1)]] : [];
      lp.row(
        at("inventory"),
        [[1, at("stock")], ...before, ...arrives, [-1, at("lost")]],
        "=",
        (week === 1 ? 40 * p : 0) - demand,
      );
      lp.row(
        at("tooling"),
        [
          [1, at("make")],
          [-1, `tools(${p})`],
        ],
        "<=",
        0,
      );
      lp.costs.push([4 + p, at("make")], [0.1 * p, at("stock")], [60, at("lost")]);
    }
    const hours = products.map((p): Term => [0.5 + p / 4, `make(${p},${week})`]);
    lp.row(`hours(${week})`, [...hours, [-1, `overtime(${week})`], [-1, "line"]], "<=", 0);
    lp.row(`space(${week})`, [...products.map((p): Term => [1, `stock(${p},${week})`]), [-1, "warehouse"]], "<=", 0);
    lp.costs.push([9, `overtime(${week})`]);
    overtime.push([9, `overtime(${week})`]);
  }
  lp.row("budget", overtime, "<=", 20 * weeks);
  return lp.text();
}
