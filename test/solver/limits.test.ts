import { expect, test } from "vitest";
import { Random } from "../../src/math/random.ts";
import { loadSolver } from "../../src/solver/load.ts";
import { solveProgram } from "../../src/solver/solve.ts";
import { workDone } from "../../src/solver/work.ts";
import { eachBackend } from "./back-ends.ts";
import { sparse } from "./brute-force.ts";

/** A market split (Cornuéjols and Dawande, 1999), whose proof takes hours. The `planted` point misses no row. */
function marketSplit() {
  const random = new Random(1);
  const planted = Array.from({ length: 40 }, () => random.below(2));
  const slacks = Array.from({ length: 10 }, () => ({ cost: 1 }));
  const rows = Array.from({ length: 5 }, (_, i) => {
    const shares = planted.map(() => random.below(100));
    const target = shares.reduce((sum, share, j) => sum + share * planted[j], 0);
    const signs = slacks.map((_slack, k) => (k >> 1 === i ? 1 - 2 * (k % 2) : 0));
    return { values: [...shares, ...signs], lower: target, upper: target };
  });
  const columns = [...planted.map(() => ({ cost: 0, upper: 1, integer: true })), ...slacks];
  return { program: sparse({ offset: 3, columns, rows }), planted: Float64Array.from(planted) };
}

eachBackend(async (backend) => {
  const solver = await loadSolver(backend);
  const { program, planted } = marketSplit();
  const metered = (settings) => {
    const before = workDone();
    return { ...solveProgram(solver, program, settings), work: workDone() - before };
  };

  test("a work limit ends a MIP at the same point every time, with a true bound", () => {
    const first = metered({ workLimit: 0.2 });
    expect(first).toMatchObject({ status: "feasible", bound: expect.closeTo(3, 6) });
    expect(first.work).toBeGreaterThanOrEqual(0.2);
    expect(first.work).toBeLessThan(0.5);
    expect(metered({ workLimit: 0.2 })).toEqual(first);
  });

  test("a MIP goes past its limit for a first point, unless the limits are strict", () => {
    expect(metered({ workLimit: 0 })).toMatchObject({ status: "feasible", bound: expect.closeTo(3, 6) });
    expect(metered({ timeLimit: 0 }).status).toBe("time-limit");
    expect(metered({ timeLimit: 0, strictLimits: true }).status).toBe("out-of-time");
  });

  test("a start that gives only the first columns is completed", () => {
    expect(metered({ workLimit: 0, start: planted })).toMatchObject({ status: "optimal", objective: 3 });
  });

  test("a start that leads to no feasible point is ignored, and an LP ignores a work limit", () => {
    for (const integer of [true, false]) {
      const columns = [
        { cost: 1, upper: 5, integer },
        { cost: 2, upper: 1, integer },
      ];
      const small = sparse({ columns, rows: [{ values: [1, 1], lower: 3 }] });
      const answer = solveProgram(solver, small, { workLimit: 0, start: Float64Array.of(0) });
      expect(answer).toMatchObject({ status: "optimal", objective: 3 });
    }
  });
});
