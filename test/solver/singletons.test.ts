import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { Resolver } from "../../src/solver/resolver.ts";
import { Singletons } from "../../src/solver/singletons.ts";
import { sparse } from "./brute-force.ts";
import { exactMinimum } from "./exact.ts";

const solver = await loadSolver();

/** LPs of one pattern, most of whose rows have one entry or none. Their bounds tie and cross, and entries turn 0. */
function* series(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(high - low + 1);
  const bounds = () => ({
    lower: random.below(3) ? between(-8, 1) : -Infinity,
    upper: random.below(3) ? between(1, 8) - +(random.below(8) === 0) : Infinity,
  });
  const valid = ({ lower, upper }) => ({ lower: Math.min(lower, upper), upper });
  const width = between(2, 4);
  const dense = (has) => Array.from({ length: width }, (_, j) => +has(j));
  const alone = Array.from({ length: between(2, 5) }, () => random.below(width + 1));
  const pattern = [...alone.map((only) => dense((j) => j === only)), dense(() => true), dense((j) => j < 2)];
  const { matrix } = sparse({ columns: pattern[0].map(() => ({})), rows: pattern.map((values) => ({ values })) });
  for (let step = 0; step < 6; step++) {
    const columns = pattern[0].map(() => ({ cost: between(-3, 3), ...valid(bounds()) }));
    const rows = pattern.map((has) => ({ values: has.map((one) => one && between(-3, 3)), ...valid(bounds()) }));
    const values = Float64Array.from(
      columns.flatMap((_, j) => rows.flatMap((row, i) => (pattern[i][j] ? [row.values[j]] : []))),
    );
    yield { columns, rows, program: { ...sparse({ columns, rows }), matrix: { ...matrix, values } } };
  }
}

/** The bound that the rows' duals prove, by weak duality. */
function dualObjective({ columns, rows }, duals) {
  const least = (price, { lower, upper }) => (Math.abs(price) < 1e-9 ? 0 : price * (price > 0 ? lower : upper));
  const reduced = (column, j) => rows.reduce((rest, row, i) => rest - duals[i] * row.values[j], column.cost);
  const terms = [...rows.map((row, i) => least(duals[i], row)), ...columns.map((c, j) => least(reduced(c, j), c))];
  return terms.reduce((sum, term) => sum + term, 0);
}

test("rows that became bounds leave the exact optimum, and get duals that prove it", () => {
  const seen = { optimal: 0, infeasible: 0, unbounded: 0, crossed: 0 };
  for (let seed = 0; seed < 120; seed++) {
    const [ofWhole, ofReduced] = [new Resolver(solver), new Resolver(solver)];
    let singletons;
    for (const lp of series(seed)) {
      const exact = exactMinimum(lp);
      const status = Number.isFinite(exact) ? "optimal" : exact > 0 ? "infeasible" : "unbounded";
      const answer = ofWhole.solve(lp.program, 0);
      expect(answer.status).toBe(status);
      seen[status]++;
      singletons ??= new Singletons(lp.program);
      const reduced = singletons.reduce(lp.program);
      if (!reduced) seen.crossed++;
      if (status !== "optimal") continue;
      expect(answer.objective).toBeCloseTo(exact, 8);
      expect(dualObjective(lp, answer.duals)).toBeCloseTo(exact, 8);
      // The resolver would hide a wrong reduction by solving the whole program.
      expect(reduced.rows.lower).toHaveLength(2);
      const { objective, duals } = ofReduced.solve(reduced, 0);
      expect(objective).toBeCloseTo(exact, 8);
      expect(dualObjective(lp, singletons.duals(lp.program, duals))).toBeCloseTo(exact, 8);
    }
    ofWhole.close();
    ofReduced.close();
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(3);
});
