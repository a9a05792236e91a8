import fc from "fast-check";
import { expect, test } from "vitest";
import { inputMeasure, placeScenarios, transportDistance } from "../../src/assess/transport-distance.ts";
import { transportCost } from "../../src/math/transport.ts";
import { outcomesOf } from "../problems/small.ts";

function distance(data, set) {
  const placed = placeScenarios(data, set);
  return transportDistance(data, set, placed, inputMeasure(data, placed));
}

const counts = (list, size) => Array.from({ length: size }, (_, k) => list.filter((at) => at === k).length);

test("the cost is that of the best assignment of unit masses", () => {
  const units = fc.array(fc.tuple(fc.nat(5), fc.nat(3)), { minLength: 1, maxLength: 11 });
  const matrix = fc.array(fc.nat(12), { minLength: 24, maxLength: 24 });
  const property = fc.property(units, matrix, (pairs, costs) => {
    const least = [0];
    for (let used = 1; used < 2 ** pairs.length; used++) {
      const taken = [...pairs.keys()].filter((k) => used & (1 << k));
      const [source] = pairs[taken.length - 1];
      least[used] = Math.min(...taken.map((k) => least[used ^ (1 << k)] + costs[source * 4 + pairs[k][1]]));
    }
    const shares = (side, size) =>
      counts(
        pairs.map((pair) => pair[side]),
        size,
      ).map((count) => count / pairs.length);
    expect(transportCost(Float64Array.from(costs), shares(0, 6), shares(1, 4))).toBeCloseTo(
      least.at(-1) / pairs.length,
      9,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("on a line it is the area between the distribution functions, whatever the weights sum to", () => {
  const points = fc.array(fc.tuple(fc.nat(40), fc.integer({ min: 1, max: 97 })), { minLength: 1, maxLength: 50 });
  const line = (list) =>
    outcomesOf(
      ["v"],
      list.map(([at]) => [at]),
      list.map(([, weight]) => weight),
    );
  const upTo = (list, x) => list.reduce((sum, [at, weight]) => sum + (at <= x ? weight : 0), 0);
  const property = fc.property(points, points, (some, set) => {
    const data = [...some, [0, 0], [1, 0], [2, 1]];
    let area = 0;
    for (let x = 0; x < 40; x++) area += Math.abs(upTo(data, x) / upTo(data, 40) - upTo(set, x) / upTo(set, 40));
    expect(distance(line(data), line(set))).toBeCloseTo(area, 9);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("variables match by name, and one with two values has a range of 1", () => {
  const data = outcomesOf(
    ["a", "b"],
    [
      [300, 7],
      [500, 7],
    ],
  );
  expect(distance(data, outcomesOf(["b", "a"], [[9, 400]]))).toBe(2.5);
  expect(placeScenarios(data, outcomesOf(["a", "c"], [[0, 0]]))).toBeNull();
});

test("the data is at no distance from itself, however large", () => {
  const data = outcomesOf(
    ["v"],
    Array.from({ length: 20_000 }, (_, n) => [n]),
  );
  expect(distance(data, data)).toBe(0);
});
