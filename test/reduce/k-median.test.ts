import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pmedOptima, readPmed } from "../../bench/pmed.ts";
import { kMedian } from "../../src/library/k-median.ts";
import { Random } from "../../src/math/random.ts";
import { sharedData, withoutSharedData } from "../rig.ts";
import { bestCost, costOf } from "./brute-force.ts";

const requests = (number) =>
  fc.integer({ min: 1, max: 10 }).chain((n) =>
    fc.record({
      distances: fc.array(number, { minLength: n * n, maxLength: n * n }).map((all) => Float64Array.from(all)),
      weights: fc.array(number, { minLength: n, maxLength: n }),
      size: fc.integer({ min: 1, max: n }),
    }),
  );

test.each([
  ["small whole numbers, with ties and zeros", fc.nat(4)],
  ["fractions", fc.nat(1000).map((value) => value / 7)],
  ["mixed magnitudes", fc.integer({ min: -9, max: 12 }).map((power) => 10 ** power)],
])("proves the optimum that brute force finds on asymmetric %s", async (_, number) => {
  const property = fc.asyncProperty(requests(number), async (request) => {
    const { distances, weights, size } = request;
    const between = (i, j) => distances[i * weights.length + j];
    const result = await kMedian(request);
    expect(new Set(result.medians).size).toBe(size);
    expect(result.cost).toBe(costOf(between, weights, result.medians));
    expect(result.cost).toBeLessThanOrEqual(bestCost(between, weights, size) * (1 + 1e-10));
    expect(result).toMatchObject({ bound: result.cost, status: "optimal" });
    expect(await kMedian(request)).toEqual(result);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a row is a point and a column is a median", async () => {
  expect(await kMedian({ distances: Float64Array.of(0, 1, 5, 0), size: 1 })).toEqual({
    medians: [1],
    cost: 1,
    bound: 1,
    status: "optimal",
  });
});

/** Distances with no geometry, on which the relaxation is weak. */
function unstructured(count) {
  const random = new Random(1);
  return new Float64Array(count * count).map(() => random.next());
}

test("a gap ends the proof early, with a bound that still holds", async () => {
  const request = { distances: unstructured(40), size: 4 };
  const optimum = bestCost((i, j) => request.distances[i * 40 + j], Array(40).fill(1), 4);
  const { cost, bound, status } = await kMedian({ ...request, gap: 0.1 });
  expect(status).toBe("optimal");
  expect(bound).toBeLessThan(optimum);
  expect(bound).toBeGreaterThanOrEqual(0.9 * cost * (1 - 1e-9));
});

test.each([1, 8])("a time limit returns a whole set of %i and says that it is unproven", async (size) => {
  const result = await kMedian({ distances: unstructured(200), size, timeLimit: 1e-9 });
  expect(result).toMatchObject({ status: "time-limit", bound: 0 });
  expect(new Set(result.medians).size).toBe(size);
});

test.each([
  [{ distances: undefined }, "distances must be a Float64Array"],
  [{ distances: new Float64Array(3) }, "but holds 3"],
  [{ distances: Float64Array.of(0, NaN, 1, 0) }, "distances[1] must be a finite number"],
  [{ weights: [1] }, "each of 2 points"],
  [{ weights: [1, -1] }, "weights[1]"],
  [{ size: 3 }, "from 1 to the number of points, 2, not 3"],
  [{ size: 1.5 }, "whole number"],
  [{ timeLimit: 0 }, "timeLimit must be a number of seconds above 0"],
  [{ gap: 5 }, "gap must be a number from 0 to 1, not 5"],
])("refuses %o", async (change, message) => {
  await expect(kMedian({ distances: Float64Array.of(0, 1, 1, 0), size: 1, ...change })).rejects.toThrow(message);
});

describe.skipIf(withoutSharedData)("OR-Library", () => {
  test.each(["pmed1", "pmed3", "pmed9", "pmed15", "pmed17"])("%s is proved at its published optimum", async (name) => {
    const optimum = pmedOptima(sharedData("pmed")).get(name);
    const result = await kMedian(readPmed(sharedData("pmed"), name));
    expect(result).toMatchObject({ cost: optimum, bound: optimum, status: "optimal" });
  });
});
