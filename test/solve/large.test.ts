import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { Resolver } from "../../src/solver/resolver.ts";
import { solveProgram } from "../../src/solver/solve.ts";
import { workDone } from "../../src/solver/work.ts";
import { linearProblem, memoryTask, outcomesOf } from "../problems/small.ts";
import { solved } from "./generate.ts";

/** A store that links so many steps in a ring. Each step has a supply at its own price, and a level. */
function store(steps, capacity) {
  const random = new Random(1);
  const each = (make) => Array.from({ length: steps }, (_, t) => make(t));
  const demand = Float64Array.from(each(() => random.between(1, 2)));
  return {
    sense: "minimise",
    offset: 0,
    columns: {
      cost: Float64Array.from([...each((t) => 2 + Math.sin((6 * t) / steps) + random.between(0, 1)), ...each(() => 0)]),
      lower: new Float64Array(2 * steps),
      upper: Float64Array.from([...each(() => 3), ...each(() => capacity)]),
      integer: new Uint8Array(2 * steps),
    },
    rows: { lower: demand, upper: demand },
    matrix: {
      starts: Int32Array.from([...each((t) => t), ...each((t) => steps + 2 * t), 3 * steps]),
      rows: Int32Array.from([...each((t) => t), ...each((t) => (t ? [t - 1, t] : [0, steps - 1])).flat()]),
      values: Float64Array.from([...each(() => 1), ...each((t) => (t ? [-1, 1] : [1, -1])).flat()]),
    },
  };
}

test("a large LP that the solver takes over starts from the solver's saved basis", async () => {
  const solver = await loadSolver();
  const solve = (capacity, start) => {
    const [resolver, before] = [new Resolver(solver), workDone()];
    const { objective } = resolver.solve(store(4000, capacity), 0, start);
    const basis = resolver.basis();
    resolver.close();
    return { objective, basis, work: workDone() - before };
  };
  const cold = solve(1000);
  expect(cold.basis).toHaveLength(3 * 4000 + 1);
  const warm = solve(1001, cold.basis);
  expect(warm.objective).toBeCloseTo(solveProgram(solver, store(4000, 1001)).objective, 5);
  expect(warm.work).toBeLessThan(cold.work / 5);
});

test("only the latest bases are in the store, and none after the solve", async () => {
  const random = new Random(1);
  const [steps, entry] = [300, () => (random.below(60) ? 0 : random.between(1, 2))];
  const supplies = Array.from({ length: steps }, (_, t) => ({ name: `y${t}`, cost: random.between(1, 2) }));
  const columns = [{ name: "x", first: true, cost: 30 }, ...supplies].map((c) => ({ ...c, lower: 0, upper: 100 }));
  const rows = supplies.map((_, t) => {
    const values = [1, ...supplies.map((_supply, s) => (s === t ? 1 : entry()))];
    return { name: `r${t}`, values, lower: random.between(1, 9), upper: Infinity };
  });
  const problem = linearProblem({ sense: "minimise", offset: 0, columns, rows });
  const task = memoryTask();
  const { run } = task;
  const kept = () => [...task.stored.values()].filter((value) => value.bases).length;
  const counts = [];
  task.run = (job, input) => {
    if (job.name === "solve/step") counts.push(kept());
    return run(job, input);
  };
  const found = await solved(
    { problem, outcomes: outcomesOf(["rhs:r0"], [[1], [20]]) },
    { method: "l-shaped" },
    { task },
  );
  expect([found.verdict, found.rounds > 3]).toEqual(["optimal", true]);
  expect([new Set(counts), kept()]).toEqual([new Set([2]), 0]);
});
