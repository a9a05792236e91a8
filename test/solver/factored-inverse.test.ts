import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { ProgramBuilder } from "../../src/solver/builder.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { Resolver } from "../../src/solver/resolver.ts";
import { FactoredInverse } from "../../src/solver/warm/lu/factored-inverse.ts";
import { WarmLp } from "../../src/solver/warm/warm-lp.ts";

const solver = await loadSolver();

/** Columns of up to four entries in nearby rows. Some entries are 0, and some columns repeat the one before. */
function banded(random, m, reach) {
  const columns = [];
  while (columns.length < 2 * m) {
    const first = random.below(m);
    const rows = new Set(Array.from({ length: 1 + random.below(4) }, () => (first + random.below(reach)) % m));
    const fresh = [...rows].sort((a, b) => a - b).map((row) => [row, [-2, -1, -1, 0, 1, 1, 1, 2][random.below(8)]]);
    columns.push(columns.length > 0 && random.below(20) === 0 ? columns.at(-1) : fresh);
  }
  let end = 0;
  const matrix = {
    starts: Int32Array.from([0, ...columns.map(({ length }) => (end += length))]),
    rows: Int32Array.from(columns.flat(), ([row]) => row),
    values: Float64Array.from(columns.flat(), ([, value]) => value),
  };
  return { matrix, columns: [...columns, ...Array.from({ length: m }, (_, i) => [[i, -1]])] };
}

/** Enters a random column, and gives how far the two solves are from undoing the basis. */
function pivotAtRandom(random, inverse, columns) {
  const { basic, column, inverseRow } = inverse;
  const k = random.below(columns.length);
  inverse.solveColumn(k);
  const rest = new Float64Array(basic.length);
  for (const [row, value] of columns[k]) rest[row] = value;
  basic.forEach((j, r) => columns[j].forEach(([row, value]) => (rest[row] -= value * column.values[r])));
  const r = column.values.findIndex((value) => Math.abs(value) > 0.4 && Math.abs(value) < 2.5);
  if (r < 0) return Math.max(...rest.map(Math.abs));
  inverse.solveRow(r);
  const product = (j) => columns[j].reduce((sum, [row, value]) => sum + value * inverseRow.values[row], 0);
  const misses = Array.from(basic, (j, place) => product(j) - +(place === r));
  const priced = new Float64Array(columns.length);
  for (const j of inverse.row.support.subarray(0, inverse.row.count)) priced[j] += inverse.row.values[j];
  misses.push(priced.reduce((worst, value, j) => Math.max(worst, Math.abs(value - product(j))), 0));
  const size = 1 + Math.max(...inverseRow.values.map(Math.abs));
  inverse.pivot(r, k);
  return Math.max(...rest.map(Math.abs), ...misses.map(Math.abs)) / size;
}

test.each([
  [12, 12, 60],
  [150, 20, 4],
  [1100, 4, 1],
])("factors of %d rows undo their basis, from any wanted columns and after every pivot", (m, reach, seeds) => {
  for (let seed = 0; seed < seeds; seed++) {
    const random = new Random(seed);
    const { matrix, columns } = banded(random, m, reach);
    const inverse = new FactoredInverse(matrix, m);
    inverse.invert(Uint8Array.from(columns, () => +(random.below(3) === 0)));
    let [worst, factorisations] = [0, 0];
    while (factorisations < 2) {
      worst = Math.max(worst, pivotAtRandom(random, inverse, columns));
      if (!inverse.isFull) continue;
      const before = inverse.basic.toSorted();
      const wanted = new Uint8Array(columns.length);
      for (const k of before) wanted[k] = 1;
      inverse.invert(wanted);
      expect(inverse.basic.toSorted()).toEqual(before);
      factorisations++;
    }
    expect(worst).toBeLessThan(1e-7);
  }
});

/** Flows with losses in a ring of nodes, whose limits are rows. Without shedding, some demands cannot be met. */
function network(seed, nodes, outcome, capacity, sheds = true) {
  const [fixed, drawn] = [new Random(seed), new Random(1000 + outcome)];
  const builder = new ProgramBuilder();
  const balances = Array.from({ length: nodes }, () => []);
  const limited = (cost, most) => {
    const j = builder.column({ cost });
    builder.row(-Infinity, 2 * most * capacity, [[j, 2]]);
    return j;
  };
  for (let i = 0; i < nodes; i++) {
    balances[i].push([limited(fixed.below(5), 3 * fixed.below(4)), 1]);
    if (sheds) balances[i].push([builder.column({ cost: 50 }), 1]);
    for (const step of [1, nodes - 1 - fixed.below(7)]) {
      const flow = limited(fixed.below(2), fixed.below(5));
      balances[i].push([flow, -1]);
      balances[(i + step) % nodes].push([flow, [1, 0.9][fixed.below(2)]]);
    }
  }
  for (const entries of balances) {
    const demand = drawn.below(6);
    builder.row(demand, demand, entries);
  }
  return builder.build();
}

/** The bound that the rows' duals prove, by weak duality. */
function dualObjective({ columns, rows, matrix }, duals) {
  const least = (price, { lower, upper }, k) => (Math.abs(price) < 1e-9 ? 0 : price * (price > 0 ? lower : upper)[k]);
  let bound = duals.reduce((sum, dual, i) => sum + least(dual, rows, i), 0);
  columns.cost.forEach((cost, j) => {
    let reduced = cost;
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) reduced -= duals[matrix.rows[e]] * matrix.values[e];
    bound += least(reduced, columns, j);
  });
  return bound;
}

const byHighs = (program) => solver.with(program, (model) => model.run());

test.each([
  [110, 3],
  [1600, 1],
])("LPs of %d nodes agree with HiGHS on the whole LP, from their own bases and from others'", (nodes, seeds) => {
  for (let seed = 0; seed < seeds; seed++) {
    const bases = [];
    for (const capacity of [1, 1.1]) {
      const resolver = new Resolver({ open: () => expect.unreachable("the simplex method gave up") });
      for (const outcome of [0, 1]) {
        const program = network(seed, nodes, outcome, capacity);
        const { objective, duals } = resolver.solve(program, 0, bases[seed === 2 ? 1 - outcome : outcome]);
        bases[outcome] = resolver.basis();
        const expected = byHighs(program).objective;
        expect(objective).toBeCloseTo(expected, 6);
        expect(dualObjective(program, duals)).toBeCloseTo(expected, 6);
      }
    }
  }
});

test("an infeasible LP is proved so, and any bytes will do for a basis", () => {
  const random = new Random(1);
  const own = new WarmLp(network(1, 40, 0, 1, false));
  const seen = new Set();
  for (let outcome = 0; outcome < 20; outcome++) {
    const program = network(1, 40, outcome, 1 + (outcome % 4), false);
    const bytes = own.simplex.save().map(() => [0, 1, random.below(256)][random.below(3)]);
    const { status, objective = Infinity } = byHighs(program);
    expect(own.solve(program, bytes)).toBeCloseTo(objective, 6);
    seen.add(status);
  }
  expect(seen).toEqual(new Set(["infeasible", "optimal"]));
});

test("an outcome's own basis saves most of the work at a nearby decision", () => {
  const workFrom = (useOwn) => {
    const own = new WarmLp(network(1, 200, 0, 1));
    own.solve(network(1, 200, 0, 1.01));
    const basis = own.simplex.save();
    own.solve(network(1, 200, 1, 1.02));
    const before = own.simplex.work;
    own.solve(network(1, 200, 0, 1.02), useOwn ? basis : undefined);
    return own.simplex.work - before;
  };
  expect(workFrom(true)).toBeLessThan(workFrom(false) / 2);
});

test("a large LP whose pivots turn dense is given up early, and for good", () => {
  const random = new Random(1);
  const builder = new ProgramBuilder();
  const columns = Array.from({ length: 3000 }, () => builder.column({ cost: random.between(1, 2) }));
  for (let i = 0; i < 1600; i++) {
    const entries = Array.from({ length: 6 }, (_, k) => [columns[500 * k + random.below(500)], random.between(1, 2)]);
    builder.row(1, Infinity, entries);
  }
  const program = builder.build();
  const own = new WarmLp(program);
  expect(own.solve(program)).toBeUndefined();
  const { pivots, work } = own.simplex;
  expect(work).toBeLessThan(1e7);
  expect(own.solve(program)).toBeUndefined();
  expect(own.simplex.pivots).toBe(pivots);
});
