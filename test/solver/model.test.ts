import { expect, onTestFinished, test } from "vitest";
import { UserError, WorkerCrash } from "../../src/task/errors.ts";
import { provesInfeasible } from "../../src/solver/checked/check.ts";
import { Random } from "../../src/math/random.ts";
import { guarded, loadRuntime } from "../../src/solver/wasm/runtime.ts";
import { loadSolver, requireRoom } from "../../src/solver/load.ts";
import { eachBackend } from "./back-ends.ts";
import { sparse } from "./brute-force.ts";

const optimal = (value) => ({
  status: "optimal",
  objective: expect.closeTo(value, 6),
  bound: expect.closeTo(value, 5),
});

// Hillier and Lieberman's Wyndor Glass problem.
const wyndor = {
  sense: "maximise",
  columns: [{ cost: 3 }, { cost: 5 }],
  rows: [
    { values: [1, 0], upper: 4 },
    { values: [0, 2], upper: 12 },
    { values: [3, 2], upper: 18 },
  ],
};

eachBackend(async (backend) => {
  const solver = await loadSolver(backend);
  const run = (dense, settings) => solver.with(sparse(dense), (model) => model.run(settings));

  test("an LP gives its duals, and follows every kind of change", () => {
    const model = solver.open(sparse(wyndor));
    onTestFinished(() => model.close());
    expect(model.run()).toEqual(optimal(36));
    expect([...model.point().duals]).toEqual([0, 1.5, 1].map((dual) => expect.closeTo(dual, 9)));
    const basis = model.basis();

    model.addColumns([{ cost: 4, lower: 0, upper: 1, indices: [2], values: [1] }]);
    expect(model.run()).toEqual(optimal(39));
    model.addRows([{ lower: -Infinity, upper: 1, indices: [0, 2], values: [1, 1] }]);
    expect(model.run()).toEqual(optimal(34));
    model.deleteRows([3]);
    model.deleteColumns([2]);
    model.setBasis(basis);
    expect(model.run()).toEqual(optimal(36));

    model.setRowBounds(2, -Infinity, 19);
    model.setCost(0, 6);
    expect(model.run()).toEqual(optimal(44));
    model.setCoefficient(2, 0, 1);
    model.setColumnBounds(1, 0, 5);
    expect(model.run()).toEqual(optimal(49));
  });

  test("a MIP keeps its integers whole", () => {
    const columns = [6, 5].map((cost) => ({ cost, integer: true }));
    expect(run({ ...wyndor, columns, rows: wyndor.rows.with(2, { values: [3, 2], upper: 19 }) })).toEqual(optimal(43));
  });

  test.each([false, true])("infeasible and unbounded are told apart (integer: %s)", (integer) => {
    const columns = [-1, 0, 0].map((cost) => ({ cost, integer }));
    const atLeast = { values: [0, 1, -1], lower: 1 };
    expect(run({ columns, rows: [atLeast] }).status).toBe("unbounded");
    expect(run({ columns, rows: [atLeast, { values: [0, -1, 1], lower: 1 }] }).status).toBe("infeasible");
  });

  test("an infeasible LP gives a ray that proves it", () => {
    const program = sparse({ ...wyndor, rows: [...wyndor.rows, { values: [1, 1], lower: 11 }] });
    solver.with(program, (model) => {
      expect(model.run().status).toBe("infeasible");
      expect(provesInfeasible(program, model.ray())).toBe(true);
    });
  });

  test("a basis or a start of the wrong size is refused", () => {
    solver.with(sparse(wyndor), (model) => {
      expect(() => model.setBasis({ columns: Int32Array.of(1), rows: Int32Array.of(1) })).toThrow(UserError);
      expect(() => model.setStart(Float64Array.of(1))).toThrow(UserError);
      expect(model.run()).toEqual(optimal(36));
    });
  });

  test("only WebAssembly refuses a model of 3 GB, and it names the way out", () => {
    const require = () =>
      requireRoom({ columns: 1_020_000, rows: 120_000, entries: 2e6, integer: true }, undefined, backend);
    if (backend.library) expect(require).not.toThrow();
    else expect(require).toThrow(/needs over 3.0 GB, and the solver has 2 GB.*--solver native/);
  });

  test("a model without columns is judged by its rows", () => {
    expect(run({ offset: 2, columns: [], rows: [{ values: [], upper: 1 }] })).toEqual(optimal(2));
    expect(run({ columns: [], rows: [{ values: [], lower: 1 }] }).status).toBe("infeasible");
  });

  test("a MIP that runs out of time keeps its point and its bound, and reports progress", () => {
    // Market split, after Cornuéjols and Dawande: far too hard to finish.
    const random = new Random(1);
    const columns = Array.from({ length: 66 }, (_, j) => (j < 60 ? { upper: 1, integer: true } : { cost: 1 }));
    const rows = Array.from({ length: 6 }, (_, i) => {
      const values = columns.map((_, j) => (j < 60 ? random.below(1000) : +(j === 60 + i)));
      return { values, lower: 15_000, upper: 15_000 };
    });
    const reports = [];
    const result = solver.with(sparse({ columns, rows }), (model) => {
      model.setStart(new Float64Array(66).fill(15_000, 60));
      return model.run({ timeLimit: 1, progress: (report) => reports.push(report) });
    });
    expect(result.status).toBe("time-limit");
    expect(result.bound).toBeLessThan(result.objective);
    expect(reports.at(-1).objective).toBeGreaterThanOrEqual(result.objective - 1e-6);
    expect(reports.at(-1).bound).toBeLessThanOrEqual(result.bound + 1e-6);
  });

  test("a model that is too large or has impossible numbers is the user's to mend", () => {
    expect(() => requireRoom({ columns: 1e11, rows: 1, entries: 1, integer: true }, undefined, backend)).toThrow(
      UserError,
    );
    expect(() => run({ columns: [{ cost: NaN }], rows: [] })).toThrow(UserError);
    expect(() => run({ columns: [{ upper: NaN }], rows: [] })).toThrow(UserError);
    expect(() => run({ columns: [{ cost: 1 }], rows: [{ values: [1e18], upper: 1 }] })).toThrow(UserError);
  });
});

test("an abort becomes a crash of one short line", async () => {
  const highs = await loadRuntime();
  const abort = () =>
    guarded(highs, () => {
      throw new WebAssembly.RuntimeError(`Aborted(). Build with -sASSERTIONS.\n${"x".repeat(160_000)}`);
    });
  expect(abort).toThrow(WorkerCrash);
  expect(abort).toThrow(
    /^The solver aborted with \d+ MB of its 2048 MB in use: Aborted\(\)\. With `--solver native`.{0,80}$/,
  );
});
