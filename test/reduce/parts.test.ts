import fc from "fast-check";
import { expect, test } from "vitest";
import { expectedValue } from "../../src/model/expected-value.ts";
import { sampleDistinctRows, sampleRows } from "../../src/reduce/sample.ts";
import { splitOutcomes } from "../../src/reduce/split.ts";

const ref = { kind: "outcomes", hash: "data" };
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const weights = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 2, maxLength: 30 });
const data = (counts) => ({
  variables: ["row"],
  ids: counts.map((_, row) => String(row)),
  probabilities: Float64Array.from(counts, (count: number) => count / total(counts)),
  values: Float64Array.from(counts.keys()),
});

test("a split puts every outcome in one part, and keeps the odds within each", () => {
  fc.assert(
    fc.property(weights, fc.integer({ min: 1, max: 99 }), fc.nat(), (counts, percent, seed) => {
      const outcomes = data(counts);
      const parts = Object.values(splitOutcomes(outcomes, ref, { by: "random", fraction: percent / 100, seed }));
      expect(parts.flatMap(({ ids }) => ids).sort()).toEqual(outcomes.ids.toSorted());
      for (const { values, probabilities } of parts) {
        const own = values.map((row) => counts[row]);
        own.forEach((count, k) => expect(probabilities[k]).toBeCloseTo(count / total(own), 12));
      }
    }),
    { seed: 1 },
  );
  expect(splitOutcomes(data([1, 1, 1, 1]), ref, { by: "order", fraction: 0.5, seed: 1 }).heldOut.ids).toEqual([
    "2",
    "3",
  ]);
});

test("a sample without replacement has the size asked for, and all the weight", () => {
  fc.assert(
    fc.property(weights, fc.nat(), (counts, seed) => {
      const size = 1 + (seed % counts.length);
      const sample = sampleDistinctRows(data(counts).probabilities, size, seed, 1);
      expect(new Set(sample.rows).size).toBe(size);
      expect(total(sample.weights)).toBeCloseTo(1, 12);
    }),
    { seed: 1 },
  );
  expect(() => sampleDistinctRows(Float64Array.of(1, 0), 2, 1, 1)).toThrow("from the 1 that can occur");
});

test("a sample without replacement is unbiased", () => {
  const probabilities = Float64Array.of(0.05, 0.6, 0, 0.1, 0.15, 0.1);
  const mean = new Float64Array(6);
  for (let draw = 1; draw <= 10_000; draw++) {
    const sample = sampleDistinctRows(probabilities, 3, 1, draw);
    sample.rows.forEach((row, k) => (mean[row] += sample.weights[k] / 10_000));
  }
  probabilities.forEach((probability, row) => expect(mean[row]).toBeCloseTo(probability, 2));
});

test("seeds and draws never share a sample", () => {
  const even = new Float64Array(1000).fill(0.001);
  const samples = [1, 2, 3].flatMap((seed) => [1, 2, 3].map((draw) => sampleRows(even, 5, seed, draw).rows.join()));
  expect(new Set(samples).size).toBe(9);
});

test.each([
  ["none", [0.75, 5, 2.25]],
  ["zero-one", [1, 5, 2.25]],
  ["two-valued", [1, 6, 2.25]],
] as const)("the mean outcome with rounding %s", (rounding, expected) => {
  const outcomes = {
    ...data([1, 1, 2]),
    variables: ["a", "b", "c"],
    values: Float64Array.of(0, 2, 1, 1, 6, 2, 1, 6, 3),
  };
  expect([...expectedValue(outcomes, ref, rounding).scenario.values]).toEqual(expected);
});
