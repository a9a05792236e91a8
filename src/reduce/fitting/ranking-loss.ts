// How badly a weighted set ranks the decisions of a pool, and the weights that make that least.
//
// For decision k, let D[k][n] be its cost in outcome n less that of the best decision, and d[k] the mean of that row: its
// true loss. Weights w fall short of m times that loss by e[k] = (m d[k] - D[k]·w) / sqrt(d[k] × max(d[k], median d)),
// where m is a margin. The loss is the mean of e², where an overstatement counts for little, plus a multiple of the
// squared error of the set's mean inputs.
import { dot } from "../../math/statistics.ts";

export interface RankingLoss {
  /** For each outcome n, the vector of e[k] for a set that holds n alone. */
  readonly errors: readonly Float64Array[];
  /** What an overstatement weighs, where an understatement weighs 1. */
  readonly overstatement: number;
  /** The dot products of outcome n's centred inputs with every outcome's, and each outcome's with its own. */
  readonly inputs: { readonly diagonal: Float64Array; row(n: number): Float64Array };
  readonly inputWeight: number;
}

export interface WeightedRows {
  readonly rows: readonly number[];
  /** They sum to 1. */
  readonly weights: Float64Array;
}

export interface Fitted extends WeightedRows {
  readonly loss: number;
  /** e, and the squared error of the mean inputs. */
  readonly error: Float64Array;
  readonly inputError: number;
}

/** A faint pull towards equal weights, which settles them where many fit equally well. */
const RIDGE = 1e-4;

function measured(loss: RankingLoss, rows: readonly number[], weights: Float64Array): Fitted {
  const error = new Float64Array(loss.errors[0].length);
  let inputError = 0;
  rows.forEach((row, s) => {
    const [own, products] = [loss.errors[row], loss.inputs.row(row)];
    for (let k = 0; k < error.length; k++) error[k] += weights[s] * own[k];
    for (let t = 0; t < rows.length; t++) inputError += weights[s] * weights[t] * products[rows[t]];
  });
  let sum = loss.inputWeight * (inputError + RIDGE * dot(weights, weights));
  for (let k = 0; k < error.length; k++) sum += (error[k] > 0 ? 1 : loss.overstatement) * error[k] ** 2;
  return { rows, weights, loss: sum, error, inputError };
}

/** Solves G u = 1 among the `free` members by Cholesky's method, and scales u to sum to 1. */
function stationaryWeights(gram: readonly Float64Array[], free: readonly number[]): Float64Array {
  const factor = free.map(() => new Float64Array(free.length));
  const u = new Float64Array(free.length);
  for (let a = 0; a < free.length; a++) {
    const own = gram[free[a]];
    for (let b = 0; b <= a; b++) {
      let rest = own[free[b]];
      for (let c = 0; c < b; c++) rest -= factor[a][c] * factor[b][c];
      factor[a][b] = a === b ? Math.sqrt(Math.max(rest, 1e-13 * own[free[a]])) : rest / factor[b][b];
    }
    u[a] = (1 - dot(factor[a], u)) / factor[a][a];
  }
  for (let a = free.length - 1; a >= 0; a--) {
    for (let b = a + 1; b < free.length; b++) u[a] -= factor[b][a] * u[b];
    u[a] /= factor[a][a];
  }
  const sum = u.reduce((all, value) => all + value, 0);
  const weights = new Float64Array(gram.length);
  free.forEach((member, a) => (weights[member] = u[a] / sum));
  return weights;
}

/** Weights on the simplex that make wᵀGw small: while any is negative, the most negative is held at 0. */
function simplexWeights(gram: readonly Float64Array[]): Float64Array {
  for (let free = [...gram.keys()]; ;) {
    const weights = stationaryWeights(gram, free);
    const scaled = (member: number): number => weights[member] * Math.sqrt(gram[member][member]);
    const worst = free.reduce((least, member) => (scaled(member) < scaled(least) ? member : least));
    if (!(weights[worst] < 0)) return weights;
    free = free.filter((member) => member !== worst);
  }
}

/** The best weights for these rows. The loss is quadratic while no e[k] changes sign, so this is Newton's method. */
export function fitWeights(loss: RankingLoss, rows: readonly number[], start: Float64Array): Fitted {
  let best = measured(loss, rows, start);
  const weighted = new Float64Array(best.error.length);
  for (let step = 0; step < 6; step++) {
    const gram = rows.map(() => new Float64Array(rows.length));
    const { error } = best;
    rows.forEach((row, s) => {
      const [own, products] = [loss.errors[row], loss.inputs.row(row)];
      for (let k = 0; k < own.length; k++) weighted[k] = (error[k] > 0 ? 1 : loss.overstatement) * own[k];
      for (let t = 0; t <= s; t++) {
        gram[s][t] = gram[t][s] = dot(weighted, loss.errors[rows[t]]) + loss.inputWeight * products[rows[t]];
      }
      gram[s][s] += loss.inputWeight * RIDGE;
    });
    const [from, target] = [best.weights, simplexWeights(gram)];
    let next = measured(loss, rows, target);
    for (let share = 0.5; !(next.loss < best.loss) && share > 0.02; share /= 3) {
      next = measured(
        loss,
        rows,
        from.map((weight, s) => weight + share * (target[s] - weight)),
      );
    }
    if (!(next.loss < best.loss)) break;
    const slight = next.loss > 0.999 * best.loss;
    best = next;
    if (slight) break;
  }
  return best;
}

/** The share of the weight that outcome n should take from a set, whose own weights keep their ratios, and the loss then. */
export function bestShare(loss: RankingLoss, set: Fitted, n: number, cross: number): { share: number; loss: number } {
  const { overstatement, inputWeight } = loss;
  const [own, { error, inputError }] = [loss.errors[n], set];
  const inputSlope = inputWeight * (cross - inputError);
  const inputCurvature = inputWeight * (inputError - 2 * cross + loss.inputs.diagonal[n] + RIDGE);
  let share = 0;
  for (let step = 0; ; step++) {
    let value = inputWeight * inputError + share * (2 * inputSlope + share * inputCurvature);
    let slope = inputSlope + share * inputCurvature;
    let curvature = inputCurvature;
    for (let k = 0; k < own.length; k++) {
      const change = own[k] - error[k];
      const at = error[k] + share * change;
      const weight = at > 0 ? 1 : overstatement;
      value += weight * at * at;
      slope += weight * at * change;
      curvature += weight * change * change;
    }
    const next = Math.min(1, Math.max(0, share - slope / curvature));
    if (step === 3 || !(Math.abs(next - share) > 0.05 * next)) return { share, loss: value };
    share = next;
  }
}
