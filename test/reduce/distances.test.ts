import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { measureOf, rowStart } from "../../src/math/vectors.ts";
import { embed } from "../../src/reduce/features.ts";
import { Random } from "../../src/math/random.ts";
import { cutBlocks } from "../../src/math/triangle/blocks.ts";
import { kernels } from "../../src/math/triangle/kernels.ts";
import { measureAll, measureBlock, pairsIn } from "../../src/math/triangle/measure.ts";
import { project } from "../rig.ts";
import { outcomesOf } from "./outcomes.ts";
import { fewThenAll } from "../quick-and-slow.ts";

const vectorsOf = (rows) => embed(outcomesOf(rows), [], { space: "input", balance: 1, scaleInputs: false }).vectors;
const eachPair = (count, measure) =>
  Array.from({ length: count }, (_, a) => Array.from({ length: a }, (__, b) => measure(a, b))).flat();

function plain(one, other, norm) {
  const sum = one.reduce((total, value, v) => total + Math.abs(value - other[v]) ** (norm === "l2" ? 2 : 1), 0);
  return norm === "l2" ? Math.sqrt(sum) : sum;
}

/** Binary and real columns in any order. With only two rows every column is binary, so it holds 0 or 1. */
function mixedRows(count, binary, real, seed) {
  const random = new Random(seed);
  const density = random.next();
  const columns = Array.from({ length: binary + real }, (_, v) => ({ real: v < real, place: random.next() }));
  columns.sort((a, b) => a.place - b.place);
  return Array.from({ length: count }, () =>
    columns.map((column) => (column.real && count > 2 ? 50 * random.normal() : Number(random.next() < density))),
  );
}

const cases = fc.record({
  count: fc.oneof(fc.integer({ min: 1, max: 35 }), fc.integer({ min: 127, max: 146 })),
  binary: fc.oneof(fc.constantFrom(0, 1, 31, 32, 33, 63, 64, 65, 96, 129), fc.nat(200)),
  real: fc.oneof(fc.nat(3), fc.nat(80)),
  norm: fc.constantFrom("l1", "l2"),
  seed: fc.nat(),
});

test("the kernels compile", () => {
  expect(kernels()).toBeDefined();
});

fewThenAll("the matrix is that of a plain loop, and has the very bits of single distances", [16, 80], (numRuns) => {
  const property = fc.property(cases, ({ count, binary, real, norm, seed }) => {
    const rows = mixedRows(count, binary + Number(binary + real === 0), real, seed);
    const vectors = vectorsOf(rows);
    const found = measureAll(vectors, norm);
    const expected = eachPair(count, (a, b) => plain(rows[a], rows[b], norm));
    expect(found).toHaveLength(expected.length);
    expect(expected.findIndex((value, at) => !(Math.abs(found[at] - value) <= 1e-12 * value))).toBe(-1);
    expect(eachPair(count, measureOf(vectors, norm)).findIndex((value, at) => found[at] !== value)).toBe(-1);
  });
  fc.assert(property, { seed: 1, numRuns });
});

test("a processor without SIMD gives the same bits, and the same refusal", async () => {
  const validate = vi.spyOn(WebAssembly, "validate").mockReturnValue(false);
  onTestFinished(() => validate.mockRestore());
  vi.resetModules();
  const slow = await import("../../src/math/triangle/measure.ts");
  const vectors = vectorsOf(mixedRows(50, 70, 5, 5));
  const block = { first: 7, end: 45 };
  for (const norm of ["l1", "l2"]) {
    expect(slow.measureBlock(vectors, norm, block)).toEqual(measureBlock(vectors, norm, block));
  }
  const many = { count: 8001, bits: new Int32Array(), reals: new Float64Array(8001).map((_, row) => row / 3) };
  const last = { first: 8000, end: 8001 };
  expect(slow.measureBlock(many, "l1", last)).toEqual(measureBlock(many, "l1", last));
  expect(() => slow.measureAll(vectorsOf([[0], [1e200], [5]]), "l2")).toThrow("outcomes 1 and 2");
  expect(validate).toHaveBeenCalled();
});

test("no outcomes have no distances, and equal ones are 0 apart", () => {
  const blank = { bits: new Int32Array(), reals: new Float64Array() };
  expect(measureAll({ count: 0, ...blank }, "l1")).toHaveLength(0);
  expect([...measureAll({ count: 3, ...blank }, "l2")]).toEqual([0, 0, 0]);
});

test("a block is its part of the matrix, wherever it is cut", () => {
  const property = fc.property(cases, fc.nat(), fc.nat(), ({ count, binary, real, norm, seed }, one, other) => {
    const vectors = vectorsOf(mixedRows(count, binary + 1, real, seed));
    const [first, end] = [one % (count + 1), other % (count + 1)].sort((a, b) => a - b);
    const part = measureAll(vectors, norm).slice(rowStart(first), rowStart(end));
    expect(measureBlock(vectors, norm, { first, end }).join()).toBe(part.join());
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

test("rows wider than the cache are measured one at a time", () => {
  const rows = mixedRows(18, 70, 9000, 3);
  const expected = eachPair(18, (a, b) => expect.closeTo(plain(rows[a], rows[b], "l2"), 8));
  expect([...measureAll(vectorsOf(rows), "l2")]).toEqual(expected);
});

test("blocks cover every row once, and only wide and large work is cut", () => {
  const property = fc.property(fc.integer({ min: 1, max: 25_000 }), fc.nat(1e6), (count, width) => {
    const blocks = cutBlocks({ count, width });
    expect([...blocks.map(({ first }) => first), count]).toEqual([0, ...blocks.map(({ end }) => end)]);
    expect(blocks.every(({ first, end }) => first < end)).toBe(true);
  });
  fc.assert(property, { seed: 3 });
  expect(cutBlocks({ count: 20_000, width: 78 })).toHaveLength(1);
  expect(cutBlocks({ count: 300, width: 2170 })).toHaveLength(1);
  const sizes = cutBlocks({ count: 20_000, width: 2170 }).map(pairsIn);
  expect(sizes).toHaveLength(64);
  expect(Math.max(...sizes) / Math.min(...sizes)).toBeLessThan(1.25);
});

test("a matrix that is shared among workers has the same bytes on one and on two", { tags: "slow" }, async () => {
  const [count, width] = [3000, 540];
  expect(cutBlocks({ count, width }).length).toBeGreaterThan(1);
  const random = new Random(4);
  const rows = Array.from({ length: count }, () => Array.from({ length: width }, () => random.below(10)));
  const { run, artifact } = project({
    "days.csv": [rows[0].map((_, v) => `v${v}`), ...rows].map((row) => row.join()).join("\n"),
    "pipeline.yaml": `
stages:
  days: { uses: outcomes, with: { path: days.csv } }
  vectors: { uses: features, needs: [days], with: { space: input } }
  apart: { uses: distances, needs: [vectors], with: { norm: l2 } }`,
  });
  const [two] = (await run("--workers", "2")).of("apart");
  const [one] = (await run("--workers", "1", "--store", "other")).of("apart");
  expect(one).toMatchObject({ status: "ran", outputs: two.outputs, metrics: { outcomes: count } });
  const { triangle } = artifact(two, "distances");
  expect(triangle).toHaveLength(rowStart(count));
  for (let a = 1; a < count; a++) {
    for (const b of [0, random.below(a), a - 1]) expect(triangle[rowStart(a) + b]).toBe(plain(rows[a], rows[b], "l2"));
  }
});
