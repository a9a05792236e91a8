// Finds the columns that the master lacks, and with them a Lagrangian bound that holds whatever the duals are.
import { ZERO, type Pattern } from "./columns.ts";
import type { Master } from "./master.ts";
import { priceCells, type Rotation } from "./network.ts";
import { PathTables } from "./paths.ts";

/** A column must be this much better than those at hand. */
const GAIN = 1e-6;

/** What a dive has decided about a rotation. */
type Fixed = "pattern" | "path";

export class Pricer {
  readonly tables: readonly PathTables[];
  readonly fixed = new Map<number, Fixed>();
  readonly #master: Master;
  /** The cost of shifting a flight by a period, or undefined if the shifts are given. */
  readonly #shiftCost: number | undefined;
  /** The cells of every rotation's first pattern, end to end: most cost nothing, and one pass shows which. */
  readonly #firstCells: Int32Array;
  readonly #firstEnds: Int32Array;
  readonly #crowded: Uint8Array;
  #added = 0;

  constructor(master: Master, shiftCost?: number) {
    this.#master = master;
    this.#shiftCost = shiftCost;
    let end = 0;
    this.#firstCells = Int32Array.from(master.patterns.flatMap(([{ cells }]) => [...cells]));
    this.#firstEnds = Int32Array.from(master.patterns, ([{ cells }]) => (end += cells.length));
    this.#crowded = new Uint8Array(master.patterns.length);
    this.tables = master.days.map(() => new PathTables(master.network));
  }

  #priceOf(day: number, cells: Int32Array): number {
    const { prices } = this.tables[day];
    let sum = 0;
    for (let end = 0; end < cells.length; end++) sum += prices[cells[end]];
    return sum;
  }

  /** A pattern's least cost over all paths. Those that the master lacks are added. */
  #completed(pattern: Pattern, frozen: boolean): number {
    const master = this.#master;
    const rotation = master.network.rotations[pattern.rotation];
    let total = pattern.cost;
    for (let day = 0; day < master.days.length; day++) {
      const { weight } = master.days[day];
      let best = this.#priceOf(day, pattern.cells);
      if (best === 0) continue;
      for (const column of pattern.pathColumns[day]) {
        if (column.cost >= best) continue;
        const cost = column.cost + this.#priceOf(day, column.cells);
        if (cost < best) best = cost;
      }
      const least = weight > 0 && !frozen ? this.tables[day].cheapest(rotation, pattern.shifts, best) : best;
      if (least < best - GAIN) {
        master.addPathColumn(pattern, day, this.tables[day].trace(rotation, pattern.shifts, best));
        this.#added++;
      }
      total += (weight || 1) * Math.min(least, best);
    }
    return total;
  }

  /**
   * The best shifts that cost less than `ceiling`, by depth-first search along the rotation. A branch is bounded by
   * letting each day choose the remaining shifts for itself, at its share of their cost.
   */
  #bestShifts(rotation: Rotation, shiftCost: number, ceiling: number): Int32Array | undefined {
    const { days, network } = this.#master;
    const { maxShift } = network.instance.constants;
    const real = days.flatMap(({ weight }, day) => (weight > 0 ? [day] : []));
    const share = shiftCost / real.reduce((sum, day) => sum + days[day].weight, 0);
    let floor = 0;
    const ceilings = real.map((day) => ceiling / days[day].weight);
    for (const [k, day] of real.entries()) {
      floor += days[day].weight * this.tables[day].cheapestShifted(rotation, share, ceilings[k]);
      if (floor >= ceiling) return undefined;
    }

    const { departure, arrival } = network.instance.flights;
    const planned = this.tables[days.length - 1].prices;
    const shifts = new Int32Array(rotation.flights.length);
    let best: Int32Array | undefined;
    const search = (i: number, least: number, spent: number): void => {
      const f = rotation.flights[i];
      const last = i === shifts.length - 1;
      // 0, -1, 1, -2, 2: ties go to the smaller shift.
      for (let k = 0; k <= 2 * maxShift; k++) {
        const shift = k % 2 === 0 ? k / 2 : -(k + 1) / 2;
        if (shift < least) continue;
        const links =
          planned[network.departureCell[f] + departure[f] + shift] +
          planned[network.arrivalCell[f] + arrival[f] + shift];
        const paid = spent + shiftCost * Math.abs(shift) + links;
        const next = last ? 0 : this.tables[0].leastNextShift(rotation, i, shift);
        let bound = paid;
        for (let d = 0; d < real.length && bound < ceiling; d++) {
          bound += days[real[d]].weight * this.tables[real[d]].advance(rotation, i, shift, next, ceilings[d]);
        }
        if (bound >= ceiling) continue;
        shifts[i] = shift;
        if (last) [best, ceiling] = [shifts.slice(), bound - GAIN];
        else search(i + 1, next, paid);
      }
    };
    search(0, -maxShift, 0);
    return best;
  }

  #leastCost(r: number): number {
    const master = this.#master;
    const patterns = master.patterns[r];
    const fixed = this.fixed.get(r);
    let best = Infinity;
    for (const pattern of patterns) {
      if (pattern.value > ZERO) best = Math.min(best, this.#completed(pattern, fixed === "path"));
    }
    const shiftCost = this.#shiftCost;
    if (fixed || shiftCost === undefined || best <= GAIN) return best;
    if (patterns[0].value > ZERO && best <= shiftCost) return best;

    const shifts = this.#bestShifts(master.network.rotations[r], shiftCost, best - GAIN);
    if (!shifts) return best - GAIN;
    let pattern = patterns.find((known) => known.shifts.every((shift, i) => shift === shifts[i]));
    if (!pattern) {
      pattern = master.addPattern(r, shifts, shiftCost * shifts.reduce((sum, shift) => sum + Math.abs(shift), 0));
      this.#added++;
    }
    return this.#completed(pattern, false) - GAIN;
  }

  /** Adds the better columns. `bound` holds for the whole problem as long as nothing is fixed. */
  price(): { added: number; bound: number } {
    const { network, days, prices } = this.#master;
    const [cells, ends, crowded] = [this.#firstCells, this.#firstEnds, this.#crowded.fill(0)];
    for (const r of this.fixed.keys()) crowded[r] = 1;
    let bound = 0;
    days.forEach(({ weight, limits }, day) => {
      const priced = this.tables[day].prices;
      priceCells(network, prices[day], priced);
      for (let r = 0, at = 0; r < ends.length; r++)
        for (; at < ends[r]; at++) if (priced[cells[at]] > 0) crowded[r] = 1;
      for (let r = 0; r < limits.length; r++)
        if (prices[day][r] > 0) bound -= (weight || 1) * prices[day][r] * limits[r];
    });
    this.#added = 0;
    for (let r = 0; r < network.rotations.length; r++) if (crowded[r]) bound += this.#leastCost(r);
    return { added: this.#added, bound };
  }
}
