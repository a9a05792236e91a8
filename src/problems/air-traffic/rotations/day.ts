// One day's second stage: column generation for the bound, a dive for the plan, and a small MIP for what gap remains.
import type { Solver } from "../../../solver/backend.ts";
import { loadSolver } from "../../../solver/load.ts";
import { workCountdown } from "../../../solver/work.ts";
import type { DayPlan, DayPlanner, Instance, WeatherColumns } from "../instance.ts";
import { closeGap } from "./close-gap.ts";
import { ZERO, type PathColumn } from "./columns.ts";
import { Master } from "./master.ts";
import { limitsOn, networkOf, priceCells, type Network } from "./network.ts";
import { Pricer } from "./pricing.ts";
import { costStep, roundUp, costPlan, type Plan } from "./plan-cost.ts";

export class Planner implements DayPlanner {
  readonly #solver: Solver;
  readonly #network: Network;
  readonly #shifts: Float64Array;
  readonly #gap: number;
  readonly #step: number;
  readonly #master: Master;
  readonly #pricer: Pricer;

  constructor(solver: Solver, network: Network, shifts: Float64Array, gap: number) {
    [this.#solver, this.#network, this.#shifts, this.#gap] = [solver, network, shifts, gap];
    this.#step = costStep(network);
    const limits = new Float64Array(network.resources.length).fill(Infinity);
    this.#master = new Master(solver, network, shifts, [{ weight: 1, limits }]);
    this.#pricer = new Pricer(this.#master);
  }

  /** The least bound that proves a plan of this cost to the gap. */
  #enough(cost: number): number {
    return cost * (1 - this.#gap) - 1e-7;
  }

  /** Prices until the LP is optimal, and returns its bound. */
  #generate(): number {
    for (;;) {
      const solved = this.#master.solve() === "solved";
      const { added, bound } = this.#pricer.price();
      if (solved && added === 0) return bound;
    }
  }

  /** Of each group of fractional path columns that share a rotation or a priced resource, the largest. */
  #largestFractional(): PathColumn[] {
    const [prices] = this.#master.prices;
    const fractional = this.#master.pathColumnsInUse().filter(({ value }) => value < 1 - ZERO);
    const taken = new Set<number>();
    return fractional
      .sort((a, b) => b.value - a.value)
      .filter(({ pattern, resources }) => {
        const keys = [-1 - pattern.rotation, ...resources.filter((resource) => prices[resource] > 0)];
        const free = keys.every((key) => !taken.has(key));
        for (const key of keys) taken.add(key);
        return free;
      });
  }

  #dive(limits: Float64Array): Plan {
    const [master, pricer] = [this.#master, this.#pricer];
    const fixed: PathColumn[] = [];
    for (let batch = this.#largestFractional(); batch.length > 0; batch = this.#largestFractional()) {
      for (const column of batch) {
        master.bound(column, 1, 1);
        pricer.fixed.set(column.pattern.rotation, "path");
        fixed.push(column);
      }
      this.#generate();
    }

    const count = this.#shifts.length;
    const times = { departure: new Int32Array(count), arrival: new Int32Array(count) };
    this.#network.rotations.forEach(({ flights }, r) => {
      const [{ pathColumns, onTime }] = master.patterns[r];
      const path = pathColumns[0].find(({ value }) => value > 0.5)?.path ?? onTime;
      for (let i = 0; i < flights.length; i++) {
        times.departure[flights[i]] = path[2 * i];
        times.arrival[flights[i]] = path[2 * i + 1];
      }
    });
    master.purge(2);
    for (const column of fixed) master.bound(column, 0, 1);
    pricer.fixed.clear();
    return costPlan(this.#network, this.#shifts, limits, times);
  }

  plan(weather: Float64Array, workLimit?: number): DayPlan {
    const workLeft = workCountdown(workLimit);
    const [master, network] = [this.#master, this.#network];
    const limits = limitsOn(network, weather);
    master.changeDays([{ weight: 1, limits }]);
    const relaxed = this.#generate();
    const prices = master.prices[0].slice();
    let bound = roundUp(relaxed, this.#step);
    let best = this.#dive(limits);

    // A margin that doubles finds the usual near miss at once, and still ends where the dive found no plan at all.
    const [tables] = this.#pricer.tables;
    for (let most = Math.max(1, this.#step); bound < this.#enough(best.cost) && workLeft() > 0; most *= 2) {
      // Ruling out every cost up to the last step below a bound proves that bound.
      const [enough, step] = [this.#enough(best.cost), this.#step];
      const needed = (step > 0 ? (Math.ceil(enough / step) - 1) * step : enough) - relaxed;
      const margin = Math.min(most, needed);
      priceCells(network, prices, tables.prices);
      const found = closeGap(this.#solver, master, tables, this.#shifts, {
        margin: margin + 1e-4,
        gap: this.#gap,
        workLimit: workLeft(),
      });
      const plan = found && costPlan(network, this.#shifts, limits, found.times);
      if (plan && plan.cost < best.cost) best = plan;
      bound = Math.max(bound, roundUp(Math.min(found?.bound ?? Infinity, relaxed + margin + 1e-4), this.#step));
      if (margin === needed) break;
    }
    return { ...best, bound: bound > best.cost - 1e-6 ? best.cost : Math.max(bound, 0) };
  }

  close(): void {
    this.#master.close();
  }
}

export async function openPlanner(
  instance: Instance,
  columns: WeatherColumns,
  shifts: Float64Array,
  gap: number,
): Promise<DayPlanner> {
  return new Planner(await loadSolver(), networkOf(instance, columns), shifts, gap);
}
