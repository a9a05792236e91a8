import fc from "fast-check";
import { expect, test } from "vitest";
import { denseTable } from "../../src/reduce/k-median/table.ts";
import { backwardReduction, forwardSelection } from "../../src/reduce/clustering/reduction.ts";
import { costOf } from "./brute-force.ts";

// Whole numbers make ties common and every sum exact.
const problems = fc.integer({ min: 1, max: 12 }).chain((n) =>
  fc.record({
    table: fc
      .array(fc.nat(9), { minLength: n * n, maxLength: n * n })
      .map((all) => denseTable(n, (i, j) => all[i * n + j])),
    weights: fc.array(fc.nat(4), { minLength: n, maxLength: n }).map((all) => Float64Array.from(all)),
    size: fc.integer({ min: 1, max: n }),
  }),
);

/** Moves to the first of the cheapest neighbouring sets until the size is right. */
function greedy({ table, weights, size }, start, neighbours) {
  const cost = (medians) => costOf(table.between, weights, medians);
  let set = start;
  while (set.length !== size) set = neighbours(set).reduce((best, next) => (cost(next) < cost(best) ? next : best));
  return set.toSorted((a, b) => a - b);
}

test("forward selection adds the best point at every step", () => {
  const property = fc.property(problems, (problem) => {
    const larger = (set) => [...problem.weights.keys()].filter((n) => !set.includes(n)).map((n) => [...set, n]);
    expect(forwardSelection(problem)).toEqual(greedy(problem, [], larger));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

const smaller = (set) => set.map((_, place) => set.toSpliced(place, 1));

test("backward reduction drops the best point at every step", () => {
  const property = fc.property(problems, (problem) => {
    expect(backwardReduction(problem)).toEqual(greedy(problem, [...problem.weights.keys()], smaller));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
