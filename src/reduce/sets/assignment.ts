// Shares whole outcomes among scenarios of given weights: a transportation problem in which no source may be split.
// That is hard in general, so this divides the outcomes of two scenarios anew, pair by pair, until nothing changes.

export interface AssignmentProblem {
  /** Of the outcomes and of the scenarios. Each sums to 1. */
  readonly shares: Float64Array;
  readonly weights: Float64Array;
  /** The outcome that each scenario is, or -1. */
  readonly own: ArrayLike<number>;
  /** For each scenario, its distance from each outcome. */
  readonly distances: readonly Float64Array[];
}

const MOST_SWEEPS = 30;
/** Differences of probability below this are rounding. */
const NOISE = 1e-11;

const least = (count: number, value: (index: number) => number): number => {
  let best = 0;
  for (let index = 1; index < count; index++) if (value(index) < value(best)) best = index;
  return best;
};

class Groups {
  /** The outcomes of each scenario that are free to move. */
  readonly members: number[][];
  /** Each scenario's weight, less the probability that it has been given. */
  readonly #room: Float64Array;
  readonly #problem: AssignmentProblem;
  readonly #preference: Float64Array;

  /** The likeliest outcome goes first, to the scenario with most room. For equal probabilities no sizes are nearer. */
  constructor(problem: AssignmentProblem, free: readonly number[]) {
    const { shares, weights, own } = problem;
    const room = weights.map((weight, s) => weight - (own[s] < 0 ? 0 : shares[own[s]]));
    this.members = Array.from(weights, () => []);
    for (const row of [...free].sort((a, b) => shares[b] - shares[a])) {
      const s = least(room.length, (each) => -room[each]);
      this.members[s].push(row);
      room[s] -= shares[row];
    }
    this.#room = room;
    this.#problem = problem;
    this.#preference = new Float64Array(shares.length);
  }

  /** Those that are nearest to `to`, as against `from`, come first. */
  #sorted(rows: number[], from: number, to: number): number[] {
    const [preference, { distances }] = [this.#preference, this.#problem];
    for (const row of rows) preference[row] = distances[to][row] - distances[from][row];
    return rows.sort((a, b) => preference[a] - preference[b] || a - b);
  }

  /** Moves each outcome whose move lowers the sum of the squared rooms, and says whether any did. */
  level(from: number, to: number): boolean {
    const [room, { shares }] = [this.#room, this.#problem];
    const helps = (row: number): boolean => shares[row] < room[to] - room[from] - NOISE;
    if (!this.members[from].some(helps)) return false;
    const rows = this.#sorted(this.members[from], from, to);
    this.members[from] = [];
    for (const row of rows) {
      const moves = helps(row);
      this.members[moves ? to : from].push(row);
      if (!moves) continue;
      room[from] += shares[row];
      room[to] -= shares[row];
    }
    return true;
  }

  /** Divides the outcomes of two scenarios by which they are nearer to, and says whether that changed anything. */
  divide(from: number, to: number): boolean {
    // Only those that would gain by an exchange are divided. After the first sweeps they are few.
    const { distances, shares } = this.#problem;
    const preference = (row: number): number => distances[to][row] - distances[from][row];
    const keenest = this.members[from].reduce((low, row) => Math.min(low, preference(row)), Infinity);
    const before = new Set(this.members[to].filter((row) => preference(row) > keenest));
    if (before.size === 0) return this.level(from, to) || this.level(to, from);
    const farthest = [...before].reduce((high, row) => Math.max(high, preference(row)), -Infinity);
    const staying = [
      this.members[from].filter((row) => preference(row) > farthest),
      this.members[to].filter((row) => !before.has(row)),
    ];
    this.members[from] = this.members[from].filter((row) => preference(row) <= farthest);
    for (const row of before) {
      this.members[from].push(row);
      this.#room[from] -= shares[row];
      this.#room[to] += shares[row];
    }
    this.members[to] = [];
    this.level(from, to);
    const changed = this.members[to].length !== before.size || this.members[to].some((row) => !before.has(row));
    this.members[from] = this.members[from].concat(staying[0]);
    this.members[to] = this.members[to].concat(staying[1]);
    return changed;
  }
}

/**
 * Each outcome's scenario. No move of one outcome brings the scenarios' probabilities nearer to their weights, and if
 * the outcomes are equally likely, nothing does. An outcome that cannot happen goes to its nearest scenario.
 */
export function assign(problem: AssignmentProblem): Int32Array {
  const { shares, weights, distances } = problem;
  const own = new Map(Array.from(problem.own, (row, s) => [row, s]));
  const groups = new Groups(
    problem,
    [...shares.keys()].filter((row) => shares[row] > 0 && !own.has(row)),
  );
  const sweep = (step: (a: number, b: number) => boolean): boolean => {
    let changed = false;
    for (let a = 0; a < weights.length; a++) for (let b = 0; b < a; b++) if (step(a, b)) changed = true;
    return changed;
  };
  for (let count = 0; count < MOST_SWEEPS && sweep((a, b) => groups.divide(a, b)); count++);
  while (sweep((a, b) => groups.level(a, b) || groups.level(b, a)));

  const scenarioOf = new Int32Array(shares.length).map(
    (_, row) => own.get(row) ?? least(weights.length, (s) => distances[s][row]),
  );
  groups.members.forEach((rows, s) => rows.forEach((row) => (scenarioOf[row] = s)));
  return scenarioOf;
}
