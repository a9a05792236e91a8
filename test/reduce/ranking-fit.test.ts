// The ranking fit against a loss that is computed here, over every pair of rows and a fine grid of weights.
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { fitRanking, type RankingFit } from "../../src/reduce/fitting/ranking-fit.ts";
import { fitWeights } from "../../src/reduce/fitting/ranking-loss.ts";

const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);

function fitOf(errors: number[][], inputs: number[][], more: Partial<RankingFit> = {}): RankingFit {
  return {
    errors: errors.map((row) => Float64Array.from(row)),
    overstatement: 0.02,
    inputs: {
      diagonal: Float64Array.from(inputs, (row) => dot(row, row)),
      row: (n) => Float64Array.from(inputs, (row) => dot(row, inputs[n])),
    },
    inputWeight: 0.1,
    size: 2,
    allowed: [...errors.keys()],
    required: [],
    infeasible: [],
    ...more,
  };
}

function lossOf(errors, inputs, rows, weights) {
  const mixed = (table) => table[0].map((_, k) => rows.reduce((sum, row, s) => sum + weights[s] * table[row][k], 0));
  const ranking = mixed(errors).reduce((sum, error) => sum + (error > 0 ? 1 : 0.02) * error ** 2, 0);
  return ranking + 0.1 * dot(mixed(inputs), mixed(inputs));
}

function drawn(seed) {
  const random = new Random(seed);
  const table = (width) => Array.from({ length: 9 }, () => Array.from({ length: width }, () => random.between(-1, 1)));
  return [table(6), table(3)];
}

const GRID = Array.from({ length: 201 }, (_, k) => [k / 200, 1 - k / 200]);
const least = (errors, inputs, rows) => Math.min(...GRID.map((weights) => lossOf(errors, inputs, rows, weights)));
const SEEDS = Array.from({ length: 20 }, (_, seed) => seed);

test("the weights of two rows are as good as the best of a fine grid", () => {
  for (const seed of SEEDS) {
    const [errors, inputs] = drawn(seed);
    const { weights } = fitWeights(fitOf(errors, inputs), [0, 1], Float64Array.of(0.5, 0.5));
    expect(weights[0] + weights[1]).toBeCloseTo(1, 12);
    expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    expect(lossOf(errors, inputs, [0, 1], weights)).toBeLessThanOrEqual(1.005 * least(errors, inputs, [0, 1]));
  }
});

test("no single swap improves the set that it finds", () => {
  for (const seed of SEEDS) {
    const [errors, inputs] = drawn(seed);
    const { rows, weights } = fitRanking(fitOf(errors, inputs));
    const swaps = rows.flatMap((kept) => [...errors.keys()].filter((row) => row !== kept).map((row) => [kept, row]));
    const best = Math.min(...swaps.map((pair) => least(errors, inputs, pair)));
    expect(lossOf(errors, inputs, rows, weights)).toBeLessThanOrEqual(1.01 * best);
  }
});

// One decision loses 1 on average, all of it in row 3, which has a probability of 1%.
const RARE = [[1], [1], [1], [-99]];
const FLAT = [[0], [0], [0], [0]];

test("a rare outcome gets the weight at which a decision looks as bad as it is", () => {
  const { rows, weights } = fitRanking(fitOf(RARE, FLAT));
  expect(weights[rows.indexOf(3)]).toBeCloseTo(0.01, 4);
});

test("rows to keep stay, and ruling out an infeasible decision comes before any loss", () => {
  const { rows } = fitRanking(fitOf(RARE, FLAT, { required: [0], infeasible: [new Set([2])] }));
  expect(rows.toSorted((a, b) => a - b)).toEqual([0, 2]);
});
