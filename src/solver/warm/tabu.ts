// Tabu search with strategic oscillation (Glover, 1989): an inequality row may be broken at a price, which rises while it
// is and falls while it is not. It finds the exact packings that a flat relaxation gives no hint of. The swaps, and a
// price for each row, follow Yagiura, Ibaraki and Glover's method for generalised assignment (2004).
import type { Random } from "../../math/random.ts";
import type { LinearProgram } from "../program.ts";
import { listMoves, type Moves } from "./moves.ts";

/** A walk goes back to the best point after so many turns without a better one. */
const PATIENCE = 100;
/** A column that has moved stays put for up to this many more turns. */
const TENURE = 2;
/** The factor by which a broken row's price rises each turn, and by which all fall while no row is broken. */
const RATE = 1.3;
const TINY = 1e-9;
const NO_MOVE = -1;

export class TabuSearch {
  readonly #program: LinearProgram;
  readonly #moves: Moves;
  readonly #random: Random;
  /** These three have a last place for no column, which any move may take from or add to. */
  readonly #point: Float64Array;
  readonly #freeFrom: Int32Array;
  readonly #upper: Float64Array;
  /** For each row: its sum, by how much that misses its bounds, and the price of each unit of that. */
  readonly #activity: Float64Array;
  readonly #broken: Float64Array;
  readonly #prices: Float64Array;
  /** For each kind, a linked list of the columns in use that this turn has looked at. */
  readonly #lastOfKind: Int32Array;
  readonly #previous: Int32Array;
  #walks = 0;
  #turn = 0;
  #steps = 0;
  /** The objective less that of the best point, which is infinite until there is one. */
  #excess = 0;
  /** The sum of `#broken`, plain and at its prices. */
  #missed = 0;
  #penalty = 0;
  /** The most by which one turn of this walk may change the objective. */
  #stride = Infinity;
  readonly #choice = { move: NO_MOVE, back: NO_MOVE, score: Infinity };

  constructor(program: LinearProgram, random: Random) {
    const places = program.columns.cost.length + 1;
    this.#program = program;
    this.#moves = listMoves(program);
    this.#random = random;
    this.#point = new Float64Array(places);
    this.#freeFrom = new Int32Array(places);
    this.#upper = new Float64Array(places).fill(Infinity);
    this.#upper.set(program.columns.upper);
    this.#activity = new Float64Array(program.rows.lower.length);
    this.#broken = this.#activity.slice();
    this.#prices = this.#activity.slice();
    this.#lastOfKind = new Int32Array(places);
    this.#previous = new Int32Array(places);
  }

  /**
   * Offers ever better points, for about so many steps or until `offer` says to stop, and gives the steps taken. `start`
   * may be fractional, as the relaxation's optimum is.
   */
  improve(start: Float64Array, steps: number, offer: (point: Float64Array) => boolean): number {
    let best = start;
    this.#steps = 0;
    for (let idle = 0; this.#steps < steps && this.#moves.to.length > 0; idle = (idle + 1) % PATIENCE) {
      if (idle === 0) this.#begin(best);
      this.#choose();
      this.#make(this.#choice.move);
      this.#make(this.#choice.back);
      this.#reprice();
      if (this.#missed >= TINY || this.#excess >= -TINY) continue;
      best = this.#point.slice(0, start.length);
      this.#excess = 0;
      idle = 0;
      if (offer(best)) break;
    }
    return this.#steps;
  }

  /** Every other walk leaves out the dearest moves. Those would draw the prices up to where the other costs are lost from view. */
  #begin(start: Float64Array): void {
    const { starts, rows, values } = this.#program.matrix;
    const { cost, group } = this.#moves;
    const point = this.#point;
    // Rounding the running sum of each group keeps the group's total, and so the equality rows.
    const sums = new Float64Array(point.length);
    for (const [j, value] of start.entries()) {
      const before = sums[group[j]];
      point[j] = group[j] < 0 ? value : Math.round((sums[group[j]] += value)) - Math.round(before);
    }
    this.#freeFrom.fill(0);
    this.#activity.fill(0);
    this.#prices.fill(1);
    for (let j = 0; j < start.length; j++) {
      for (let e = starts[j]; e < starts[j + 1]; e++) this.#activity[rows[e]] += values[e] * point[j];
    }
    this.#reprice();
    this.#excess = this.#missed < TINY && start.every((value, j) => value === point[j]) ? 0 : -Infinity;
    this.#stride = this.#walks++ % 2 === 0 ? Infinity : 2 * Math.abs(cost[this.#random.below(cost.length)]);
  }

  #choose(): void {
    const { firstMove, to, kind } = this.#moves;
    const { lower } = this.#program.columns;
    const point = this.#point;
    const upper = this.#upper;
    const previous = this.#previous;
    const lastOfKind = this.#lastOfKind.fill(-1);
    let steps = point.length;
    this.#choice.move = this.#choice.back = NO_MOVE;
    this.#choice.score = Infinity;
    for (let j = 0; j < point.length; j++) {
      if (j < lower.length && point[j] <= lower[j]) continue;
      const own = kind[j];
      for (let move = firstMove[j]; move < firstMove[j + 1]; move++, steps += 3) {
        if (point[to[move]] >= upper[to[move]] || (this.#missed >= TINY && !this.#touchesBroken(move))) continue;
        this.#consider(move, NO_MOVE);
        if (own < 0 || kind[to[move]] === own) continue;
        for (let other = lastOfKind[kind[to[move]]]; other >= 0; other = previous[other], steps += 8) {
          let back = firstMove[other];
          while (back < firstMove[other + 1] && kind[to[back]] !== own) back++;
          if (back < firstMove[other + 1] && point[to[back]] < upper[to[back]]) this.#consider(move, back);
        }
      }
      if (own < 0) continue;
      previous[j] = lastOfKind[own];
      lastOfKind[own] = j;
    }
    this.#steps += steps;
  }

  #missOf(row: number, sum: number): number {
    const { lower, upper } = this.#program.rows;
    return sum > upper[row] ? sum - upper[row] : sum < lower[row] ? lower[row] - sum : 0;
  }

  /** While rows are broken, only moves through them are worth the time to look at. */
  #touchesBroken(move: number): boolean {
    const { starts, rows } = this.#moves;
    for (let e = starts[move]; e < starts[move + 1]; e++) if (this.#broken[rows[e]] > TINY) return true;
    return false;
  }

  #isTabu(move: number): boolean {
    const { from, to } = this.#moves;
    return move !== NO_MOVE && Math.max(this.#freeFrom[from[move]], this.#freeFrom[to[move]]) > this.#turn;
  }

  /** Chooses a move, or a swap of it with one `back` through the same rows, if it is this turn's best so far. */
  #consider(move: number, back: number): void {
    const { cost, starts, rows, values } = this.#moves;
    const choice = this.#choice;
    let score = back === NO_MOVE ? cost[move] : cost[move] + cost[back];
    const improves = this.#excess + score < -TINY;
    // Mending every broken row would not make up for the cost.
    if ((score - this.#penalty >= choice.score && !improves) || Math.abs(score) > this.#stride) return;
    let missed = this.#missed;
    for (let e = starts[move]; e < starts[move + 1]; e++) {
      const i = rows[e];
      let sum = this.#activity[i] + values[e];
      if (back !== NO_MOVE) for (let f = starts[back]; f < starts[back + 1]; f++) if (rows[f] === i) sum += values[f];
      const more = this.#missOf(i, sum) - this.#broken[i];
      missed += more;
      score += this.#prices[i] * more;
    }
    this.#steps += 4 * (starts[move + 1] - starts[move]);
    const record = improves && missed < TINY;
    if (record) score -= 1e12;
    if (score >= choice.score || (!record && (this.#isTabu(move) || this.#isTabu(back)))) return;
    choice.move = move;
    choice.back = back;
    choice.score = score;
  }

  #make(move: number): void {
    if (move === NO_MOVE) return;
    const { from, to, cost, starts, rows, values } = this.#moves;
    for (let e = starts[move]; e < starts[move + 1]; e++) this.#activity[rows[e]] += values[e];
    this.#point[from[move]]--;
    this.#point[to[move]]++;
    for (const j of [from[move], to[move]]) {
      if (j < this.#point.length - 1) this.#freeFrom[j] = this.#turn + 2 + this.#random.below(TENURE);
    }
    this.#excess += cost[move];
  }

  #reprice(): void {
    const broken = this.#broken;
    const prices = this.#prices;
    this.#missed = this.#penalty = 0;
    for (let i = 0; i < broken.length; i++) this.#missed += broken[i] = this.#missOf(i, this.#activity[i]);
    const fall = this.#missed < TINY ? RATE : 1;
    for (let i = 0; i < broken.length; i++) {
      prices[i] = broken[i] > TINY ? Math.min(prices[i] * RATE, 1e6) : Math.max(prices[i] / fall, 1e-6);
      this.#penalty += prices[i] * broken[i];
    }
    this.#steps += 2 * broken.length;
    this.#turn++;
  }
}
