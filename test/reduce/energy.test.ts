import fc from "fast-check";
import { expect, test } from "vitest";
import { energyKernel } from "../../src/reduce/fitting/energy.ts";
import { matchMeans } from "../../src/reduce/fitting/mean-matching.ts";
import { outcomesOf } from "./outcomes.ts";

const shares = (odds) => Float64Array.from(odds, (odd: number) => odd / odds.reduce((a, b) => a + b));

test("on a line, the form is the squared gap between the two distribution functions", () => {
  const point = fc.tuple(
    fc.integer({ min: 0, max: 9 }),
    fc.integer({ min: 1, max: 9 }),
    fc.integer({ min: 1, max: 9 }),
  );
  const cases = fc.property(fc.uniqueArray(point, { minLength: 2, selector: ([x]) => x }), (points) => {
    const [data, set] = [1, 2].map((k) => shares(points.map((p) => p[k])));
    const kernel = energyKernel(
      points.map(([x]) => Float64Array.of(x)),
      data,
    );
    const form = set.reduce((sum, w, a) => sum + w * kernel.row(a).reduce((s, g, b) => s + g * set[b], 0), 0);
    const below = (weights, x) => points.reduce((sum, [at], n) => sum + (at <= x ? weights[n] : 0), 0);
    let [gap, spread] = [0, 0];
    for (let x = 0; x < 10; x++) {
      gap += (below(set, x) - below(data, x)) ** 2;
      spread += below(data, x) * (1 - below(data, x));
    }
    expect(form).toBeCloseTo(gap / spread, 9);
  });
  fc.assert(cases, { seed: 1 });
});

test("one scenario that matches the spread is the median, and one that matches the means is the mean", () => {
  const outcomes = outcomesOf([[0], [5], [10], [11]], [20, 1, 10, 8]);
  expect(matchMeans(outcomes, 1, { aim: "spread" }).rows).toEqual([0]);
  expect(matchMeans(outcomes, 1).rows).toEqual([1]);
});
