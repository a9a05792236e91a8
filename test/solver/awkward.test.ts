import { expect, test } from "vitest";
import { openProblem } from "../../src/problems/open.ts";
import { solved } from "../solve/generate.ts";
import { linearProblem, outcomesOf } from "../problems/small.ts";
import { bigM, inOddUnits, plain, withNoise } from "./awkward.ts";
import { exactTwoStage } from "./exact.ts";
import { eachOf } from "../quick-and-slow.ts";

const SEEDS = Number(process.env.FEWCAST_SEEDS ?? 8);

function instanceOf({ dense, demands }, sign) {
  const columns = dense.columns.map((column) => ({ ...column, cost: sign * column.cost }));
  return {
    problem: linearProblem({ sense: sign > 0 ? "minimise" : "maximise", columns, rows: dense.rows }),
    outcomes: outcomesOf(
      [`rhs:${dense.rows.at(-1).name}`],
      demands.map((demand) => [demand]),
    ),
  };
}

async function evaluated({ problem: data, outcomes }, values) {
  const problem = openProblem(data);
  if (problem.check(values)) return problem.check(values).reason;
  const session = await problem.recourse(values, outcomes.variables, 0);
  const results = await session.solve(Array.from(outcomes.values, (demand) => Float64Array.of(demand)));
  session.close();
  const fault = results.find(({ status }) => status !== "optimal");
  return fault?.status ?? results.reduce((sum, { value }) => sum + value / 2, problem.firstStageCost(values));
}

/** What each method, and the evaluation of its decision, gets wrong. */
async function faultsOf(given, optimum, seed) {
  const sign = seed % 2 ? -1 : 1;
  const instance = instanceOf(given, sign);
  const { columns } = given.dense;
  const provable =
    !columns.some((c) => c.integer && !c.first) || columns.every((c) => !c.first || (c.integer && c.upper === 1));
  const near = 1e-6 * Math.max(5, Math.abs(optimum));
  const faults = [];
  for (const method of ["extensive", "l-shaped"]) {
    const { verdict, objective, bound, decision } = await solved(instance, { method });
    const fault = (what) => faults.push(`seed ${seed}, ${method}: ${what}, and the optimum is ${sign * optimum}`);
    const excused = method === "l-shaped" && !provable;
    if (excused && /found no decision/.test(verdict)) continue;
    if (!Number.isFinite(optimum)) {
      if (verdict !== (optimum > 0 ? "infeasible" : "unbounded")) fault(verdict);
    } else if (verdict !== "optimal" && !(excused && verdict === "feasible")) fault(verdict);
    else {
      if (verdict === "optimal" && Math.abs(sign * objective - optimum) > near) fault(`objective ${objective}`);
      if (sign * bound > optimum + near) fault(`bound ${bound}`);
      const cost = await evaluated(instance, decision.values);
      if (!(Math.abs(cost - objective) <= 1e-6 * Math.max(5, Math.abs(objective)))) fault(`evaluated as ${cost}`);
    }
  }
  return faults;
}

/** `stated` turns a problem into another with the same optimum. */
async function expectExact(make, stated = (_, problem) => problem, offset = 0, also = []) {
  const faults = [];
  let finite = 0;
  for (const seed of [...Array.from({ length: SEEDS }, (_, k) => offset + k), ...also]) {
    const problem = make(seed);
    const optimum = exactTwoStage(problem.dense, problem.demands);
    finite += Number.isFinite(optimum);
    faults.push(...(await faultsOf(stated(seed, problem), optimum, seed)));
  }
  expect(faults).toEqual([]);
  expect(finite).toBeGreaterThan(SEEDS / 4);
}

/** Seeds on which HiGHS's first bound is wrong. */
const HARD = { 6: [6149], 9: [9317] };

eachOf({ quick: [6, 9], slow: [3, 5, 7, 8, 10] })(
  "every method is exact with a big M of 1e%d in either stage",
  (power) =>
    expectExact((seed) => bigM(seed, 10 ** power, { second: seed % 3 === 0 }), undefined, 1000 * power, HARD[power]),
);

eachOf({ quick: [1], slow: [0] })("infinite bounds, with %d integers in each stage", (whole) =>
  expectExact((seed) => plain(seed, { whole })),
);

eachOf({
  quick: [[1e12, 0]],
  slow: [
    [1e9, 0],
    [1e12, 1],
  ],
})("bounds of %d, with %d integers in each stage", (huge, whole) =>
  expectExact((seed) => plain(seed, { huge, whole }), undefined, 0, [227, 273, 325, 378, 397]),
);

eachOf({
  quick: [[6, 1]],
  slow: [
    [3, 0],
    [3, 1],
    [6, 0],
    [9, 0],
  ],
})("units up to 1e±%d leave the optimum as it is, with %d integers in each stage", (span, whole) =>
  expectExact(
    (seed) => plain(seed, { whole }),
    (seed, problem) => inOddUnits(seed, problem, span),
  ),
);

test("a big M in odd units", () =>
  expectExact(
    (seed) => bigM(seed, 1e8, { second: seed % 3 === 0 }),
    (seed, problem) => inOddUnits(seed, problem, 3),
  ));

test("entries that are only rounding errors change nothing that they do not change in exact arithmetic", async () => {
  const faults = [];
  for (let seed = 0; seed < SEEDS; seed++) {
    const clean = bigM(seed, 1e4, { second: seed % 3 === 0 });
    const noisy = withNoise(seed, clean);
    const [optimum, other] = [clean, noisy].map(({ dense, demands }) => exactTwoStage(dense, demands));
    if (Math.abs(optimum - other) < 1e-6) faults.push(...(await faultsOf(noisy, optimum, seed)));
  }
  expect(faults).toEqual([]);
});
