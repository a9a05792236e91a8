import type { Random } from "../../math/random.ts";
import type { LinearProgram } from "../program.ts";

/** Moves that take 1 from a column, add 1 to a column, or both, and that leave every equality row as it is. */
interface Moves {
  /** For each column, and last for none, the moves that take from it are `firstMove[j]` up to `firstMove[j + 1]`. */
  readonly firstMove: Int32Array;
  readonly to: Int32Array;
  readonly cost: Float64Array;
  /** What each move adds to the inequality rows. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

/** Bounds the moves among the many columns of a wide equality row. */
const MAX_PARTNERS = 30;
/** A column that has moved stays put for up to this many more turns. */
const TENURE = 8;
/** The factor by which the price of a broken row changes each turn. */
const RATE = 1.02;

function missOf(value: number, lower: number, upper: number): number {
  return value > upper ? value - upper : value < lower ? lower - value : 0;
}

function listMoves({ columns, rows, matrix }: LinearProgram): Moves {
  const none = columns.cost.length;
  const isEquality = (e: number): boolean => rows.lower[matrix.rows[e]] === rows.upper[matrix.rows[e]];
  // Columns can trade places when they have the same entries in equality rows.
  const groups = new Map<string, number[]>();
  const partners = Array.from({ length: none + 1 }, (_, j) => {
    if (j < none && !columns.integer[j]) return [];
    let key = "";
    for (let e = matrix.starts[j]; j < none && e < matrix.starts[j + 1]; e++) {
      if (isEquality(e)) key += `${matrix.rows[e]}:${matrix.values[e]} `;
    }
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(j);
    return group;
  });

  const [firstMove, to, cost, starts, changed, values]: number[][] = [[0], [], [], [0], [], []];
  const addEntries = (j: number, sign: number, first: number): void => {
    for (let e = matrix.starts[j]; j < none && e < matrix.starts[j + 1]; e++) {
      if (isEquality(e)) continue;
      const shared = changed.indexOf(matrix.rows[e], first);
      if (shared >= 0) values[shared] += sign * matrix.values[e];
      else values[changed.push(matrix.rows[e]) - 1] = sign * matrix.values[e];
    }
  };
  const costOf = (j: number): number => (j < none ? columns.cost[j] : 0);
  for (const [from, group] of partners.entries()) {
    for (const other of from === none ? group : group.slice(-MAX_PARTNERS)) {
      if (other === from) continue;
      const first = changed.length;
      addEntries(from, -1, first);
      addEntries(other, 1, first);
      to.push(other);
      cost.push(costOf(other) - costOf(from));
      starts.push(changed.length);
    }
    firstMove.push(to.length);
  }
  return {
    firstMove: new Int32Array(firstMove),
    to: new Int32Array(to),
    cost: new Float64Array(cost),
    starts: new Int32Array(starts),
    rows: new Int32Array(changed),
    values: new Float64Array(values),
  };
}

/**
 * Tabu search with strategic oscillation (Glover, 1989): inequality rows may be broken at a price, which rises while
 * they are and falls while they are not. It finds the exact packings that a flat relaxation gives no hint of.
 */
export class TabuSearch {
  readonly #program: LinearProgram;
  readonly #moves: Moves;
  readonly #random: Random;

  constructor(program: LinearProgram, random: Random) {
    this.#program = program;
    this.#moves = listMoves(program);
    this.#random = random;
  }

  /** Walks from a feasible point for about `work` steps, and offers each better one until `offer` says to stop. */
  improve(start: Float64Array, work: number, offer: (point: Float64Array) => boolean): void {
    const { columns, rows: bounds, matrix } = this.#program;
    const { firstMove, to, cost, starts, rows, values } = this.#moves;
    const none = start.length;
    const point = start.slice();
    const activity = new Float64Array(bounds.lower.length);
    for (let j = 0; j < none; j++) {
      for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++)
        activity[matrix.rows[e]] += matrix.values[e] * point[j];
    }
    const broken = new Float64Array(activity.length);
    const { lower: rowLower, upper: rowUpper } = bounds;
    const { lower, upper } = columns;
    const freeFrom = new Int32Array(none + 1);
    let objective = 0;
    let best = -1e-9;
    let missed = 0;
    let price = 1;

    for (let turn = 0, spent = 0; spent < work; turn++, spent += none) {
      let chosen = -1;
      let chosenFrom = -1;
      let least = Infinity;
      for (let from = 0; from <= none; from++) {
        if (from < none && point[from] <= lower[from]) continue;
        spent += 5 * (firstMove[from + 1] - firstMove[from]);
        for (let move = firstMove[from]; move < firstMove[from + 1]; move++) {
          // Mending every broken row would not make up for this move's cost.
          if (cost[move] - price * missed >= least && objective + cost[move] >= best) continue;
          let more = 0;
          for (let e = starts[move]; e < starts[move + 1]; e++) {
            const i = rows[e];
            more += missOf(activity[i] + values[e], rowLower[i], rowUpper[i]) - broken[i];
          }
          const record = missed + more < 1e-9 && objective + cost[move] < best;
          const score = cost[move] + price * more - (record ? 1e12 : 0);
          if (score >= least || (to[move] < none && point[to[move]] >= upper[to[move]])) continue;
          if (!record && (freeFrom[from] > turn || freeFrom[to[move]] > turn)) continue;
          chosen = move;
          chosenFrom = from;
          least = score;
        }
      }
      if (chosen < 0) continue;

      for (let e = starts[chosen]; e < starts[chosen + 1]; e++) {
        const miss = missOf((activity[rows[e]] += values[e]), rowLower[rows[e]], rowUpper[rows[e]]);
        missed += miss - broken[rows[e]];
        broken[rows[e]] = miss;
      }
      for (const j of [chosenFrom, to[chosen]]) {
        if (j === none) continue;
        point[j] += j === chosenFrom ? -1 : 1;
        freeFrom[j] = turn + 2 + this.#random.below(TENURE);
      }
      objective += cost[chosen];
      price = missed < 1e-9 ? Math.max(price / RATE, 1e-6) : Math.min(price * RATE, 1e6);
      if (missed >= 1e-9 || objective >= best) continue;
      best = objective - 1e-9;
      if (offer(point)) return;
    }
  }
}
