import fc from "fast-check";
import { expect, test } from "vitest";
import { openProblem } from "../../src/problems/open.ts";
import { Random } from "../../src/math/random.ts";
import { bruteForce, combinations, steps } from "../solver/brute-force.ts";
import { linearProblem, outcomesOf } from "./small.ts";

/** The stages' columns and rows are interleaved, and any kind of entry may be random. */
function generate(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(high - low + 1);
  const unit = random.below(2) ? 1 : 0.5;
  const columns = [false, true, false, false, true].map((first, j) => ({
    name: `x:${j}`,
    first,
    cost: between(-5, 5) * unit,
    lower: between(-1, 0),
    upper: between(1, 2),
    integer: j === 0 || random.below(3) > 0,
  }));
  const rows = [false, true, false].map((first, i) => {
    const [side, rhs] = [random.below(3), between(0, 4) * unit];
    const values = columns.map((column) => (first && !column.first ? 0 : between(-3, 3) * random.below(2)));
    return { name: `r:${i}`, first, values, lower: side === 0 ? -Infinity : -rhs, upper: side === 1 ? Infinity : rhs };
  });
  const dense = { sense: random.below(2) ? "minimise" : "maximise", offset: between(-3, 3), columns, rows };

  const entries = [
    ["offset", -3, 3, (model, value) => (model.offset = value)],
    ...columns.flatMap(({ name, first }, j) =>
      [
        ["cost", -5, 5],
        ["lower", -2, 0],
        ["upper", 0, 2],
      ]
        .slice(0, first ? 1 : 3)
        .map(([part, low, high]) => [`${part}:${name}`, low, high, (model, value) => (model.columns[j][part] = value)]),
    ),
    ...[0, 2].flatMap((i) => [
      [
        `rhs:r:${i}`,
        -3,
        3,
        ({ rows: { [i]: row } }, value) => {
          const shift = value - (Number.isFinite(row.lower) ? row.lower : row.upper);
          Object.assign(row, { lower: row.lower + shift, upper: row.upper + shift });
        },
      ],
      ...columns.map(({ name }, j) => [`coef:r:${i}:${name}`, -3, 3, (m, value) => (m.rows[i].values[j] = value)]),
    ]),
  ].filter(() => random.below(3) === 0);
  const table = Array.from({ length: between(1, 3) }, () => entries.map(([, low, high]) => between(low, high) * unit));
  const weights = table.map(() => between(1, 6) / 8);

  const firstCost = (x) => dense.offset + columns[1].cost * x[0] + columns[4].cost * x[1];
  const recourse = (x, outcome) => {
    const model = structuredClone(dense);
    entries.forEach(([, , , set], k) => set(model, outcome[k]));
    [1, 4].forEach((j, k) => Object.assign(model.columns[j], { lower: x[k], upper: x[k] }));
    const total = bruteForce(model);
    return total === undefined ? undefined : total - firstCost(x);
  };
  const objective = (x) => table.reduce((sum, row, s) => sum + weights[s] * (recourse(x, row) ?? NaN), firstCost(x));
  const firstColumns = [columns[1], columns[4]];
  const grid = [...combinations(firstColumns.map((c) => steps(c.lower, c.upper, c.integer ? 1 : 0.5)))];
  const allowed = (x) => {
    const activity = rows[1].values[1] * x[0] + rows[1].values[4] * x[1];
    return activity >= rows[1].lower && activity <= rows[1].upper;
  };
  const variables = entries.map(([name]) => name);
  return {
    problem: openProblem(linearProblem(dense)),
    outcomes: outcomesOf(variables, table, weights),
    wholeGrid: firstColumns.every((column) => column.integer),
    table,
    grid,
    allowed,
    firstCost,
    recourse,
    objective,
  };
}

const forSeeds = (numRuns, check) => fc.assert(fc.asyncProperty(fc.nat(), check), { seed: 1, numRuns });

test("first-stage checks, costs and warm recourse agree with enumeration", async () => {
  const seen = { optimal: 0, infeasible: 0 };
  await forSeeds(200, async (seed) => {
    const { problem, outcomes, table, grid, allowed, firstCost, recourse } = generate(seed);
    for (const x of grid.filter((_, k) => k % 3 === 0)) {
      const values = Float64Array.from(x);
      expect(problem.check(values) === undefined).toBe(allowed(x));
      if (!allowed(x)) continue;
      expect(problem.firstStageCost(values)).toBeCloseTo(firstCost(x), 9);
      const session = await problem.recourse(values, outcomes.variables, 0);
      for (const outcome of table) {
        const [found, expected] = [(await session.solve([Float64Array.from(outcome)]))[0], recourse(x, outcome)];
        const close = expect.closeTo(expected ?? 0, 5);
        expect(found).toEqual(
          expected === undefined ? { status: "infeasible" } : { status: "optimal", value: close, bound: close },
        );
        seen[found.status]++;
      }
      session.close();
    }
  });
  expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(50);
});

test("the extensive form finds the decision that enumeration finds", async () => {
  const seen = { optimal: 0, infeasible: 0 };
  await forSeeds(200, async (seed) => {
    const { problem, outcomes, grid, wholeGrid, allowed, objective } = generate(seed);
    const sign = problem.sense === "minimise" ? 1 : -1;
    const candidates = grid.filter(allowed).map((x) => sign * objective(x));
    const best = Math.min(...candidates.filter(Number.isFinite));
    const found = await problem.solve(outcomes, { method: "extensive", gap: 0 });
    seen[found.status]++;
    if (found.status === "infeasible") {
      expect(best).toBe(Infinity);
      return;
    }

    expect(problem.check(found.values)).toBeUndefined();
    expect(found.objective).toBeCloseTo(objective([...found.values]), 5);
    expect(found.bound).toBeCloseTo(found.objective, 4);
    if (wholeGrid) expect(sign * found.objective).toBeCloseTo(best, 5);
    else expect(sign * found.objective).toBeLessThan(best + 1e-5);
  });
  expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(5);
});
