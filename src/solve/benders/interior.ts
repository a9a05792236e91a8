// Mehrotra's (1992) interior point method for a master problem with thousands of cuts on few columns. Each group's
// column is eliminated from the Newton system, which leaves one small dense matrix. Its answer is only ever a hint.
import { factorise, substitute, SumOfSquares } from "./symmetric.ts";
import { dot } from "../../math/statistics.ts";
import { addWork, STEP_SECONDS } from "../../solver/work.ts";
import { FEASIBILITY, type PackedCuts } from "./cuts.ts";

const MOST_ITERATIONS = 60;
/** The share of the way to the boundary that a step takes. */
const DAMPING = 0.995;

/** Minimise cost · u plus the highest cut of each group, for u from -1 to 1. A group's cuts are adjacent. */
export interface CubeProblem {
  readonly cost: Float64Array;
  readonly cuts: PackedCuts;
}

function longestStep(values: Float64Array, steps: Float64Array): number {
  let length = 1 / DAMPING;
  for (let k = 0; k < values.length; k++) if (values[k] + length * steps[k] < 0) length = -values[k] / steps[k];
  return DAMPING * length;
}

/** The rows of the problem without their zeros: the cuts, and then the faces of the cube as feasibility cuts. */
class Rows {
  readonly groups: Int32Array;
  readonly constants: Float64Array;
  /** Where each run of rows that share a column for their group ends. A feasibility cut is a run by itself. */
  readonly ends: number[] = [];
  readonly #starts: Int32Array;
  readonly #columns: Int32Array;
  readonly #values: Float64Array;
  readonly #width: number;

  constructor({ groups, constants, slopes }: PackedCuts, width: number) {
    const count = groups.length + 2 * width;
    this.#width = width;
    this.groups = new Int32Array(count).fill(FEASIBILITY);
    this.groups.set(groups);
    this.constants = new Float64Array(count).fill(-1);
    this.constants.set(constants);
    const starts = (this.#starts = new Int32Array(count + 1));
    const columns = (this.#columns = new Int32Array(slopes.length + 2 * width));
    const values = (this.#values = new Float64Array(columns.length));
    for (let k = 0, end = 0; k < count; k++) {
      const face = k - groups.length;
      if (face >= 0) [columns[end], values[end++]] = [face >> 1, face & 1 ? 1 : -1];
      for (let j = 0; face < 0 && j < width; j++) {
        columns[end] = j;
        values[end] = slopes[k * width + j];
        if (values[end] !== 0) end++;
      }
      starts[k + 1] = end;
      if (this.groups[k] === FEASIBILITY || this.groups[k] !== this.groups[k + 1]) this.ends.push(k + 1);
    }
  }

  times(point: Float64Array, into: Float64Array): void {
    const [starts, columns, values] = [this.#starts, this.#columns, this.#values];
    for (let k = 0; k < into.length; k++) {
      let sum = 0;
      for (let e = starts[k], end = starts[k + 1]; e < end; e++) sum += values[e] * point[columns[e]];
      into[k] = sum;
    }
  }

  add(k: number, factor: number, into: Float64Array): void {
    const columns = this.#columns;
    const values = this.#values;
    for (let e = this.#starts[k], end = this.#starts[k + 1]; e < end; e++) into[columns[e]] += factor * values[e];
  }

  /**
   * The sum over the groups of Σ d a aᵀ − (Σ d a)(Σ d a)ᵀ / Σ d. That is the same for slopes a measured from any origin,
   * and from the group's heaviest cut nothing large cancels.
   */
  normalMatrix(weights: Float64Array): Float64Array {
    const n = this.#width;
    const squares = new SumOfSquares(n);
    const [slope, sum] = [new Float64Array(n), new Float64Array(n)];
    let from = 0;
    for (const end of this.ends) {
      let heaviest = from;
      let total = 0;
      for (let k = from; k < end; k++) {
        total += weights[k];
        if (weights[k] > weights[heaviest]) heaviest = k;
      }
      if (this.groups[from] === FEASIBILITY) {
        this.add(from, 1, slope);
        squares.take(slope, total);
      }
      for (let k = from; k < end; k++) {
        if (k === heaviest) continue;
        this.add(k, 1, slope);
        this.add(heaviest, -1, slope);
        for (let j = 0; j < n; j++) sum[j] += weights[k] * slope[j];
        squares.take(slope, weights[k]);
      }
      if (end > from + 1) squares.take(sum, -1 / total);
      from = end;
    }
    return squares.total();
  }
}

/** Ends at a duality gap of `tolerance`, or when it gets no further. `multipliers` has one for each cut. */
export function interiorPoint(
  { cost, cuts }: CubeProblem,
  tolerance: number,
): { point: Float64Array; multipliers: Float64Array } {
  const rows = new Rows(cuts, cost.length);
  const { groups, constants, ends } = rows;
  const count = groups.length;
  const point = new Float64Array(cost.length);
  const [slacks, duals, misses, weights, pulls, slackSteps, dualSteps] = Array.from(
    { length: 7 },
    () => new Float64Array(count),
  );

  // The start meets every optimality cut, with multipliers that sum to 1 in each group.
  ends.forEach((end, run) => {
    const from = ends[run - 1] ?? 0;
    if (groups[from] === FEASIBILITY) {
      slacks[from] = Math.max(-constants[from], 0.1);
      misses[from] = constants[from] + slacks[from];
      duals[from] = 1 / slacks[from];
      return;
    }
    const top = Math.max(...constants.subarray(from, end)) + 1;
    let total = 0;
    for (let k = from; k < end; k++) total += 1 / (slacks[k] = top - constants[k]);
    for (let k = from; k < end; k++) duals[k] = 1 / slacks[k] / total;
  });

  /** Takes from `values` the part that a change in their group's column makes up for, so that they sum to 1. */
  const balance = (values: Float64Array): void => {
    let from = 0;
    for (const end of ends) {
      if (groups[from] !== FEASIBILITY) {
        let excess = -1;
        let total = 0;
        for (let k = from; k < end; k++) {
          excess += values[k];
          total += weights[k];
        }
        for (let k = from; k < end; k++) values[k] -= (weights[k] / total) * excess;
      }
      from = end;
    }
  };

  /** The Newton step towards slack × multiplier = `target`, less the product of the steps that are there already. */
  const newton = (factor: Float64Array, target: number): Float64Array => {
    for (let k = 0; k < count; k++) pulls[k] = (target - slackSteps[k] * dualSteps[k]) / slacks[k];
    for (let k = 0; k < count; k++) dualSteps[k] = pulls[k] + weights[k] * misses[k];
    balance(dualSteps);
    const step = cost.map((value) => -value);
    for (let k = 0; k < count; k++) rows.add(k, -dualSteps[k], step);
    substitute(factor, step);
    rows.times(step, slackSteps);
    for (let k = 0; k < count; k++) dualSteps[k] += weights[k] * slackSteps[k];
    balance(dualSteps);
    for (let k = 0; k < count; k++) {
      slackSteps[k] = (pulls[k] - dualSteps[k]) / weights[k];
      dualSteps[k] -= duals[k];
    }
    return step;
  };

  // The share that is left of what the start misses its equations by.
  let left = 1;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const gap = dot(slacks, duals);
    if (gap <= tolerance && left <= 1e-6) break;
    for (let k = 0; k < count; k++) weights[k] = duals[k] / slacks[k];
    const factor = rows.normalMatrix(weights);
    factorise(factor, cost.length);
    addWork((STEP_SECONDS * count * (cost.length + 15) ** 2) / 30);
    slackSteps.fill(0);
    newton(factor, 0);
    let primal = longestStep(slacks, slackSteps);
    let dual = longestStep(duals, dualSteps);
    let predicted = 0;
    for (let k = 0; k < count; k++)
      predicted += (slacks[k] + primal * slackSteps[k]) * (duals[k] + dual * dualSteps[k]);
    const step = newton(factor, (Math.min(predicted / gap, 1) ** 3 * gap) / count);
    primal = longestStep(slacks, slackSteps);
    dual = longestStep(duals, dualSteps);
    if (!step.every(Number.isFinite) || Math.max(primal, dual) < 1e-8) break;
    for (let j = 0; j < point.length; j++) point[j] += primal * step[j];
    for (let k = 0; k < count; k++) {
      slacks[k] += primal * slackSteps[k];
      misses[k] *= 1 - primal;
      duals[k] += dual * dualSteps[k];
    }
    left *= 1 - Math.min(primal, dual);
  }
  return { point, multipliers: duals.subarray(0, cuts.groups.length) };
}
