import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { sampleRows } from "../../src/reduce/sample.ts";
import { sampleMean } from "../../src/math/statistics.ts";
import { studentQuantile } from "../../src/math/student.ts";
import { ordering, pairedDifference } from "../../src/assess/validation/compare.ts";
import { gapInterval } from "../../src/assess/validation/replications.ts";

test.each([
  [0.975, 1, 12.7062],
  [0.975, 2, 4.3027],
  [0.95, 9, 1.8331],
  [0.995, 30, 2.75],
  [0.975, 1000, 1.9623],
])("Student's quantile %f at %i degrees is the tables' %f", (probability, degrees, quantile) => {
  expect(studentQuantile(probability, degrees)).toBeCloseTo(quantile, 3);
});

test("the standard error is s / √n for equal weights, and ignores outcomes without weight", () => {
  const expected = { mean: 3, standardError: expect.closeTo(Math.sqrt(7 / 3), 12), degrees: 2 };
  expect(sampleMean(Float64Array.of(1, 2, 6))).toEqual(expected);
  expect(sampleMean(Float64Array.of(1, 2, 6, 99), Float64Array.of(5, 5, 5, 0))).toEqual(expected);
  expect(sampleMean(Float64Array.of(1)).standardError).toBeNull();
});

test("ordering skips pairs that the data ties, and counts those that the set ties as misses", () => {
  const exact = (...objectives) => objectives.map((objective) => ({ objective, bound: objective }));
  const onData = [...exact(1, 5), { objective: 5.5, bound: 4.5 }];
  expect(ordering(exact(0, 9, 2), onData)).toEqual({ pairs: 2, agreement: 1, overconfidence: 0 });
  expect(ordering(exact(2, 9, 2), onData)).toEqual({ pairs: 2, agreement: 0.5, overconfidence: 3.5 });
});

test("paired differences give the interval of Student's sleep data", () => {
  const costs = (sense, recourse, gap = 0) => {
    const objective = recourse.reduce((a, b) => a + b) / 10;
    return { sense, firstStage: 0, recourse: Float64Array.from(recourse), objective, bound: objective - gap };
  };
  const first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
  const second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
  const compare = (sense, confidence, gap) =>
    pairedDifference(costs(sense, second, gap), costs(sense, first), new Float64Array(10).fill(0.1), confidence);
  expect(compare("minimise", 0.95)).toEqual({
    mean: expect.closeTo(1.58, 9),
    margin: expect.closeTo(0.8799, 4),
    verdict: "worse",
  });
  expect(compare("maximise", 0.95).verdict).toBe("better");
  expect(compare("minimise", 0.999).verdict).toBe("unclear");
  expect(compare("minimise", 0.95, 2).verdict).toBe("tie");
});

test.each([
  ["minimise", 1],
  ["maximise", -1],
])("the gap interval at 0.95 covers the true gap in nine trials of ten: %s", (sense, sign) => {
  // A newsvendor with unequal probabilities, solved by trying every order.
  const random = new Random(1);
  const demands = Array.from({ length: 60 }, () => random.below(20));
  const weights = demands.map(() => 0.2 + random.next());
  const probabilities = Float64Array.from(weights, (weight) => weight / weights.reduce((a, b) => a + b));
  const recourse = (order) => demands.map((demand) => 3 * Math.max(0, demand - order));
  const table = Array.from({ length: 20 }, (_, order) => recourse(order));
  const cost = (order, rows, shares) => rows.reduce((sum, row, s) => sum + shares[s] * table[order][row], order);
  const optimum = (rows, shares) => Math.min(...table.map((_, order) => cost(order, rows, shares)));
  const all = [...demands.keys()];

  let [covered, excess] = [0, 0];
  const trials = 300;
  for (let trial = 0; trial < trials; trial++) {
    const order = trial % 20;
    const replications = Array.from({ length: 15 }, (_, k) => {
      const { rows, weights: shares } = sampleRows(probabilities, 50, trial, k + 1);
      return { rows, weights: shares, bound: sign * optimum(rows, shares) };
    });
    const signed = table[order].map((value) => sign * value);
    const { atMost } = gapInterval(
      { sense, firstStage: sign * order, recourse: signed, bounds: signed },
      replications,
      0.95,
      probabilities,
    );
    const gap = cost(order, all, probabilities) - optimum(all, probabilities);
    if (gap <= atMost) covered++;
    excess += (atMost - gap) / trials;
  }
  expect(covered / trials).toBeGreaterThanOrEqual(0.9);
  expect(excess).toBeLessThan(0.05 * optimum(all, probabilities));
});
