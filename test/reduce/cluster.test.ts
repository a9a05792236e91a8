import fc from "fast-check";
import { expect, test } from "vitest";
import { chooseCentres, groupOutcomes } from "../../src/reduce/clustering/cluster.ts";
import { measureOf } from "../../src/math/vectors.ts";
import { embed } from "../../src/reduce/features.ts";
import { measureAll } from "../../src/math/triangle/measure.ts";
import { bestCost } from "./brute-force.ts";
import { outcomesOf } from "./outcomes.ts";

function clusterOf(outcomes, size, space = "input", pool: Float64Array[] = []) {
  const { vectors } = embed(outcomes, pool, { space, balance: 1, scaleInputs: false });
  const measure = measureOf(vectors, "l1");
  const triangle = measureAll(vectors, "l1");
  const choice = chooseCentres({ outcomes, vectors, triangle, pool }, { method: "k-median", size, seed: 1 });
  return { measure, bound: choice.bound, ...groupOutcomes(outcomes, measure, choice) };
}

test("small data with copies, ties and zero probabilities is clustered optimally", () => {
  const data = fc.array(fc.tuple(fc.nat(3), fc.nat(2), fc.nat(3)), { minLength: 2, maxLength: 11 });
  const property = fc.property(data, fc.nat(), (entries, pick) => {
    fc.pre(entries.some(([, , weight]) => weight > 0));
    const outcomes = outcomesOf(
      entries.map(([x, y]) => [x, y]),
      entries.map(([, , weight]) => weight),
    );
    const size = 1 + (pick % (entries.length - 1));
    const { rows, probabilities, scenarioOf, cost, bound, measure } = clusterOf(outcomes, size);
    const optimum = bestCost(measure, outcomes.probabilities, size);
    expect(cost).toBeCloseTo(optimum, 12);
    expect(bound).toBeLessThanOrEqual(optimum + 1e-12);

    const possible = new Set(entries.filter(([, , weight]) => weight > 0).map(([x, y]) => `${x},${y}`));
    expect(rows).toHaveLength(Math.min(size, possible.size));
    expect(rows).toEqual(rows.toSorted((a, b) => a - b));
    scenarioOf.forEach((s, n) => expect(measure(n, rows[s])).toBe(Math.min(...rows.map((row) => measure(n, row)))));
    probabilities.forEach((probability, s) => {
      expect(probability).toBeGreaterThan(0);
      expect(probability).toBe(outcomes.probabilities.filter((_, n) => scenarioOf[n] === s).reduce((a, b) => a + b));
    });
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test.each([4, 9])("size %i returns four outcomes unchanged, copies and all", (size) => {
  const outcomes = outcomesOf([[1], [1], [2], [3]], [1, 2, 0, 5]);
  expect(clusterOf(outcomes, size)).toMatchObject({ rows: [0, 1, 2, 3], probabilities: outcomes.probabilities });
});

test("different outcomes with equal costs still fill the size", () => {
  const { rows, probabilities } = clusterOf(outcomesOf([[1], [2], [3], [4]]), 3, "output", [new Float64Array(4)]);
  expect(new Set(rows).size).toBe(3);
  expect(Math.min(...probabilities)).toBe(0.25);
});

test.each([
  ["feature", 3, [0, 0, 0, 0, 1, 1, 2, 2, 2, 2]],
  ["response", 2, [0, 0, 0, 0, 1, 1, 0, 0, 0, 0]],
  ["basis", 2, [0, 0, 0, 0, 1, 1, 0, 0, 0, 0]],
])("the %s space sets apart the two outcomes that reverse the decisions' order", (space, size, groups) => {
  const line = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
  const pool = [-10, -5, 0, 5, 10].map((rank) =>
    Float64Array.from(line, (n) => n + (n === 5 || n === 6 ? -rank : rank)),
  );
  const { scenarioOf } = clusterOf(outcomesOf(line.map((n) => [n])), size, space, pool);
  expect([...scenarioOf].map((s) => [...new Set(scenarioOf)].indexOf(s))).toEqual(groups);
});
