import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { branchAndBound } from "../../src/solver/warm/branch.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { impliedIntegers, objectiveStep, reduce } from "../../src/solver/reduce.ts";
import { Resolver } from "../../src/solver/resolver.ts";
import { TabuSearch } from "../../src/solver/warm/tabu.ts";
import { workDone } from "../../src/solver/work.ts";
import { bruteForce, sparse } from "./brute-force.ts";

const solver = await loadSolver();
const forSeeds = (numRuns, check) => fc.assert(fc.property(fc.nat(), check), { seed: 1, numRuns });
const search = (program, settings) =>
  branchAndBound(program, new Uint8Array(program.columns.cost.length + program.rows.lower.length), settings);

function smallProgram(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(high - low + 1);
  const [unit, costUnit] = [[1, 0.5][random.below(2)], [1, 0.1, Math.PI][random.below(3)]];
  const slacks = random.below(3);
  const columns = Array.from({ length: 6 }, (_, j) => ({
    cost: between(-9, 9) * costUnit,
    lower: between(-1, 0) * unit,
    upper: between(1, 2) * unit,
    integer: j >= slacks,
  }));
  const rows = Array.from({ length: 3 }, (_, i) => {
    const [side, rhs] = [random.below(4), between(-2, 8) * unit];
    const values = columns.map((_, j) => (j < slacks ? (i === 0 ? 1 - 2 * j : 0) : between(-3, 6)));
    return { values, lower: side < 2 ? -Infinity : rhs - (side - 2) * 3, upper: rhs };
  });
  return { offset: between(-9, 9) / 4, columns, rows };
}

/** Jobs earn their size on a machine, and each unit above a machine's capacity costs dearly. */
function packing(seed, jobs, machines) {
  const random = new Random(seed);
  const sizes = Array.from({ length: jobs * machines }, () => random.below(25));
  const columns = [
    ...sizes.map((size) => ({ cost: -size, upper: 1, integer: true })),
    ...Array.from({ length: machines }, () => ({ cost: 100 })),
  ];
  const assigned = Array.from({ length: jobs }, (_, job) => ({
    values: columns.map((_, j) => +(Math.floor(j / machines) === job)),
    lower: 1,
    upper: 1,
  }));
  const capacities = Array.from({ length: machines }, (_, machine) => ({
    values: columns.map((_, j) => (j % machines === machine ? (sizes[j] ?? -1) : 0)),
    upper: Math.round(((5 + random.below(10)) * jobs) / machines),
  }));
  return { columns, rows: [...assigned, ...capacities] };
}

test("branch and bound on the reduced program finds the optimum that enumeration finds", () => {
  const seen = { solved: 0, infeasible: 0, unfinished: 0 };
  forSeeds(1000, (seed) => {
    const dense = smallProgram(seed);
    const { best, bound } = search(reduce(sparse(dense)).program, { gap: 0, workLimit: 1e6 });
    seen[bound === undefined ? "unfinished" : best ? "solved" : "infeasible"]++;
    if (bound === undefined) return;
    expect(best?.objective ?? Infinity).toBeCloseTo(bruteForce(dense) ?? Infinity, 6);
    expect(bound).toBe(best?.objective ?? Infinity);
  });
  expect(seen.unfinished).toBeLessThan(10);
  expect(Math.min(seen.solved, seen.infeasible)).toBeGreaterThan(50);
});

test.each([0.05, 0.5, 3])("with a gap of %d, the objective and the bound enclose the optimum", (gap) => {
  forSeeds(150, (seed) => {
    const dense = smallProgram(seed);
    const resolver = new Resolver(solver);
    const [result, optimum] = [resolver.solve(sparse(dense), gap), bruteForce(dense)];
    if (optimum !== undefined) expect(objectiveOf(dense, result.values)).toBeCloseTo(result.objective, 6);
    resolver.close();
    expect(result.status).toBe(optimum === undefined ? "infeasible" : "optimal");
    if (optimum === undefined) return;
    expect(result.bound).toBeLessThan(optimum + 1e-6);
    expect(result.objective).toBeGreaterThan(optimum - 1e-6);
    expect(result.objective - result.bound).toBeLessThan(gap * Math.abs(result.objective) + 1e-5);
  });
});

test("packings with unbounded slack columns come to what HiGHS's own MIP solver finds", { tags: "slow" }, () => {
  forSeeds(8, (seed) => {
    const program = sparse(packing(seed, 14, 3));
    const resolver = new Resolver(solver);
    expect(resolver.solve(program, 0).objective).toBeCloseTo(solver.with(program, (model) => model.run()).objective, 3);
    resolver.close();
  });
});

test("a series of tight packings, whose gaps are guessed from each other, agrees with dynamic programming", () => {
  const resolver = new Resolver(solver);
  for (let seed = 0; seed < 150; seed++) {
    const { columns, rows } = packing(seed, 12, 2);
    // The pattern of the matrix must stay the same, and sizes of 0 would leave holes in it.
    const sizes = columns.slice(0, 24).map(({ cost }) => 1 - cost);
    sizes.forEach((size, j) => (columns[j].cost = -(rows[12 + (j % 2)].values[j] = size)));
    const capacities = rows.slice(12).map((row) => (row.upper += 30));
    let loads = new Set([0]);
    for (let job = 0; job < 12; job++) {
      loads = new Set([...loads].flatMap((pair) => [pair + sizes[2 * job], pair + 1000 * sizes[2 * job + 1]]));
    }
    const cost = (load, machine) => 100 * Math.max(0, load - capacities[machine]) - load;
    const optimum = Math.min(...Array.from(loads, (pair) => cost(pair % 1000, 0) + cost(Math.floor(pair / 1000), 1)));
    const { objective, bound } = resolver.solve(sparse({ columns, rows }), 0);
    expect([objective, bound]).toEqual([expect.closeTo(optimum, 6), expect.closeTo(optimum, 6)]);
  }
  resolver.close();
});

/** Checks a point against the program's own numbers, and gives its objective. */
function objectiveOf({ offset = 0, columns, rows }, point) {
  const dot = (values) => values.reduce((sum, value, j) => sum + value * point[j], 0);
  const within = (value, { lower, upper = Infinity }, least) => value > (lower ?? least) - 1e-6 && value < upper + 1e-6;
  expect(
    columns.every((c, j) => within(point[j], c, 0) && (!c.integer || Number.isInteger(+point[j].toFixed(6)))),
  ).toBe(true);
  expect(rows.every((row) => within(dot(row.values), row, -Infinity))).toBe(true);
  return offset + dot(columns.map(({ cost }) => cost));
}

function sideBySide(blocks) {
  const rows = blocks.flatMap((block) =>
    block.rows.map((row) => ({
      ...row,
      values: blocks.flatMap((other) => (other === block ? row.values : other.columns.map(() => 0))),
    })),
  );
  return { offset: 7, columns: blocks.flatMap(({ columns }) => columns), rows };
}

test(
  "independent blocks, too many for one search, come to the sum of their optima without HiGHS",
  { tags: "slow" },
  () => {
    forSeeds(4, (seed) => {
      const blocks = Array.from({ length: 15 }, (_, k) => packing(seed + k, 6, 2));
      const whole = sideBySide(blocks);
      const resolver = new Resolver(undefined);
      const { objective, bound, values } = resolver.solve(sparse(whole), 0);
      const sum = blocks.reduce(
        (total, block) => total + solver.with(sparse(block), (model) => model.run()).objective,
        7,
      );
      expect([objective, bound, objectiveOf(whole, values)]).toEqual(Array(3).fill(expect.closeTo(sum, 3)));
    });
  },
);

test("under a work limit, a series of packings gets feasible points and true bounds, whatever was done before", () => {
  const packings = Array.from({ length: 12 }, (_, seed) => {
    const dense = packing(seed, 16, 3);
    // The pattern of the matrix must stay the same, and sizes of 0 would leave holes in it.
    for (let j = 0; j < 48; j++) dense.columns[j].cost = -(dense.rows[16 + (j % 3)].values[j] += 1) - (j % 7) / 8;
    return dense;
  });
  const series = (workLimit) => {
    const [resolver, before] = [new Resolver(solver), workDone()];
    const answers = packings.map((dense) => structuredClone(resolver.solve(sparse(dense), 0, undefined, workLimit)));
    resolver.close();
    return { answers, work: workDone() - before };
  };
  const [exact, limited] = [series(undefined), series(2e-4)];
  for (const [k, { objective, bound, values }] of limited.answers.entries()) {
    expect(objectiveOf(packings[k], values)).toBeCloseTo(objective, 6);
    expect(bound).toBeLessThan(exact.answers[k].objective + 1e-6);
    expect(bound).toBeGreaterThan(-Infinity);
    if (limited.answers[k].status === "optimal") expect(objective).toBeCloseTo(exact.answers[k].objective, 6);
  }
  expect(limited.answers.map(({ status }) => status)).toContain("feasible");
  expect(limited.work).toBeLessThan(exact.work);
  expect(series(2e-4)).toEqual(limited);
  expect(series(exact.work)).toEqual(exact);
});

test("tabu search finds an assignment from a fractional point, by a swap that neither move alone allows", () => {
  // Two jobs of size 1, and two machines with room for one each. Each job is cheaper on the other's machine.
  const columns = [5, 1, 1, 5].map((cost) => ({ cost, upper: 1, integer: true }));
  const rows = [
    { values: [1, 1, 0, 0], lower: 1, upper: 1 },
    { values: [0, 0, 1, 1], lower: 1, upper: 1 },
    { values: [1, 0, 1, 0], upper: 1 },
    { values: [0, 1, 0, 1], upper: 1 },
  ];
  const firstOffer = (start, steps) => {
    let found;
    new TabuSearch(sparse({ columns, rows }), new Random(1)).improve(Float64Array.from(start), steps, (point) => {
      found = [...point];
      return true;
    });
    return found;
  };
  expect(firstOffer([1, 0, 0, 1], 1)).toEqual([0, 1, 1, 0]);
  expect(objectiveOf({ columns, rows }, firstOffer([0.5, 0.5, 0.5, 0.5], 1e4))).toBeLessThanOrEqual(10);
});

test("a search that runs out of work claims no bound", () => {
  const { program } = reduce(sparse(packing(1, 14, 3)));
  expect(search(program, { gap: 0, workLimit: 1000 }).bound).toBeUndefined();
});

test("what an unfinished search narrows the program to still holds the optimum", () => {
  let fixed = 0;
  forSeeds(300, (seed) => {
    const dense = smallProgram(seed);
    const { narrowed } = search(reduce(sparse(dense)).program, { gap: 0, workLimit: 500 });
    if (narrowed === undefined) return;
    const { lower, upper } = narrowed.columns;
    if (lower.some((bound, j) => bound === upper[j])) fixed++;
    const { best } = search(reduce(narrowed).program, { gap: 0, workLimit: 1e6 });
    expect(best?.objective ?? Infinity).toBeCloseTo(bruteForce(dense) ?? Infinity, 6);
  });
  expect(fixed).toBeGreaterThan(5);
});

test("tabu search fills a knapsack exactly", () => {
  const sizes = [31, 47, 53, 68, 74, 89, 97, 112];
  const columns = sizes.map((size) => ({ cost: -size, upper: 1, integer: true }));
  const program = sparse({ columns, rows: [{ values: sizes, upper: 31 + 53 + 89 + 97 }] });
  const loads = [];
  new TabuSearch(program, new Random(1)).improve(new Float64Array(8), 1e5, (point) => {
    loads.push(point.reduce((sum, taken, j) => sum + taken * sizes[j], 0));
    return false;
  });
  expect(loads).toEqual(loads.toSorted((a, b) => a - b));
  expect(loads.at(-1)).toBe(270);
});

test("a slack is an implied integer only in a row of whole numbers", () => {
  const columns = [{ cost: 0.6, integer: true }, { cost: 1.5 }];
  const withRow = (values, upper) => sparse({ columns, rows: [{ values, upper }] });
  const slack = (program) => impliedIntegers(program)[1];
  expect([withRow([3, -1], 7), withRow([3, -1], 7.5), withRow([2.5, -1], 7), withRow([3, -2], 7)].map(slack)).toEqual([
    1, 0, 0, 0,
  ]);
  expect(objectiveStep(withRow([3, -1], 7))).toBe(0);
  expect(objectiveStep(reduce(withRow([3, -1], 7)).program)).toBe(0.3);
});
