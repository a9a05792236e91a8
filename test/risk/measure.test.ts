import { expect, test } from "vitest";
import { pairedDifference, termsOf } from "../../src/assess/validation/compare.ts";
import { gapInterval } from "../../src/assess/validation/replications.ts";
import { Random } from "../../src/math/random.ts";
import { sampleMean, spread } from "../../src/math/statistics.ts";
import { measured, probabilitiesFor, riskWeights, tailOf, thinTail } from "../../src/model/risk.ts";
import { meanCvar, sum } from "./independent.ts";

const numbers = (...values) => Float64Array.from(values);
const even = (count) => new Float64Array(count).fill(1 / count);

function drawn(seed) {
  const random = new Random(seed);
  const count = 1 + random.below(12);
  const values = Float64Array.from({ length: count }, () => random.below(9) - 3);
  const weights = values.map((_, n) => (n > 0 && random.below(5) === 0 ? 0 : 1 + random.below(4)));
  const risk = { level: [0, 0.5, 0.75, 0.9, random.next()][seed % 5], weight: [0.3, 1, 0.5][seed % 3] };
  return { random, values, risk, weights: weights.map((weight) => weight / sum(weights)) };
}

test("the measure is Rockafellar and Uryasev's minimum, with ties, unequal weights and either sense", () => {
  for (let seed = 0; seed < 500; seed++) {
    const { values, weights, risk } = drawn(seed);
    const heavier = weights.map((weight) => (1 + (seed % 2)) * weight);
    for (const sign of [1, -1]) {
      expect(measured(risk, values, heavier, sign)).toBeCloseTo(meanCvar(risk, values, heavier, sign), 9);
    }
  }
});

test("an outcome that straddles the quantile counts in part", () => {
  const [values, weights] = [numbers(10, 50, 100), numbers(0.7, 0.25, 0.05)];
  expect(measured({ level: 0.9, weight: 1 }, values, weights)).toBeCloseTo(75, 10);
  expect(tailOf(0.9, values, weights).threshold).toBe(50);
  expect(measured({ level: 0.2, weight: 1 }, values, weights, -1)).toBeCloseTo(15, 10);
});

test("the value-at-risk is the lower quantile where the tail ends exactly at an outcome", () => {
  for (const [count, level, quantile] of [
    [10, 0.9, 9],
    [20, 0.95, 19],
    [100, 0.7, 70],
    [1000, 0.99, 990],
    [5, 0, 1],
  ]) {
    const values = Float64Array.from({ length: count }, (_, n) => n + 1);
    expect(tailOf(level, values, even(count)).threshold).toBe(quantile);
    expect(tailOf(level, values, even(count), -1).threshold).toBe(count + 1 - quantile);
  }
});

test("an infinite bound gives an infinite bound, and never NaN", () => {
  const bounds = numbers(-Infinity, 2, 4);
  expect(measured({ level: 0.5, weight: 0.5 }, bounds, even(3))).toBe(-Infinity);
  expect(measured({ level: 0.1, weight: 1 }, bounds, even(3))).toBe(-Infinity);
  expect(measured({ level: 0.8, weight: 1 }, bounds, even(3))).toBeCloseTo(4, 10);
});

test("probabilities can be found under which a set's scenarios count as much as is wanted", () => {
  for (let seed = 0; seed < 200; seed++) {
    const { random, values, weights, risk } = drawn(seed);
    const probabilities = probabilitiesFor(risk, values, weights);
    expect(sum(probabilities)).toBeCloseTo(1, 12);
    expect([...riskWeights(risk, values, probabilities)]).toEqual(Array.from(weights, (w) => expect.closeTo(w, 9)));
    const other = values.map(() => random.below(9));
    expect(meanCvar(risk, other, probabilities)).toBeGreaterThan(sum(other.map((v, n) => v * weights[n])) - 1e-9);
  }
});

const risk = { level: 0.9, weight: 0.5 };
const costsOf = (recourse) => {
  const objective = meanCvar(risk, recourse, even(recourse.length));
  return { sense: "minimise", firstStage: 0, recourse, bounds: recourse, objective, bound: objective, risk };
};

test("the standard error is the spread of the measure over fresh samples, and not that of the mean", () => {
  const random = new Random(1);
  const samples = Array.from({ length: 400 }, () => even(300).map(() => -Math.log(1 - random.next())));
  const actual = spread(samples.map((sample) => measured(risk, sample, even(300)))).deviation;
  const stated = (terms) => spread(samples.map((sample) => sampleMean(terms(sample)).standardError)).mean;
  expect(stated((recourse) => termsOf({ risk, recourse, sense: "minimise" }, even(300))) / actual).toBeCloseTo(1, 0.7);
  expect(stated((sample) => sample) / actual).toBeLessThan(0.5);
});

test("a paired difference is that of the measures, though the two tails hold other outcomes", () => {
  const [a, b] = [numbers(1, 2, 3, 4, 5, 6, 7, 8, 9, 30), numbers(12, 9, 9, 9, 9, 9, 9, 9, 9, 9)].map(costsOf);
  expect(pairedDifference(a, b, even(10), 0.95).mean).toBeCloseTo(18.75 - 10.65, 9);
});

test("replications do not let a sample's missing tail hide the gap", () => {
  const costs = costsOf(numbers(0, 0, 0, 0, 0, 0, 0, 0, 0, 100));
  // Every sample of one outcome, for a problem whose optimum is 0 in each. Their own measures average only 10.
  const samples = [...costs.recourse.keys()].map((row) => ({ rows: Int32Array.of(row), weights: even(1), bound: 0 }));
  expect(gapInterval(costs, samples, 0.95, even(10)).estimate).toBeCloseTo(55, 9);
});

test("a tail of fewer than five outcomes gets a warning", () => {
  const at95 = { level: 0.95, weight: 0.5 };
  expect(thinTail(at95, even(60), "outcomes")[0]).toContain("only 3 of the 60 outcomes");
  expect(thinTail(at95, even(100), "outcomes")).toEqual([]);
  expect(thinTail({ ...at95, weight: 0 }, even(10), "outcomes")).toEqual([]);
  const lumpy = even(200).map((_, n) => (n === 0 ? 0.1 : 0.9 / 199));
  expect(thinTail(at95, lumpy, "outcomes", { values: lumpy, sign: 1 })[0]).toContain("only 0.5 of");
});
