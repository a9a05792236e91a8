import fc from "fast-check";
import { expect, test } from "vitest";
import { methodNames } from "../../src/reduce/clustering/cluster.ts";
import { correctionCoefficients } from "../../src/reduce/clustering/correction.ts";
import { spaceNames } from "../../src/reduce/features.ts";
import { Random } from "../../src/math/random.ts";
import { singularVectors } from "../../src/math/singular.ts";
import { bestCost } from "./brute-force.ts";
import { clusterInMemory, rowsOf } from "./in-memory.ts";
import { outcomesOf } from "./outcomes.ts";
import { fewThenAll } from "../quick-and-slow.ts";

const sum = (values) => [...values].reduce((a, b) => a + b, 0);
const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const l1 = (a, b) => sum(a.map((value, i) => Math.abs(value - b[i])));

/** Data with copies, ties and zero probabilities, and a pool of recourse functions that may be constant. */
function draw(seed, binary) {
  const random = new Random(seed);
  const levels = times(1 + random.below(6), () => (binary ? 2 : [1, 2, 5][random.below(3)]));
  const rows = times(1 + random.below(12), () => levels.map((count) => 2.5 * random.below(count) - 1));
  const outcomes = outcomesOf(
    rows,
    rows.map((_, n) => random.below(4) + Number(n === 0)),
  );
  const scale = random.below(5);
  const pool = times(3, () => {
    const prices = levels.map(() => scale * random.between(-2, 2));
    return (row) => 1 + sum(row.map((value, v) => prices[v] * value)) ** 2;
  });
  return { rows, outcomes, pool, size: 1 + random.below(rows.length) };
}

/** The distance of docs/reference/methods.md, for any two rows of values. */
function plainDistance(space, rows, pool) {
  const range = (values) => Math.max(...values) - Math.min(...values);
  const spans = (vector) => vector(rows[0]).map((_, c) => range(rows.map((row) => vector(row)[c])));
  const units = spans((row) => row).map((span, v) => (new Set(rows.map((row) => row[v])).size === 2 ? span : 1));
  const inputs = (row) => row.map((value, v) => value / units[v]);
  const costs = (row) => pool.map((cost) => cost(row) - sum(pool.map((other) => other(row))) / pool.length);
  const factor = space === "corrected" && sum(spans(costs)) > 1e-9 ? sum(spans(inputs)) / sum(spans(costs)) : 0;
  return (a, b) => l1(inputs(a), inputs(b)) + factor * l1(costs(a), costs(b));
}

async function expectSoundSets(method, numRuns) {
  const space = fc.constantFrom("input", "corrected", ...spaceNames);
  const property = fc.asyncProperty(fc.nat(), space, fc.boolean(), async (seed, chosen, observed) => {
    const { rows, outcomes, pool, size } = draw(seed, method === "binary-centroid");
    const run = () => clusterInMemory(outcomes, pool, chosen, { method, size, observed });
    const result = await run();
    expect(await run()).toEqual(result);
    const { set, scenarioOf, metrics } = result;
    const scenarios = rowsOf(set);
    expect(scenarios.length).toBeLessThanOrEqual(size);
    expect(new Set(set.ids).size).toBe(metrics.size);
    expect(sum(set.probabilities)).toBeCloseTo(1, 10);
    if (size === rows.length) {
      expect(set).toMatchObject(outcomes);
      return;
    }

    expect(new Set(scenarios.map(String)).size).toBe(scenarios.length);
    scenarios.forEach((scenario, s) => {
      const equal = [...rows.keys()].filter((n) => String(rows[n]) === String(scenario));
      expect(set.source.rows[s]).toBe(equal.find((n) => outcomes.probabilities[n] > 0) ?? equal[0] ?? -1);
      if (method !== "binary-centroid" && (method !== "k-means" || observed)) expect(set.source.rows[s]).not.toBe(-1);
      expect(set.probabilities[s]).toBeGreaterThan(0);
      const share = sum(outcomes.probabilities.filter((_, n) => scenarioOf[n] === s));
      if (method !== "mean-matching") expect(set.probabilities[s]).toBeCloseTo(share, 12);
    });
    if (chosen !== "input" && chosen !== "corrected") return;
    const distance = plainDistance(chosen, rows, pool);
    const cost = sum(rows.map((row, n) => outcomes.probabilities[n] * distance(row, scenarios[scenarioOf[n]])));
    expect(metrics.cost).toBeCloseTo(cost, 8);
    const best = bestCost((a, b) => distance(rows[a], rows[b]), outcomes.probabilities, size);
    expect(metrics.bound ?? 0).toBeLessThanOrEqual(best + 1e-8);
    if (method === "binary-centroid") expect(cost).toBeLessThanOrEqual(best + 1e-8);
  });
  await fc.assert(property, { seed: 1, numRuns });
}

for (const method of methodNames) {
  fewThenAll(`${method} gives a sound, repeatable set in every space`, [16, 80], (runs) =>
    expectSoundSets(method, runs),
  );
}

const corners = outcomesOf([
  [5, 0, 0],
  [0, 5, 0],
  [0, 0, 5],
]);
const hedges = [(row) => 1 + row[0] + row[1], (row) => 2 + row[2], (row) => 3 + row[0]];

test.each(["k-means", "binary-centroid"])("%s makes up the majority where nobody observed it", async (method) => {
  const { set, metrics } = await clusterInMemory(corners, hedges, "input", { method, size: 1, correct: true });
  expect(set).toMatchObject({ ids: ["made-up-1"], values: new Float64Array(3), source: { rows: Int32Array.of(-1) } });
  expect(metrics).toMatchObject({ cost: expect.closeTo(1), bound: null, weight: expect.closeTo((6 + 20 / 3) / 6) });
});

test("binary-centroid with costs keeps to its budget, and with enough no single change gains", async () => {
  const property = fc.asyncProperty(fc.nat(), fc.integer({ min: 3, max: 20 }), async (seed, budget) => {
    const { rows, outcomes, pool } = draw(seed, true);
    const settings = { method: "binary-centroid", size: 2 };
    expect((await clusterInMemory(outcomes, pool, "corrected", { ...settings, budget })).solved).toBeLessThanOrEqual(
      budget,
    );
    const { set, metrics } = await clusterInMemory(outcomes, pool, "corrected", settings);
    const [distance, centres] = [plainDistance("corrected", rows, pool), rowsOf(set)];
    centres.forEach((centre, s) => {
      centre.forEach((value, v) => {
        const other = rows.find((row) => row[v] !== value)?.[v] ?? value;
        const moved = centres.with(s, centre.with(v, other));
        const nearest = rows.map((row) => Math.min(...moved.map((scenario) => distance(row, scenario))));
        expect(sum(nearest.map((d, n) => d * outcomes.probabilities[n]))).toBeGreaterThan(metrics.cost - 1e-8);
      });
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

test("k-means gives each group's weighted mean, or the member nearest to it", async () => {
  const outcomes = outcomesOf([[0], [1], [4], [100], [104]], [1, 1, 2, 3, 1]);
  const values = async (observed) =>
    rowsOf((await clusterInMemory(outcomes, [], "input", { method: "k-means", size: 2, observed })).set).flat();
  expect((await values(false)).toSorted((a, b) => a - b)).toEqual([2.25, 101]);
  expect(await values(true)).toEqual([1, 100]);
});

test.each([
  [[0, 1, 2], "input", { method: "binary-centroid" }, '"v0" takes more than two values'],
  [[0, 1, Infinity], "input", {}, '"v0" is infinite in outcome "o2"'],
  [[0, 1, Infinity], "output", { method: "k-means" }, "k-means cannot take its mean"],
  [[0, 0, Infinity], "input", { method: "mean-matching" }, "no mean to match"],
])("values %j in the %s space with %j are refused", async (values, space, settings, reason) => {
  const outcomes = outcomesOf(values.map((value) => [value]));
  const pool = [([value]) => Math.min(value, 9)];
  await expect(clusterInMemory(outcomes, pool, space, { size: 1, ...settings })).rejects.toThrow(reason);
});

test("a correction needs a pool", async () => {
  await expect(clusterInMemory(corners, [], "input", { size: 1, correct: true })).rejects.toThrow("`gather`");
});

test.each([
  ["positive", [2, 4], [6, 12], 2],
  ["negative", [-2, -4], [-6, -12], 2],
  ["all zero", [0, 0], [0, 0], 1],
  ["zero in the scenario", [1e-13, 0], [6, 12], null],
  ["of both signs in the scenario", [5, -4], [6, 12], null],
  ["of the other sign in the group", [1, 1], [-6, -12], null],
])("the coefficient for costs that are %s", (_, scenario, other, expected) => {
  const pool = scenario.map((cost, i) => Float64Array.of(cost, other[i]));
  const own = scenario.map((cost) => Float64Array.of(cost));
  expect(correctionCoefficients(pool, own, Float64Array.of(0.5, 0.5), Int32Array.of(0, 0))).toEqual([expected]);
});

test("singular vectors rebuild the weighted covariance, with one for each hidden factor", () => {
  const property = fc.property(fc.nat(), fc.integer({ min: 0, max: 4 }), (seed, rank) => {
    const random = new Random(seed);
    const factors = times(rank, () => times(12, () => random.normal()));
    const columns = times(6, () => {
      const mix = factors.map(() => random.normal());
      return Float64Array.from(times(12, (n) => 7.1 + sum(factors.map((factor, f) => mix[f] * factor[n]))));
    });
    const weights = times(12, () => random.between(1, 3));
    const p = Float64Array.from(weights, (weight: number) => weight / sum(weights));
    const vectors = singularVectors(columns, p);
    expect(vectors).toHaveLength(rank);
    expect(sum(vectors.map(({ explained }) => explained))).toBeCloseTo(Math.sign(rank), 9);
    const mean = (values) => sum(values.map((value, n) => value * p[n]));
    columns.forEach((a, i) =>
      columns.forEach((b, j) => {
        const rebuilt = sum(vectors.map(({ value, direction }) => value ** 2 * direction[i] * direction[j]));
        expect(rebuilt).toBeCloseTo(mean(a.map((value, n) => value * b[n])) - mean(a) * mean(b), 8);
      }),
    );
    vectors.slice(1).forEach(({ direction, value }, v) => {
      expect(value).toBeLessThanOrEqual(vectors[v].value);
      expect(sum(direction.map((entry, i) => entry * vectors[v].direction[i]))).toBeCloseTo(0, 9);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
