import { findingOf } from "../../task/errors.ts";
import type { Answer } from "../answer.ts";
import { checkOptimum, provesInfeasible } from "./check.ts";
import type { Basis, Solver, SolverModel, SolverOptions } from "../backend.ts";
import { relaxation, type LinearProgram } from "../program.ts";
import { solveLp } from "./solve-lp.ts";

/**
 * Minimises the relaxations of programs that differ only in their numbers, each in the solver from the basis of the
 * last. A program whose answer fails the check is solved again from cold.
 */
export class CheckedLp {
  readonly #solver: Solver;
  readonly #options: SolverOptions;
  #warm: { readonly model: SolverModel; readonly held: LinearProgram } | undefined;
  #hasBasis = false;

  constructor(solver: Solver, options: SolverOptions = {}) {
    this.#solver = solver;
    this.#options = { presolve: false, ...options };
  }

  #load(program: LinearProgram): SolverModel {
    if (this.#warm === undefined) {
      const held = structuredClone({ ...program, offset: 0 });
      this.#warm = { model: this.#solver.open(held, this.#options), held };
      return this.#warm.model;
    }
    const { model, held } = this.#warm;
    const { columns, rows, matrix } = program;
    for (let i = 0; i < rows.lower.length; i++) {
      if (rows.lower[i] === held.rows.lower[i] && rows.upper[i] === held.rows.upper[i]) continue;
      model.setRowBounds(i, (held.rows.lower[i] = rows.lower[i]), (held.rows.upper[i] = rows.upper[i]));
    }
    const { cost, lower, upper } = held.columns;
    for (let j = 0; j < cost.length; j++) {
      if (columns.cost[j] !== cost[j]) model.setCost(j, (cost[j] = columns.cost[j]));
      if (columns.lower[j] !== lower[j] || columns.upper[j] !== upper[j]) {
        model.setColumnBounds(j, (lower[j] = columns.lower[j]), (upper[j] = columns.upper[j]));
      }
      for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) {
        if (matrix.values[e] === held.matrix.values[e]) continue;
        model.setCoefficient(matrix.rows[e], j, (held.matrix.values[e] = matrix.values[e]));
      }
    }
    return model;
  }

  #solveWarm(program: LinearProgram, start: Basis | undefined): Answer | undefined {
    const model = this.#load(program);
    if (start) model.setBasis(start);
    const { status } = model.run();
    this.#hasBasis = status === "optimal";
    if (status === "optimal") {
      const { values, duals } = model.point();
      const checked = checkOptimum(program, values, duals);
      if (checked?.status === "optimal") return checked;
    }
    this.#hasBasis = false;
    const ray = status === "infeasible" ? model.ray() : undefined;
    return ray && provesInfeasible(program, ray) ? { status: "infeasible" } : undefined;
  }

  /** `start` takes the place of the last basis. */
  solve(program: LinearProgram, start?: Basis): Answer {
    const lp = program.columns.integer.includes(1) ? relaxation(program) : program;
    try {
      const answer = this.#solveWarm(lp, start);
      if (answer) return answer;
    } catch (thrown) {
      if (findingOf(thrown) !== "numerical") throw thrown;
      // The solver refused a number, so what it holds is no longer known.
      this.close();
    }
    return solveLp(this.#solver, lp);
  }

  /** The basis of the last optimum, unless that came from a cold solve. */
  basis(): Basis | undefined {
    return this.#hasBasis ? this.#warm?.model.basis() : undefined;
  }

  close(): void {
    this.#warm?.model.close();
    [this.#warm, this.#hasBasis] = [undefined, false];
  }
}
