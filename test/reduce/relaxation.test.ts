import { expect, test } from "vitest";
import { measureAll } from "../../src/math/triangle/measure.ts";
import { Effort } from "../../src/reduce/k-median/effort.ts";
import { Incumbent } from "../../src/reduce/k-median/incumbent.ts";
import { prove } from "../../src/reduce/k-median/prove.ts";
import { Savings } from "../../src/reduce/k-median/savings.ts";
import { SwapSearch } from "../../src/reduce/k-median/swap.ts";
import { denseTable, saving, triangleTable } from "../../src/reduce/k-median/table.ts";
import { Random } from "../../src/math/random.ts";
import { bestCost } from "./brute-force.ts";
import { eachOf } from "../quick-and-slow.ts";

/** Swaps find the optimum of a small problem at once, which would hide a false bound. This learns from leaves alone. */
class SlowIncumbent extends Incumbent {
  override try(medians, candidates?) {
    if (!candidates) super.try(medians);
  }
}

function slowProof(problem, effort = new Effort()) {
  const start = new SwapSearch(problem, [...Array(problem.size).keys()], effort);
  const incumbent = new SlowIncumbent(problem, start, 0, effort);
  const bounds: number[] = [];
  const proof = { problem, incumbent, effort, savings: new Savings(problem, effort) };
  const open = prove(proof, start.nearest, (bound) => bounds.push(incumbent.boundWith(bound)));
  return { open, cost: incumbent.cost, highest: Math.max(...bounds, incumbent.boundWith(open)) };
}

function randomProblem(seed, distance, weight) {
  const random = new Random(seed);
  const table = denseTable(14, () => distance(random));
  const problem = { table, weights: new Float64Array(14).map(() => weight(random)), size: 2 + (seed % 4) };
  return { problem, optimum: bestCost(table.between, problem.weights, problem.size) };
}

test.each([
  ["fractions", (random) => random.next(), (random) => random.below(4)],
  ["whole numbers", (random) => random.below(20), (random) => 2 + random.below(2)],
  ["multiples of one probability", (random) => random.below(20), (random) => (1 + random.below(3)) / 29],
  ["whole distances with any weights", (random) => random.below(5), (random) => random.next()],
])("without swaps, branching finds the optimum and no bound passes it, on %s", (_, distance, weight) => {
  for (let seed = 0; seed < 40; seed++) {
    const { problem, optimum } = randomProblem(seed, distance, weight);
    const { open, cost, highest } = slowProof(problem);
    expect(open).toBe(Infinity);
    expect(cost).toBeCloseTo(optimum, 9);
    expect(highest).toBeLessThanOrEqual(optimum * (1 + 1e-10));
  }
});

test("a proof that runs out of work leaves a true bound", () => {
  class Scarce extends Effort {
    override allow(reads) {
      return super.allow(reads / 1e5);
    }
  }
  let unfinished = 0;
  for (let seed = 0; seed < 40; seed++) {
    const { problem, optimum } = randomProblem(
      seed,
      (random) => random.next(),
      () => 1,
    );
    const { open, cost, highest } = slowProof(problem, new Scarce());
    expect(highest).toBeLessThanOrEqual(optimum * (1 + 1e-10));
    if (open < Infinity && cost > optimum) unfinished++;
  }
  expect(unfinished).toBeGreaterThan(5);
});

test("sorted lists give the same savings as the table, for less work", () => {
  const random = new Random(1);
  const table = denseTable(30, () => random.next());
  const weights = new Float64Array(30).map(() => random.next());
  const effort = new Effort();
  const savings = new Savings({ table, weights, size: 3 }, effort);
  for (let pass = 0; pass < 100; pass++) {
    const radii = weights.map(() => random.next() / 4);
    effort.reads = 0;
    const found = savings.at(radii, [...weights.keys()]);
    expect(found[pass % 30]).toBeCloseTo(saving(weights, radii, table.to(pass % 30)), 12);
  }
  expect(effort.reads).toBeLessThan(300);
});

eachOf({ quick: [300], slow: [5100] })(
  "a table of %i outcomes, copied or too large to copy, gives the distances of the triangle",
  (count) => {
    const measure = (a, b) => Math.abs(a * a - b * b);
    const rows = Int32Array.from({ length: count }, (_, row) => row).filter((row) => row % 100 !== 7);
    const reals = Float64Array.from({ length: count }, (_, row) => row * row);
    const table = triangleTable(measureAll({ count, bits: new Int32Array(), reals }, "l1"), rows);
    for (const median of [0, 5, 64, count / 2, rows.length - 1]) {
      expect([...table.to(median)]).toEqual(Array.from(rows, (row) => measure(row, rows[median])));
      expect(table.between(99, median)).toBe(measure(rows[99], rows[median]));
    }
  },
);
