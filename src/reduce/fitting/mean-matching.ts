// Chooses weighted outcomes whose means, taken together, are those of all the data. With u an outcome's corrected
// costs and v its inputs, each less its mean, it minimises wᵀGw for G[a][b] = u(a)·u(b) / E‖u‖² + v(a)·v(b) / E‖v‖².
import { energyKernel } from "./energy.ts";
import { firstEqualRows, type Outcomes } from "../../model/outcomes.ts";
import { dot, total } from "../../math/statistics.ts";
import { fitSubset, type Kernel } from "./subset-fit.ts";

export interface MeanMatch {
  /** The scenarios' rows among the outcomes, in rising order. */
  readonly rows: readonly number[];
  /** They sum to 1. */
  readonly weights: Float64Array;
  /** wᵀGw: 0 for a perfect match, and on average 1 for one random outcome, or 2 with costs. */
  readonly error: number;
}

/**
 * `means` matches those of the corrected costs and the inputs. `spread` matches their whole distributions instead, and
 * `level` that of the pool's mean cost too: a cost that the whole pool pays may be one that a better decision avoids.
 */
export type Aim = "means" | "spread" | "level";

interface MatchSettings {
  readonly aim?: Aim;
  /** Each pool decision's recourse on every outcome. */
  readonly pool?: readonly Float64Array[];
  /** Rows that may not be scenarios, though they still count in the means. Ignored if no others are left. */
  readonly avoid?: ReadonlySet<number>;
}

/** The distinct outcomes that can happen, as vectors with mean 0 whose dot products are G. */
interface Point {
  readonly row: number;
  readonly probability: number;
  /** Its costs, then its inputs. */
  readonly vector: Float64Array;
}

/** The search keeps two rows of numbers for each scenario, so larger sets are filled up without it. */
const SEARCHED = 128;

/** A faint pull towards the data's own probabilities, which settles the weights where many fit equally well. */
const RIDGE = 1e-6;

const rangeOf = (column: Float64Array): number =>
  column.reduce((a, b) => Math.max(a, b)) - column.reduce((a, b) => Math.min(a, b));

/** Centres the columns in place, and scales them together to a mean square of 1. */
function standardise(columns: readonly Float64Array[], probabilities: Float64Array): void {
  let square = 0;
  for (const column of columns) {
    const mean = dot(column, probabilities);
    for (let n = 0; n < column.length; n++) square += probabilities[n] * (column[n] -= mean) ** 2;
  }
  const scale = 1 / Math.sqrt(square);
  for (const column of columns) for (let n = 0; n < column.length; n++) column[n] *= scale;
}

/** Each variable is divided by its range, so that units do not matter and any two values count as 0 and 1. */
function inputColumns({ variables, values }: Outcomes, rows: readonly number[]): Float64Array[] {
  return variables.flatMap((_, v) => {
    const column = new Float64Array(rows.length).map((__, n) => values[rows[n] * variables.length + v]);
    const range = rangeOf(column);
    return range > 0 ? [column.map((value) => value / range)] : [];
  });
}

/** Costs less each outcome's mean over the pool, and that mean if the aim asks for it. None varies only by rounding. */
function costParts(pool: readonly Float64Array[], rows: readonly number[], aim: Aim): Float64Array[][] {
  if (pool.length === 0) return [];
  const columns = pool.map((costs) => Float64Array.from(rows, (row) => costs[row]));
  const mean = Float64Array.from(rows, (_, n) => columns.reduce((sum, column) => sum + column[n], 0) / pool.length);
  const largest = mean.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);
  const corrected = columns.map((column) => column.map((cost, n) => cost - mean[n]));
  const parts = aim === "level" ? [corrected, [mean]] : [corrected];
  return parts.map((part) => part.filter((column) => rangeOf(column) > 1e-9 * largest));
}

function pointsOf(outcomes: Outcomes, pool: readonly Float64Array[], aim: Aim): { points: Point[]; costs: number } {
  const merged = new Float64Array(outcomes.ids.length);
  firstEqualRows(outcomes).forEach((first, row) => (merged[first] += outcomes.probabilities[row]));
  const rows = [...merged.keys()].filter((row) => merged[row] > 0);
  const mass = total(merged);
  const probabilities = Float64Array.from(rows, (row) => merged[row] / mass);
  const inputs = inputColumns(outcomes, rows);
  const parts = [...costParts(pool, rows, aim), inputs];
  for (const part of parts) standardise(part, probabilities);
  const columns = parts.flat();
  const points = rows.map((row, n) => {
    const vector = new Float64Array(columns.length).map((_, d) => columns[d][n]);
    return { row, probability: probabilities[n], vector };
  });
  return { points, costs: columns.length - inputs.length };
}

/** The terms of G. The first `costs` coordinates are costs, which have a distribution apart from the inputs'. */
function termsOf(points: readonly Point[], costs: number, aim: Aim): Kernel[] {
  const vectors = points.map(({ vector }) => vector);
  const probabilities = Float64Array.from(points, ({ probability }) => probability);
  if (aim !== "means") {
    const parts = [vectors.map((vector) => vector.subarray(0, costs)), vectors.map((vector) => vector.subarray(costs))];
    return parts.map((part) => energyKernel(part, probabilities));
  }
  const diagonal = Float64Array.from(vectors, (vector) => dot(vector, vector));
  return [{ diagonal, row: (a) => diagonal.map((_, b) => dot(vectors[a], vectors[b])) }];
}

/** G + 1, among the `allowed` points. Its best free weights are, once divided by their sum, the best for G. */
function kernelOf(points: readonly Point[], terms: readonly Kernel[], allowed: readonly number[]): Kernel {
  const summed = (lines: readonly Float64Array[]): Float64Array =>
    Float64Array.from(allowed, (n) => lines.reduce((sum, line) => sum + line[n], 1));
  const diagonal = summed(terms.map((term) => term.diagonal)).map(
    (own, a) => own + RIDGE / (allowed.length * points[allowed[a]].probability),
  );
  return { diagonal, row: (a) => summed(terms.map((term) => term.row(allowed[a]))).with(a, diagonal[a]) };
}

function normalised(weights: Float64Array): Float64Array {
  const sum = total(weights);
  return weights.map((weight) => weight / sum);
}

function meanOf(points: readonly Point[], weights: Float64Array): Float64Array {
  const mean = new Float64Array(points[0].vector.length);
  points.forEach(({ vector }, s) => {
    for (let d = 0; d < mean.length; d++) mean[d] += weights[s] * vector[d];
  });
  return mean;
}

function matchOf(points: readonly Point[], rawWeights: ArrayLike<number>): MeanMatch {
  const weights = normalised(Float64Array.from(rawWeights));
  const mean = meanOf(points, weights);
  const order = [...points.keys()].sort((a, b) => points[a].row - points[b].row);
  return {
    rows: order.map((s) => points[s].row),
    weights: Float64Array.from(order, (s) => weights[s]),
    error: dot(mean, mean),
  };
}

/** Tilts the points' own probabilities towards the mean by exponentiated gradient steps, which keep them positive. */
function calibrate(points: readonly Point[]): MeanMatch {
  let weights = normalised(Float64Array.from(points, ({ probability }) => probability));
  let mean = meanOf(points, weights);
  for (let tries = 0, step = 1; tries < 300 && dot(mean, mean) > 1e-14; tries++) {
    const tilt = (s: number): number => Math.max(-1, Math.min(1, -step * dot(points[s].vector, mean)));
    const tilted = normalised(weights.map((weight, s) => weight * Math.exp(tilt(s))));
    const moved = meanOf(points, tilted);
    if (dot(moved, moved) < dot(mean, mean)) [weights, mean, step] = [tilted, moved, step * 1.5];
    else step /= 3;
  }
  return matchOf(points, weights);
}

/** The likeliest points that are not yet chosen. Ties go by the golden ratio, which spreads them over the data. */
function likeliest(points: readonly Point[], chosen: ReadonlyMap<number, number>, count: number): Point[] {
  const spread = ({ row }: Point): number => (row * 0.618033988749895) % 1;
  const others = points.filter((_, n) => !chosen.has(n));
  return others.sort((a, b) => b.probability - a.probability || spread(a) - spread(b)).slice(0, count);
}

/** Picks `size` scenarios, or fewer where more would add nothing. A size that holds all the data leaves it as it is. */
export function matchMeans(outcomes: Outcomes, size: number, settings: MatchSettings = {}): MeanMatch {
  const { pool = [], avoid, aim = "means" } = settings;
  const { probabilities } = outcomes;
  if (size >= probabilities.length) return { rows: [...probabilities.keys()], weights: probabilities, error: 0 };
  const { points: all, costs } = pointsOf(outcomes, pool, aim);
  if (size >= all.length) return calibrate(all);

  const free = [...all.keys()].filter((n) => !avoid?.has(all[n].row));
  const allowed = free.length > 0 ? free : [...all.keys()];
  const points = allowed.map((n) => all[n]);
  const fitted = fitSubset(kernelOf(all, termsOf(all, costs, aim), allowed), Math.min(size, SEARCHED));
  const chosen = [...fitted.keys()].map((n) => points[n]);
  if (size <= SEARCHED) return matchOf(chosen, [...fitted.values()]);
  return calibrate([...chosen, ...likeliest(points, fitted, size - chosen.length)]);
}
