// The first stage: column generation over shift patterns and each day's path columns, then a dive on the patterns.
// No dive branches. The gap can therefore stay large where envelopes have fractional weights and overflow is unavoidable.
import { outcomeRow, type Outcomes } from "../../../model/outcomes.ts";
import { measured } from "../../../model/risk.ts";
import type { Solver } from "../../../solver/backend.ts";
import { loadSolver } from "../../../solver/load.ts";
import { workCountdown } from "../../../solver/work.ts";
import type { Relaxed, Solved, SolveSettings } from "../../../model/problem.ts";
import type { Instance, WeatherColumns } from "../instance.ts";
import { ZERO, type Pattern } from "./columns.ts";
import { Planner } from "./day.ts";
import { Master, type Day } from "./master.ts";
import { limitsOn, networkOf, type Network } from "./network.ts";
import { Pricer } from "./pricing.ts";

/** The LP under a start's shifts only has to bring the prices near their size. */
const START_TOLERANCE = 0.1;

class ScheduleSearch {
  readonly #solver: Solver;
  readonly #network: Network;
  readonly #outcomes: Outcomes;
  readonly #settings: SolveSettings;
  readonly #deadline: number;
  /** The LP's costs times this are the problem's. It makes the mean day weigh 1. */
  readonly #scale: number;
  readonly #master: Master;
  readonly #pricer: Pricer;
  readonly #shiftCost: number;
  #best: { values: Float64Array; objective: number };
  #bound = 0;

  constructor(solver: Solver, network: Network, outcomes: Outcomes, settings: SolveSettings) {
    [this.#solver, this.#network, this.#outcomes, this.#settings] = [solver, network, outcomes, settings];
    this.#deadline = performance.now() + 1000 * (settings.timeLimit ?? Infinity);
    const { rho, displacementCost } = network.instance.constants;
    const weights = Array.from(outcomes.probabilities, (probability) => (1 - rho) * probability);
    this.#scale = weights.reduce((sum, weight) => sum + weight, 0) / weights.length;
    this.#shiftCost = 2 * rho * displacementCost;
    const days: Day[] = weights.flatMap((weight, s) => {
      return weight > 0 ? [{ weight: weight / this.#scale, limits: limitsOn(network, outcomeRow(outcomes, s)) }] : [];
    });
    // The schedule itself must keep the links.
    days.push({ weight: 0, limits: Float64Array.from(network.resources, ({ column }) => (column < 0 ? 1 : Infinity)) });
    const unshifted = new Float64Array(network.longestHold.length);
    this.#master = new Master(solver, network, unshifted, days, settings.risk);
    this.#pricer = new Pricer(this.#master, this.#shiftCost / this.#scale);
    this.#best = { values: unshifted, objective: Infinity };
  }

  #proved(): boolean {
    return this.#bound >= this.#best.objective * (1 - Math.max(this.#settings.gap, 1e-6)) - 1e-6;
  }

  /** Prices until the LP is within `tolerance` of its optimum. Returns false if the time ran out first. */
  #generate(tolerance: number): boolean {
    const [master, pricer] = [this.#master, this.#pricer];
    let highest = -Infinity;
    for (let round = 0; ; round++) {
      const left = (this.#deadline - performance.now()) / 1000;
      const state = left > 0 ? master.solve(left) : "out-of-time";
      if (state === "out-of-time") return false;
      // Late in the search, a dropped column only comes back. Growing patience also rules out cycling.
      if (pricer.fixed.size === 0) master.purge(2 + round / 2);
      const { added, bound } = pricer.price();
      if (pricer.fixed.size === 0) this.#bound = Math.max(this.#bound, bound * this.#scale);
      this.#settings.progress?.({ objective: this.#best.objective, bound: this.#bound });
      highest = Math.max(highest, bound);
      // Until it is solved, the LP's point may break rows that are missing, or use overflow that is too cheap.
      if (state === "solved" && (added === 0 || master.objective - highest <= tolerance * master.objective))
        return true;
    }
  }

  #leading(r: number): Pattern {
    return this.#master.patterns[r].reduce((best, pattern) => (pattern.value > best.value ? pattern : best));
  }

  /** The schedule of each rotation's largest pattern. */
  #rounded(): Float64Array {
    const { rotations, links, instance } = this.#network;
    const { flights, connections } = instance;
    const values = new Float64Array(flights.names.length);
    rotations.forEach((rotation, r) =>
      this.#leading(r).shifts.forEach((shift, i) => (values[rotation.flights[i]] = shift)),
    );
    const broken = (c: number): boolean => {
      const [from, to] = [connections.from[c], connections.to[c]];
      return flights.departure[to] + values[to] - flights.arrival[from] - values[from] < connections.minimum[c];
    };
    // Unshifted rotations keep every link between them, so this ends.
    for (let c = links.find(broken); c !== undefined; c = links.find(broken)) {
      const ends = rotations.filter(
        (one) => one.flights.includes(connections.from[c]) || one.flights.includes(connections.to[c]),
      );
      for (const rotation of ends) for (const f of rotation.flights) values[f] = 0;
    }
    return values;
  }

  #keepIfBest(values: Float64Array): void {
    const { rho } = this.#network.instance.constants;
    const planner = new Planner(this.#solver, this.#network, values, this.#settings.gap / 5);
    try {
      const { probabilities } = this.#outcomes;
      const { workLimit = Infinity } = this.#settings;
      const costs = probabilities.map(
        (_, s) => planner.plan(outcomeRow(this.#outcomes, s), workLimit / probabilities.length).cost,
      );
      const moved = values.reduce((sum, shift) => sum + Math.abs(shift), 0);
      const objective = this.#shiftCost * moved + (1 - rho) * measured(this.#settings.risk, costs, probabilities);
      if (objective < this.#best.objective) this.#best = { values, objective };
    } finally {
      planner.close();
    }
  }

  #settle(pattern: Pattern): void {
    for (const other of this.#master.patterns[pattern.rotation].slice(1)) {
      this.#master.bound(other, Number(other === pattern), Number(other === pattern));
    }
    this.#pricer.fixed.set(pattern.rotation, "pattern");
  }

  #unsettle(): void {
    for (const r of this.#pricer.fixed.keys()) {
      for (const pattern of this.#master.patterns[r].slice(1)) this.#master.bound(pattern, 0, 1);
    }
    this.#pricer.fixed.clear();
  }

  /** Fixes this `share` of the fractional rotations at a time, until none is left. */
  #dive(share: number, tolerance: number): boolean {
    for (;;) {
      const open = this.#master.patterns.map((_, r) => this.#leading(r)).filter(({ value }) => value < 1 - ZERO);
      if (open.length === 0) return true;
      open.sort((a, b) => b.value - a.value);
      for (const pattern of open.slice(0, Math.ceil(open.length * share))) this.#settle(pattern);
      if (!this.#generate(tolerance)) return false;
    }
  }

  /** Under fixed shifts the days are apart, so their rows and prices are found in a fraction of the time. */
  #startFrom(start: Float64Array): void {
    const patterns = this.#network.rotations.map(({ flights }, r) => {
      const shifts = flights.map((f) => start[f]);
      const moved = shifts.reduce((sum, shift) => sum + Math.abs(shift), 0);
      if (moved === 0) return this.#master.patterns[r][0];
      return this.#master.addPattern(r, shifts, (this.#shiftCost / this.#scale) * moved);
    });
    for (const pattern of patterns) this.#settle(pattern);
    this.#generate(START_TOLERANCE);
    this.#unsettle();
  }

  /** The LP alone, to within the gap, and its rounded schedule. */
  relax(start = this.#best.values): Relaxed {
    try {
      this.#startFrom(start);
      this.#generate(this.#settings.gap);
      return { values: this.#rounded(), bound: this.#bound };
    } finally {
      this.#master.close();
    }
  }

  run(): Solved {
    try {
      const workLeft = workCountdown(this.#settings.workLimit);
      let inTime = true;
      // A quick dive nearly always proves the gap. If not, slower ones start again from the LP's true optimum.
      for (const [share, tolerance] of [
        [0.1, this.#settings.gap / 10],
        [0.03, 0],
        [0.01, 0],
      ]) {
        this.#unsettle();
        inTime = this.#generate(tolerance) && this.#dive(share, tolerance);
        this.#keepIfBest(this.#rounded());
        if (!inTime || this.#proved() || workLeft() <= 0) break;
      }
      // Early in the search the LP's shifts can be worse than none.
      if (!this.#proved() && this.#best.values.some(Boolean)) this.#keepIfBest(this.#best.values.map(() => 0));
      const status = this.#proved() ? "optimal" : inTime ? "feasible" : "time-limit";
      return { ...this.#best, bound: Math.min(this.#bound, this.#best.objective), status };
    } finally {
      this.#master.close();
    }
  }
}

/** The search for the best schedule. Either of its methods may be called, once. */
export async function openScheduleSearch(
  instance: Instance,
  columns: WeatherColumns,
  outcomes: Outcomes,
  settings: SolveSettings,
): Promise<Pick<ScheduleSearch, "run" | "relax">> {
  if (instance.constants.rho === 1 || outcomes.probabilities.every((probability) => probability === 0)) {
    const values = new Float64Array(instance.flights.names.length);
    const unshifted = (): Solved => ({ status: "optimal", values, objective: 0, bound: 0 });
    return { run: unshifted, relax: unshifted };
  }
  return new ScheduleSearch(await loadSolver(), networkOf(instance, columns), outcomes, settings);
}
