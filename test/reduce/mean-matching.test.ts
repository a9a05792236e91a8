import fc from "fast-check";
import { expect, test } from "vitest";
import { matchMeans } from "../../src/reduce/fitting/mean-matching.ts";
import { Random } from "../../src/math/random.ts";
import { outcomesOf } from "./outcomes.ts";

function randomRows(count, width, seed) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => Array.from({ length: width }, () => random.next()));
}

/** The squared error of the means, with variables divided by their ranges, over that of one random outcome. */
function errorOf(rows, probabilities, chosen, weights) {
  let [error, variance] = [0, 0];
  for (const v of rows[0].keys()) {
    const column = rows.map((row) => row[v]);
    const range = Math.max(...column) - Math.min(...column) || 1;
    const mean = column.reduce((sum, value, n) => sum + probabilities[n] * value, 0);
    error += (chosen.reduce((sum, row, s) => sum + weights[s] * (column[row] - mean), 0) / range) ** 2;
    variance += column.reduce((sum, value, n) => sum + probabilities[n] * ((value - mean) / range) ** 2, 0);
  }
  return variance < 1e-20 ? 0 : error / variance;
}

test("any size gives distinct rows, positive weights that sum to 1, and their true error", () => {
  const outcome = fc.tuple(
    fc.array(fc.integer({ min: 0, max: 2 }), { minLength: 3, maxLength: 3 }),
    fc.integer({ min: 1, max: 50 }),
  );
  const cases = fc.property(fc.array(outcome, { minLength: 1, maxLength: 25 }), fc.nat(), (drawn, pick) => {
    const rows = drawn.map(([row]) => row);
    const odds = drawn.map(([, odd]) => odd);
    const outcomes = outcomesOf(rows, odds);
    const size = 1 + (pick % rows.length);
    const constant = [3, 7].map((cost) => new Float64Array(rows.length).fill(cost));
    const match = matchMeans(outcomes, size, { pool: constant });
    expect(new Set(match.rows).size).toBe(match.rows.length);
    expect(match.rows.length).toBeLessThanOrEqual(size);
    expect(Math.min(...match.weights)).toBeGreaterThan(0);
    expect(match.weights.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
    expect(match.error).toBeCloseTo(errorOf(rows, outcomes.probabilities, match.rows, match.weights), 9);
  });
  fc.assert(cases, { seed: 1, numRuns: 500 });
});

test("no swap, at any weights, improves a pair", () => {
  for (let seed = 0; seed < 5; seed++) {
    const rows = randomRows(15, 6, seed);
    const outcomes = outcomesOf(rows);
    const match = matchMeans(outcomes, 2);
    const errors = match.rows.flatMap((kept) =>
      rows.flatMap((_, other) =>
        Array.from({ length: 51 }, (__, k) =>
          errorOf(rows, outcomes.probabilities, [kept, other], [k / 50, 1 - k / 50]),
        ),
      ),
    );
    expect(match.error).toBeLessThan(Math.min(...errors) + 1e-6);
  }
});

test("units do not change the set", () => {
  const rows = randomRows(60, 8, 1);
  const rescaled = rows.map(([first, ...rest]) => [1e6 * first - 5, ...rest]);
  expect(matchMeans(outcomesOf(rescaled), 4).rows).toEqual(matchMeans(outcomesOf(rows), 4).rows);
});

test("the pool's costs pull the set towards their means", () => {
  const outcomes = outcomesOf(randomRows(80, 30, 2));
  const pool = randomRows(2, 80, 3).map((costs) => Float64Array.from(costs));
  const apart = pool[0].map((cost, n) => cost - pool[1][n]);
  const miss = ({ rows, weights }) =>
    Math.abs(rows.reduce((sum, row, s) => sum + weights[s] * apart[row], 0) - apart.reduce((a, b) => a + b) / 80);
  expect(miss(matchMeans(outcomes, 3, { pool }))).toBeLessThan(miss(matchMeans(outcomes, 3)) / 2);
});

test("impossible and avoided outcomes are never scenarios", () => {
  const outcomes = outcomesOf([[0], [4], [5], [6], [10]], [1, 1, 0, 1, 1]);
  expect(matchMeans(outcomes, 1, { avoid: new Set([1]) }).rows).toEqual([3]);
});

test.each([40, 128, 129, 599])("a set of %i, more than the means need, is full and matches them", (size) => {
  const match = matchMeans(outcomesOf(randomRows(600, 10, 4)), size);
  expect(match.rows).toHaveLength(size);
  expect(Math.min(...match.weights)).toBeGreaterThan(0.01 / size);
  expect(match.error).toBeLessThan(1e-8);
});
