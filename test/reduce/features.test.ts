import fc from "fast-check";
import { expect, test } from "vitest";
import { embed, spaceNames } from "../../src/reduce/features.ts";
import { Random } from "../../src/math/random.ts";
import { measureAll } from "../../src/math/triangle/measure.ts";
import { outcomesOf } from "./outcomes.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const range = (values) => Math.max(...values) - Math.min(...values);
const times = (length, make) => Array.from({ length }, (_, i) => make(i));

function distances(rows, pool, { norm = "l1", ...settings }) {
  const costs = pool.map((recourse) => Float64Array.from(recourse));
  const { vectors } = embed(outcomesOf(rows), costs, { balance: 1, scaleInputs: false, ...settings });
  return [...measureAll(vectors, norm)];
}

/** The formulas of docs/reference/methods.md, with no packing. */
function plainDistances(rows, pool, { space, balance, scaleInputs, norm }) {
  const inputs = times(["output", "response", "basis"].includes(space) ? 0 : rows[0].length, (v) => {
    const column = rows.map((row) => row[v]);
    const scaled = new Set(column).size === 2 || (scaleInputs && range(column) > 0);
    return column.map((value) => (scaled ? value / range(column) : value));
  });
  const mean = (n) =>
    ["corrected", "response", "basis"].includes(space) ? sum(pool.map((costs) => costs[n])) / pool.length : 0;
  const costs = ["input", "count"].includes(space)
    ? []
    : pool.map((recourse) => recourse.map((cost, n) => cost - mean(n)));
  const [inputRange, costRange] = [sum(inputs.map(range)), sum(costs.map(range))];
  const c = inputRange > 0 && costRange > 0 ? (balance * inputRange) / costRange : 1;
  const parts = space === "count" ? [rows.map((_, n) => sum(inputs.map((column) => column[n])))] : inputs;
  const columns = [...parts, ...costs.map((column) => column.map((cost) => c * cost))];
  const p = norm === "l1" ? 1 : 2;
  const apart = (a, b) => sum(columns.map((column) => Math.abs(column[a] - column[b]) ** p)) ** (1 / p);
  return times(rows.length, (a) => times(a, (b) => apart(a, b))).flat();
}

test("distances match plain loops in every space and norm", () => {
  const settings = fc.record({
    space: fc.constantFrom(...spaceNames),
    norm: fc.constantFrom("l1", "l2"),
    balance: fc.constantFrom(1, 0.25, 3),
    scaleInputs: fc.boolean(),
  });
  const property = fc.property(settings, fc.nat(), (chosen, seed) => {
    // With every vector kept, `basis` is a rotation, which only L2 is blind to.
    fc.pre(chosen.space !== "basis" || chosen.norm === "l2");
    const random = new Random(seed);
    const levels = times(1 + random.below(150), () => [1, 2, 2, 2, 9][random.below(5)]);
    const rows = times(1 + random.below(8), () => levels.map((count) => 2.5 * random.below(count) - 4));
    const pool = times(1 + random.below(4), () => rows.map(() => random.between(-50, 50)));
    const expected = plainDistances(rows, pool, chosen).map((distance) => expect.closeTo(distance, 8));
    expect(distances(rows, pool, chosen)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("constant inputs leave the costs as they are", () => {
  expect(distances([[7], [7], [7]], [[0, 2, 5]], { space: "feature" })).toEqual([2, 5, 3]);
});

test("costs that differ by a constant, but for rounding, leave the inputs alone", () => {
  const pool = [0.1, 0.7, 1e3 / 3].map((shift) => [0.3, 11.1, 205.9].map((cost) => cost + shift));
  expect(distances([[0], [2], [5]], pool, { space: "corrected" })).toEqual([2, 5, 3]);
});

test("many outcomes are held in single precision, never rounded up", { tags: "slow" }, () => {
  const reals = Float64Array.from({ length: 8001 }, (_, row) => row / 4 + (row % 2) / 3);
  const measure = (a, b) => Math.abs(reals[a] - reals[b]);
  const triangle = measureAll({ count: 8001, bits: new Int32Array(), reals }, "l1");
  expect(triangle).toBeInstanceOf(Float32Array);
  const ratios = Array.from(triangle.subarray(-8000), (stored, b) => stored / measure(8000, b));
  expect(Math.max(...ratios)).toBe(1);
  expect(Math.min(...ratios)).toBeGreaterThan(1 - 2e-7);
});

test("too many outcomes, and an infinite distance, are refused", () => {
  const many = { count: 1e6, bits: new Int32Array(), reals: new Float64Array() };
  expect(() => measureAll(many, "l1")).toThrow(/limit is 25000.*`sample`/);
  expect(() => distances([[0], [1e200], [5]], [], { space: "input", norm: "l2" })).toThrow("outcomes 1 and 2");
});
