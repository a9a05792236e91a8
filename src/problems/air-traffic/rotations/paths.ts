// Dynamic programming along one rotation, against a price on every cell.
import type { Network, Rotation } from "./network.ts";

/** A path: the departure and the arrival of each flight of a rotation, in turn. */
export type Path = Int32Array;

/** Ties within this go to the path with the least delay, which keeps columns sparse. */
const TIE = 1e-9;

export function onTimePath({ instance: { flights } }: Network, rotation: Rotation, shifts: Int32Array): Path {
  const path = new Int32Array(2 * shifts.length);
  for (let i = 0; i < shifts.length; i++) {
    path[2 * i] = flights.departure[rotation.flights[i]] + shifts[i];
    path[2 * i + 1] = flights.arrival[rotation.flights[i]] + shifts[i];
  }
  return path;
}

export function pathCells({ departureCell, arrivalCell }: Network, { flights }: Rotation, path: Path): Int32Array {
  return path.map((time, end) => (end % 2 === 0 ? departureCell : arrivalCell)[flights[end >> 1]] + time);
}

export function delayCost({ instance: { constants } }: Network, onTime: Path, path: Path): number {
  let [held, late] = [0, 0];
  for (let end = 0; end < path.length; end += 2) {
    held += path[end] - onTime[end];
    late += Math.max(0, path[end + 1] - onTime[end + 1]);
  }
  return constants.departureDelayCost * held + constants.arrivalDelayCost * late;
}

/**
 * Tables for one rotation on one day. Times in them count from a flight's earliest departure under any shift. Each
 * call takes a `ceiling`: a path that would cost more may be priced at infinity, which leaves most delays untried.
 */
export class PathTables {
  readonly #network: Network;
  readonly #maxShift: number;
  readonly #shifts: number;
  readonly #width: number;
  /** [flight][k][t]: the least cost of this flight and the rest, departing at t or later with a shift of k or more. */
  readonly #ahead: Float64Array;
  /** [flight][t]: the least cost up to this flight's arrival, at t or earlier. */
  readonly #behind: Float64Array;
  readonly #arrivalCosts: Float64Array;
  readonly prices: Float64Array;

  constructor(network: Network) {
    const { flights, constants } = network.instance;
    const longest = network.rotations.reduce((most, rotation) => Math.max(most, rotation.flights.length), 0);
    const window = flights.maxArrivalDelay.reduce((most, delay, f) => {
      return Math.max(most, delay + flights.arrival[f] - flights.departure[f] - flights.minEnroute[f]);
    }, 0);
    this.#network = network;
    this.#maxShift = constants.maxShift;
    this.#shifts = 2 * constants.maxShift + 1;
    this.#width = window + this.#shifts + 1;
    this.#ahead = new Float64Array(longest * this.#shifts * this.#width);
    this.#behind = new Float64Array(longest * this.#width);
    this.#arrivalCosts = new Float64Array(this.#width);
    this.prices = new Float64Array(network.cells);
  }

  #hold(flight: number, ceiling: number): number {
    const longest = this.#network.longestHold[flight];
    const cost = this.#network.instance.constants.departureDelayCost;
    return cost * longest > ceiling ? Math.floor(ceiling / cost + TIE) : longest;
  }

  /** The least shift of flight i + 1 that keeps its connection with flight i. */
  leastNextShift({ flights, turns }: Rotation, i: number, shift: number): number {
    const { departure, arrival } = this.#network.instance.flights;
    return Math.max(-this.#maxShift, arrival[flights[i]] + shift + turns[i] - departure[flights[i + 1]]);
  }

  /**
   * Fills `#arrivalCosts` with the cost of each arrival of flight i, earliest first, and of all that follows it.
   * `next` is the least shift of the next flight. Returns how many arrivals there are.
   */
  #fillArrivalCosts(rotation: Rotation, i: number, shift: number, next: number, hold: number): number {
    const { flights, constants } = this.#network.instance;
    const f = rotation.flights[i];
    const earliest = flights.departure[f] + shift + flights.minEnroute[f];
    const due = flights.arrival[f] + shift;
    const latest = Math.min(
      due + flights.maxArrivalDelay[f],
      earliest + hold + flights.maxEnroute[f] - flights.minEnroute[f],
    );
    const cell = this.#network.arrivalCell[f];
    const last = i === rotation.turns.length;
    const row = ((i + 1) * this.#shifts + next + this.#maxShift) * this.#width;
    const ready = last ? 0 : rotation.turns[i] - flights.departure[rotation.flights[i + 1]] + this.#maxShift;
    for (let a = earliest; a <= latest; a++) {
      const rest = last ? 0 : this.#ahead[row + Math.min(Math.max(a + ready, 0), this.#width - 1)];
      this.#arrivalCosts[a - earliest] =
        this.prices[cell + a] + (a > due ? constants.arrivalDelayCost * (a - due) : 0) + rest;
    }
    return latest - earliest + 1;
  }

  /** Fills flight i's row for one shift, from its `#arrivalCosts`, with `extra` added. */
  #takeOff(rotation: Rotation, i: number, shift: number, next: number, ceiling: number, extra: number): number {
    const { flights, constants } = this.#network.instance;
    const f = rotation.flights[i];
    const hold = this.#hold(f, ceiling);
    const arrivals = this.#fillArrivalCosts(rotation, i, shift, next, hold);
    const spare = flights.maxEnroute[f] - flights.minEnroute[f];
    const cell = this.#network.departureCell[f] + flights.departure[f] + shift;
    const row = (i * this.#shifts + shift + this.#maxShift) * this.#width;
    const start = row + shift + this.#maxShift;
    const [ahead, landing] = [this.#ahead, this.#arrivalCosts];
    for (let at = start + hold + 1; at < row + this.#width; at++) ahead[at] = Infinity;
    let best = Infinity;
    for (let d = hold; d >= 0; d--) {
      let least = landing[d];
      for (let a = Math.min(d + spare, arrivals - 1); a > d; a--) if (landing[a] < least) least = landing[a];
      least += this.prices[cell + d] + constants.departureDelayCost * d + extra;
      ahead[start + d] = best = least < best ? least : best;
    }
    for (let at = row; at < start; at++) ahead[at] = best;
    return row;
  }

  /** The cost of the cheapest path under these shifts. */
  cheapest(rotation: Rotation, shifts: Int32Array, ceiling: number): number {
    let row = 0;
    for (let i = shifts.length - 1; i >= 0; i--) {
      row = this.#takeOff(rotation, i, shifts[i], i + 1 < shifts.length ? shifts[i + 1] : 0, ceiling, 0);
    }
    return this.#ahead[row];
  }

  /** The least cost if the shifts could be chosen for this day alone, at `shiftCost` a period. */
  cheapestShifted(rotation: Rotation, shiftCost: number, ceiling: number): number {
    const ahead = this.#ahead;
    for (let i = rotation.turns.length; i >= 0; i--) {
      for (let shift = this.#maxShift; shift >= -this.#maxShift; shift--) {
        const next = i < rotation.turns.length ? this.leastNextShift(rotation, i, shift) : 0;
        const row = this.#takeOff(rotation, i, shift, next, ceiling, shiftCost * Math.abs(shift));
        if (shift === this.#maxShift) continue;
        for (let at = row; at < row + this.#width; at++) ahead[at] = Math.min(ahead[at], ahead[at + this.#width]);
      }
    }
    return ahead[0];
  }

  /**
   * Visits each departure and arrival of flight i with the least cost of a whole path through them, and returns the
   * least of those. It needs `cheapest` or `cheapestShifted`, and `advance` on the flights before i.
   */
  advance(
    rotation: Rotation,
    i: number,
    shift: number,
    next: number,
    ceiling: number,
    visit?: (departure: number, arrival: number, cost: number) => void,
  ): number {
    const { flights, constants } = this.#network.instance;
    const f = rotation.flights[i];
    const hold = this.#hold(f, ceiling);
    const arrivals = this.#fillArrivalCosts(rotation, i, shift, next, hold);
    const spare = flights.maxEnroute[f] - flights.minEnroute[f];
    const planned = flights.departure[f] + shift;
    const earliest = planned + flights.minEnroute[f];
    const [behind, width] = [this.#behind, this.#width];
    const before = i === 0 ? 0 : rotation.flights[i - 1];
    const landed =
      i === 0
        ? 0
        : planned - rotation.turns[i - 1] - flights.departure[before] - flights.minEnroute[before] + this.#maxShift;
    const start = i * width + shift + this.#maxShift;
    behind.fill(Infinity, i * width, (i + 1) * width);
    let best = Infinity;
    for (let d = 0; d <= hold; d++) {
      if (i > 0 && landed + d < 0) continue;
      const sofar = i === 0 ? 0 : behind[(i - 1) * width + Math.min(landed + d, width - 1)];
      const off = sofar + this.prices[this.#network.departureCell[f] + planned + d] + constants.departureDelayCost * d;
      for (let a = Math.min(d + spare, arrivals - 1); a >= d; a--) {
        if (off < behind[start + a]) behind[start + a] = off;
        if (off + this.#arrivalCosts[a] < best) best = off + this.#arrivalCosts[a];
        visit?.(planned + d, earliest + a, off + this.#arrivalCosts[a]);
      }
    }
    const early = flights.arrival[f] + shift - earliest;
    for (let a = 0, least = Infinity; start + a < (i + 1) * width; a++) {
      if (a < arrivals) {
        const late = a > early ? constants.arrivalDelayCost * (a - early) : 0;
        least = Math.min(least, behind[start + a] + this.prices[this.#network.arrivalCell[f] + earliest + a] + late);
      }
      behind[start + a] = least;
    }
    return best;
  }

  /** The path that the last `cheapest` found, given the same arguments. */
  trace(rotation: Rotation, shifts: Int32Array, ceiling: number): Path {
    const { flights, constants } = this.#network.instance;
    const path = new Int32Array(2 * shifts.length);
    for (let i = 0; i < shifts.length; i++) {
      const f = rotation.flights[i];
      const hold = this.#hold(f, ceiling);
      const arrivals = this.#fillArrivalCosts(rotation, i, shifts[i], i + 1 < shifts.length ? shifts[i + 1] : 0, hold);
      const planned = flights.departure[f] + shifts[i];
      const early = flights.arrival[f] - flights.departure[f] - flights.minEnroute[f];
      let best = Infinity;
      for (let d = i === 0 ? 0 : Math.max(0, path[2 * i - 1] + rotation.turns[i - 1] - planned); d <= hold; d++) {
        const off = this.prices[this.#network.departureCell[f] + planned + d] + constants.departureDelayCost * d;
        for (let a = Math.min(d + flights.maxEnroute[f] - flights.minEnroute[f], arrivals - 1); a >= d; a--) {
          const cost = off + this.#arrivalCosts[a] + (d === 0 && a === early ? -TIE : 0);
          if (cost >= best - TIE / 2) continue;
          best = cost;
          path[2 * i] = planned + d;
          path[2 * i + 1] = planned + flights.minEnroute[f] + a;
        }
      }
    }
    return path;
  }
}
