// Each program takes these steps until one proves an answer: the dual simplex method from the last basis, a short branch
// and bound on the columns with small reduced costs, a longer one on all that are still free, and then the solver.
// The simplex method is never trusted. Points are checked against the program's own numbers and bounds come from the
// multipliers alone, so numerical trouble costs only time.
import { unscaled, type Answer } from "./answer.ts";
import { checkOptimum, checkPoint, withinGap } from "./checked/check.ts";
import { CheckedLp } from "./checked/checked-lp.ts";
import { BASIC, type Solver } from "./backend.ts";
import { costScale, rescaled, type LinearProgram } from "./program.ts";
import { ENTRIES, withoutHugeBounds } from "./checked/scale.ts";
import { solveMip } from "./checked/solve-mip.ts";
import { hasBigM, tightened } from "./checked/tighten.ts";
import { Singletons } from "./singletons.ts";
import { forSolver, fromSolver, type SavedBasis } from "./warm/saved-basis.ts";
import { SMALL_ROWS, WarmLp } from "./warm/warm-lp.ts";
import { WarmMip, type Root } from "./warm/warm-mip.ts";
import { addWork, STEP_SECONDS, workCountdown } from "./work.ts";

function isWhole({ columns: { integer } }: LinearProgram, values: Float64Array): boolean {
  for (let j = integer.indexOf(1); j >= 0 && j < integer.length; j++) {
    if (integer[j] && Math.abs(values[j] - Math.round(values[j])) > 1e-9) return false;
  }
  return true;
}

/** A MIP's answer, if its point passes the check and the bound proves it. */
function proved(program: LinearProgram, values: Float64Array, bound: number, gap: number): Answer | undefined {
  const point = checkPoint(program, values);
  if (!point || !withinGap(point.objective, bound, gap)) return undefined;
  const exact = Math.abs(point.objective - bound) <= 1e-10 * (1 + Math.abs(bound));
  return { status: "optimal", ...point, bound: exact ? point.objective : Math.min(bound, point.objective) };
}

/**
 * Minimises a series of programs that differ only in their numbers. The relaxation stays warm, and settles every program
 * whose optimum it finds whole. Most others yield to a short branch and bound from its basis. The solver, whose every
 * call is slow to start, gets what is too large or too hard for these, and whatever they cannot prove.
 */
export class Resolver {
  readonly #solver: Solver;
  readonly #mip: WarmMip;
  #lp: CheckedLp | undefined;
  /** The last LP was large, and the solver had it. */
  #wasHandedOver = false;
  #costs: Float64Array | undefined;
  #own: WarmLp | undefined;
  /** For LPs whose rows are largely bounds, the way to a smaller LP and what solves that. The first LP decides. */
  #reduction: { readonly singletons: Singletons; readonly resolver: Resolver } | "none" | undefined;
  /** The reduction is given up when this runs out. A proved optimum adds 1, and one that fails its check takes 4. */
  #credit = 8;
  #wasReduced = false;

  constructor(solver: Solver) {
    this.#solver = solver;
    this.#mip = new WarmMip(solver);
  }

  /**
   * The next solve may overwrite the answer's arrays. An LP begins at `start`, if that promises fewer pivots than the
   * last program's basis. Any basis that `basis` gave for a program of the same pattern will do. A MIP that reaches
   * `workLimit` gives its best point as `feasible`.
   */
  solve(program: LinearProgram, gap: number, start?: SavedBasis, workLimit?: number): Answer {
    // Setting the program up, and checking its answer.
    addWork(
      STEP_SECONDS *
        (500 + 2 * (program.columns.cost.length + program.rows.lower.length + program.matrix.values.length)),
    );
    const scale = costScale(program);
    this.#costs ??= new Float64Array(program.columns.cost.length);
    const given = rescaled(program, scale, this.#costs);
    const answer = program.columns.integer.includes(1)
      ? this.#solveMip(given, gap, workCountdown(workLimit))
      : this.#solveLp(given, start);
    if (!("values" in answer)) return answer;
    const duals = scale === 1 ? answer.duals : answer.duals?.map((dual) => dual / scale);
    return { ...answer, ...unscaled(answer, scale), duals };
  }

  /** The basis at which the last LP ended, to start a like one from. Small LPs give none. */
  basis(): SavedBasis | undefined {
    if (this.#wasReduced && typeof this.#reduction === "object") return this.#reduction.resolver.basis();
    const basis = this.#wasHandedOver && this.#lp?.basis();
    return basis ? fromSolver(basis) : this.#own?.simplex.save();
  }

  /** Only an optimum that is proved on the whole program is taken from the reduced one. */
  #solveLp(program: LinearProgram, start: SavedBasis | undefined): Answer {
    this.#reduction ??= Singletons.areMany(program)
      ? { singletons: new Singletons(program), resolver: new Resolver(this.#solver) }
      : "none";
    if (this.#reduction !== "none" && this.#credit > 0) {
      const { singletons, resolver } = this.#reduction;
      const reduced = singletons.reduce(program);
      const found = reduced && resolver.solve(reduced, 0, start);
      if (found?.status === "optimal" && found.duals) {
        const checked = checkOptimum(program, found.values, singletons.duals(program, found.duals));
        this.#credit += checked?.status === "optimal" ? 1 : -4;
        this.#wasReduced = true;
        if (checked?.status === "optimal") return checked;
      }
    }
    this.#wasReduced = false;
    return this.#relax(program, start).answer;
  }

  /** The relaxation's answer, and a way to the basis behind an optimum. */
  #relax(program: LinearProgram, start?: SavedBasis): { answer: Answer; root?: () => Root | undefined } {
    const isLp = !program.columns.integer.includes(1);
    const isLarge = program.rows.lower.length > SMALL_ROWS;
    // Our simplex method has given up on any LP that has a basis of the solver's, which is likely to get a large MIP too.
    const basis = forSolver(start, program);
    if (!isLarge || (isLp && !basis)) this.#own ??= new WarmLp(program);
    const own = basis ? undefined : this.#own;
    this.#wasHandedOver = false;
    const optimum = own?.solve(program, start);
    // The warm method's proof of infeasibility allows for no rounding error in huge bounds.
    const doubted = optimum === Infinity && withoutHugeBounds(program) !== program;
    if (own === undefined || optimum === undefined || doubted) {
      this.#lp ??= new CheckedLp(this.#solver, { cheapPivots: isLarge && isLp });
      this.#wasHandedOver = isLarge;
      const answer = this.#lp.solve(program, basis);
      return { answer, root: () => this.#rootOf(program, answer) };
    }
    if (optimum === Infinity) return { answer: { status: "infeasible" } };
    const { isBasic, proof } = own.simplex;
    const objective = optimum + program.offset;
    const values = own.simplex.values.subarray(0, program.columns.cost.length);
    return {
      answer: { status: "optimal", objective, bound: objective, values, duals: own.duals() },
      root: () => ({ objective, isBasic, reducedCosts: proof.reducedCosts }),
    };
  }

  #rootOf({ columns, matrix }: LinearProgram, answer: Answer): Root | undefined {
    const basis = this.#lp?.basis();
    if (!basis || !("values" in answer) || !answer.duals) return undefined;
    const reducedCosts = columns.cost.slice();
    for (let j = 0; j < reducedCosts.length; j++) {
      for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) {
        reducedCosts[j] -= answer.duals[matrix.rows[e]] * matrix.values[e];
      }
    }
    const isBasic = Uint8Array.from([...basis.columns, ...basis.rows], (status) => +(status === BASIC));
    return { objective: answer.objective, isBasic, reducedCosts };
  }

  #solveMip(stated: LinearProgram, gap: number, workLeft: () => number): Answer {
    return (
      this.#fromRelaxation(tightened(stated), gap, workLeft) ??
      solveMip(this.#solver, stated, { gap, workLimit: workLeft() })
    );
  }

  #fromRelaxation(program: LinearProgram, gap: number, workLeft: () => number): Answer | undefined {
    if (hasBigM(program, ENTRIES.most)) return undefined;
    const { answer, root: rootOf } = this.#relax(program);
    if (answer.status !== "optimal") return answer.status === "infeasible" ? answer : undefined;
    if (isWhole(program, answer.values)) return proved(program, answer.values, answer.bound, gap);
    const root = rootOf?.();
    if (!root) return undefined;
    const found = this.#mip.solve(program, root, gap, workLeft);
    const point = found.status === "feasible" && workLeft() <= 0 && checkPoint(program, found.values);
    if (point) {
      const bound = Math.min(found.bound, point.objective);
      return proved(program, point.values, bound, gap) ?? { status: "feasible", ...point, bound };
    }
    if (found.status === "optimal") return proved(program, found.values, found.bound, gap);
    return found.status === "infeasible" ? found : undefined;
  }

  close(): void {
    this.#lp?.close();
    if (typeof this.#reduction === "object") this.#reduction.resolver.close();
  }
}
