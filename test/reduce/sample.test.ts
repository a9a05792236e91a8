import fc from "fast-check";
import { expect, test } from "vitest";
import { sampleRows } from "../../src/reduce/sample.ts";

test("draws follow the probabilities, and never pick an impossible outcome", () => {
  const { rows, weights } = sampleRows(Float64Array.of(0, 0.7, 0, 0.1, 0.2, 0), 100_000, 1);
  expect(rows).toEqual([1, 3, 4]);
  expect(weights).toEqual([0.7, 0.1, 0.2].map((probability) => expect.closeTo(probability, 2)));
});

test("a sample lists each row once, in order, with all of the weight, and depends on its seed alone", () => {
  const even = new Float64Array(20).fill(0.05);
  const wellFormed = fc.property(fc.integer({ min: 1, max: 50 }), fc.integer(), (size, seed) => {
    const { rows, weights } = sampleRows(even, size, seed);
    expect(rows).toEqual([...new Set(rows)].sort((a, b) => a - b));
    expect(weights.reduce((sum, weight) => sum + weight)).toBeCloseTo(1, 12);
    expect(sampleRows(even, size, seed)).toEqual({ rows, weights });
  });
  fc.assert(wellFormed, { seed: 1 });
  expect(sampleRows(even, 10, 1)).not.toEqual(sampleRows(even, 10, 2));
});
