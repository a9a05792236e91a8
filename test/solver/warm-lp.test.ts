import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { Resolver } from "../../src/solver/resolver.ts";
import { SMALL_ROWS, WarmLp } from "../../src/solver/warm/warm-lp.ts";
import { bruteForce, sparse } from "./brute-force.ts";
import { eachOf } from "../quick-and-slow.ts";

const solver = await loadSolver();
const forSeeds = (numRuns, check) => fc.assert(fc.property(fc.nat(), check), { seed: 1, numRuns });

/** Programs of one pattern, in which a few numbers change each time. Small whole numbers make them degenerate. */
function* series(seed, { decades = 0, width = 12, boxed = false, whole = false }) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(high - low + 1);
  const scales = (length) => Array.from({ length }, () => 10 ** between(-decades, decades));
  const [columnScales, rowScales] = [scales(between(1, width)), scales(between(0, 8))];
  const bounds = (scale, kind) => {
    const [low, high] = [between(-4, 0) * scale, between(0, 6) * scale];
    const [lower, upper] = [
      [low, high],
      [low, high],
      [low, Infinity],
      [-Infinity, high],
      [high, high],
      [-Infinity, Infinity],
    ][kind];
    return { lower, upper };
  };
  const entry = (i, j) => (between(-3, 3) || 1) * rowScales[i] * columnScales[j];
  const columnBounds = (j) => bounds(1 / columnScales[j], boxed ? 0 : random.below(6));
  const columns = columnScales.map((scale, j) => ({
    cost: between(-3, 3) * scale,
    ...columnBounds(j),
    integer: whole && j > 0,
  }));
  const rows = rowScales.map((scale, i) => ({
    values: columns.map((_, j) => (random.below(2) ? entry(i, j) : 0)),
    ...bounds(scale, random.below(6)),
  }));
  for (let step = 0; step < 12; step++) {
    yield { offset: between(-5, 5), columns, rows };
    for (let changes = between(0, 3); changes > 0; changes--) {
      const [i, j, part] = [random.below(rows.length), random.below(columns.length), random.below(whole ? 4 : 6)];
      if (part === 0) columns[j].cost = between(-3, 3) * columnScales[j];
      else if (part === 1 || rows.length === 0) Object.assign(columns[j], columnBounds(j));
      else if (part === 2) Object.assign(rows[i], bounds(rowScales[i], random.below(6)));
      else if (part === 3) rows[i].values[j] &&= entry(i, j);
      else {
        const nudge = between(-2, 2) * 1e-4 * rowScales[i];
        rows[i].lower += nudge;
        rows[i].upper += nudge;
      }
    }
  }
}

/** The bound that the rows' duals prove, by weak duality. */
function dualObjective({ offset, columns, rows }, duals) {
  const least = (price, { lower, upper }) => {
    const bound = price > 0 ? lower : upper;
    return Math.abs(price) < 1e-7 && !Number.isFinite(bound) ? 0 : price * bound;
  };
  const reduced = (column, j) => rows.reduce((rest, row, i) => rest - duals[i] * row.values[j], column.cost);
  const terms = [...rows.map((row, i) => least(duals[i], row)), ...columns.map((c, j) => least(reduced(c, j), c))];
  return terms.reduce((sum, term) => sum + term, offset);
}

eachOf({ quick: [3], slow: [0] })(
  "warm LPs scaled over ±%d decades agree with fresh HiGHS models, and their duals prove it",
  (decades) => {
    const seen = { optimal: 0, infeasible: 0, unbounded: 0, unaided: 0 };
    forSeeds(100, (seed) => {
      const resolver = new Resolver(solver);
      // Scaling changes no optimum, so the reference is spared it.
      const plain = series(seed, {});
      let own;
      for (const dense of series(seed, { decades })) {
        const expected = solver.with(sparse(plain.next().value), (model) => model.run());
        const result = resolver.solve(sparse(dense), 0);
        expect(result.status).toBe(expected.status);
        seen[result.status]++;
        own ??= new WarmLp(sparse(dense));
        if (own.solve(sparse(dense)) !== undefined) seen.unaided++;
        expect(result.duals ?? []).toHaveLength(result.status === "optimal" ? dense.rows.length : 0);
        if (result.status !== "optimal") continue;
        expect(result.objective).toBeCloseTo(expected.objective, 6);
        expect(dualObjective(dense, result.duals)).toBeCloseTo(expected.objective, 6);
      }
      resolver.close();
    });
    expect(Math.min(seen.optimal, seen.infeasible, seen.unbounded)).toBeGreaterThan(50);
    expect(seen.unaided).toBeGreaterThan(0.95 * (seen.optimal + seen.infeasible));
  },
);

/** Customers who may stay away, at sites that may be closed. A site can overflow at a price, which at times is worth it. */
function* deliveries(seed) {
  const random = new Random(seed);
  const [customers, sites] = [6, 4];
  const sizes = Array.from({ length: customers * sites }, () => 1 + random.below(9));
  const upper = [1, Infinity][random.below(2)];
  const columns = [
    ...sizes.map(() => ({ cost: random.below(20) - 15, lower: 0, upper })),
    ...Array.from({ length: sites }, () => ({ cost: 1 + random.below(60), lower: 0, upper: Infinity })),
  ];
  const sign = [1, -1][random.below(2)];
  for (let step = 0; step < 10; step++) {
    const served = Array.from({ length: customers }, (_, i) => {
      const present = random.below(2);
      return {
        values: columns.map((_, j) => +(j < sizes.length && Math.floor(j / sites) === i)),
        lower: present,
        upper: present,
      };
    });
    const loads = Array.from({ length: sites }, (_, site) => {
      const capacity = [0, 0, 1e-4, 12, 12][random.below(5)];
      const values = columns.map((_, j) => (j % sites === site ? sign * (sizes[j] ?? -1) : 0));
      return sign > 0 ? { values, lower: -Infinity, upper: capacity } : { values, lower: -capacity, upper: Infinity };
    });
    yield { offset: 0, columns, rows: [...served, ...loads] };
  }
}

test("rows that force their columns get duals that prove the optimum, without HiGHS's help", () => {
  forSeeds(40, (seed) => {
    let own;
    for (const dense of deliveries(seed)) {
      const { objective } = solver.with(sparse(dense), (model) => model.run());
      own ??= new WarmLp(sparse(dense));
      expect(own.solve(sparse(dense))).toBeCloseTo(objective, 6);
      expect(dualObjective(dense, own.duals())).toBeCloseTo(objective, 6);
    }
  });
});

test("a closed site's dual is what its first unit of capacity would earn, not the price of overflow", () => {
  const columns = [{ cost: -6, upper: 1 }, { cost: -2, upper: 1 }, { cost: -90, upper: 1 }, { cost: 1000 }];
  const rows = [
    { values: [2, 0, 3, -1], upper: 0 },
    { values: [1, 1, 0, 0], lower: 1, upper: 1 },
    { values: [0, 0, 1, 0], lower: 0, upper: 0 },
  ];
  const own = new WarmLp(sparse({ columns, rows }));
  expect(own.solve(sparse({ columns, rows }))).toBe(-2);
  expect(own.duals()[0]).toBeGreaterThanOrEqual(-3);
});

test("a series of mixed-integer programs agrees with enumeration", () => {
  forSeeds(40, (seed) => {
    const resolver = new Resolver(solver);
    for (const dense of series(seed, { width: 4, boxed: true, whole: true })) {
      expect(resolver.solve(sparse(dense), 0).objective ?? Infinity).toBeCloseTo(bruteForce(dense) ?? Infinity, 6);
    }
    resolver.close();
  });
});

test("a large program whose rows are all bounds gets its duals", () => {
  const rows = Array.from({ length: SMALL_ROWS + 1 }, (_, i) => ({ values: [2], lower: i === 7 ? 10 : 1 }));
  const resolver = new Resolver(solver);
  const { objective, duals } = resolver.solve(sparse({ columns: [{ cost: 3 }], rows }), 0);
  expect(objective).toBe(15);
  expect(Array.from(duals, (dual) => dual + 0)).toEqual(rows.map((_, i) => (i === 7 ? 1.5 : 0)));
  resolver.close();
});

test("a column with a tiny entry and no bound can still meet a row", () => {
  const rows = [
    { values: [1e-4, 0], upper: 0 },
    { values: [1e3, 1e-4], lower: 100 },
  ];
  const program = sparse({ columns: [{ cost: 0, lower: -Infinity }, { cost: 1 }], rows });
  expect(new WarmLp(program).solve(program)).not.toBe(Infinity);
});

test("a bound that HiGHS takes for infinite gives no optimum", () => {
  const resolver = new Resolver(solver);
  const program = sparse({ columns: [{ cost: -1, upper: 1e30 }], rows: [{ values: [1], lower: 0 }] });
  expect(resolver.solve(program, 0).status).toBe("unbounded");
  resolver.close();
});
