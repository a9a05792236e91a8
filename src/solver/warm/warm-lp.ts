import { Forcing } from "./forcing.ts";
import type { LinearProgram } from "../program.ts";
import type { SavedBasis } from "./saved-basis.ts";
import { SHIFT, Simplex } from "./simplex.ts";
import { addWork, STEP_SECONDS } from "../work.ts";

/** Above this, the method beats HiGHS only while its pivots touch little of the program, and otherwise gives up. */
export const SMALL_ROWS = 1500;
/** The most work for such a pivot, on average over a stretch of this share of the allowance. */
const SPARSE_PIVOT = 8000;
const STRETCH = 1 / 15;
const FEASIBLE = 1e-8;
/** The relative gap between a point and its bound that is put down to rounding. */
const CLOSED = 1e-10;

const bytesOf = ({ buffer, byteOffset, byteLength }: Float64Array): Buffer =>
  Buffer.from(buffer, byteOffset, byteLength);

/** Makes `held` equal to `next`, and says whether it differed. */
function copied(next: Float64Array, held: Float64Array): boolean {
  if (bytesOf(next).equals(bytesOf(held))) return false;
  held.set(next);
  return true;
}

/**
 * Minimises the relaxations of programs that differ only in their numbers, each from the basis of the last. A program
 * that the basis still fits costs no pivot. An optimum counts only if its point is feasible and meets a safe bound.
 */
export class WarmLp {
  readonly simplex: Simplex;
  readonly #held: LinearProgram;
  /** The held bounds of the columns and then the rows. Those of the simplex method are narrower. */
  readonly #lower: Float64Array;
  readonly #upper: Float64Array;
  readonly #forcing: Forcing;
  readonly #duals: Float64Array;
  /** About what HiGHS takes to solve such a program from nothing. */
  readonly #allowance: number;
  /** The work that may yet be spent. Each answer adds `#allowance` to it, so where the solver is faster it soon runs out. */
  #budget: number;
  /** The budget at the start, and at most. */
  readonly #reserve: number;
  #givenUp = false;

  constructor(program: LinearProgram) {
    const { columns, rows, matrix } = program;
    const [n, m] = [columns.cost.length, rows.lower.length];
    const lower = (this.#lower = new Float64Array(n + m));
    const upper = (this.#upper = new Float64Array(n + m));
    lower.set(columns.lower);
    upper.set(columns.upper);
    this.#held = {
      sense: "minimise",
      offset: 0,
      columns: {
        cost: columns.cost.slice(),
        lower: lower.subarray(0, n),
        upper: upper.subarray(0, n),
        integer: new Uint8Array(n),
      },
      rows: { lower: lower.subarray(n), upper: upper.subarray(n) },
      matrix: { starts: matrix.starts, rows: matrix.rows, values: matrix.values.slice() },
    };
    this.#duals = new Float64Array(m);
    this.#forcing = new Forcing(this.#held);
    this.#forcing.readMatrix();
    this.#forcing.readColumns();
    this.#allowance = 3e5 + 300 * (n + m + matrix.values.length);
    this.#budget = this.#reserve = (m <= SMALL_ROWS ? 30 : 5) * this.#allowance;
    this.simplex = new Simplex(this.#held);
    this.simplex.restart(this.simplex.isBasic, SHIFT);
  }

  /** Takes over a program's numbers, but for the bounds that `#narrow` passes on. */
  #read({ columns, rows, matrix }: LinearProgram): void {
    const { simplex } = this;
    const held = this.#held;
    held.rows.lower.set(rows.lower);
    held.rows.upper.set(rows.upper);
    const raised = copied(columns.lower, held.columns.lower);
    const lowered = copied(columns.upper, held.columns.upper);
    const repriced = copied(columns.cost, held.columns.cost);
    const reshaped = copied(matrix.values, held.matrix.values);
    if (reshaped) {
      this.#forcing.readMatrix();
      simplex.restart(simplex.isBasic, SHIFT);
    } else if (repriced) simplex.reprice(SHIFT);
    if (raised || lowered || repriced || reshaped) this.#forcing.readColumns();
  }

  /** Gives the simplex method the held bounds, with the forced columns fixed. */
  #narrow(): void {
    const { simplex } = this;
    const { lower: given, upper: givenUpper } = simplex;
    const { sides } = this.#forcing;
    const lower = this.#lower;
    const upper = this.#upper;
    for (let k = 0; k < lower.length; k++) {
      const side = k < sides.length ? sides[k] : 0;
      const low = side === 2 ? upper[k] : lower[k];
      const high = side === 1 ? lower[k] : upper[k];
      if (low === given[k] && high === givenUpper[k]) continue;
      if (low === high && k < sides.length) simplex.pin(k, low);
      else simplex.setBounds(k, low, high);
    }
  }

  /** The optimum without the program's offset, Infinity if there is no feasible point, or nothing if neither is proved. */
  solve(program: LinearProgram, start?: SavedBasis): number | undefined {
    if (this.#budget <= 0 || this.#givenUp) return undefined;
    const { simplex } = this;
    const forcing = this.#forcing;
    const before = simplex.work;
    const workLimit = before + this.#budget;
    this.#read(program);
    forcing.find();
    this.#narrow();
    if (start?.length === this.#lower.length) simplex.restore(start, SHIFT);
    let optimum = this.#attempt(workLimit);
    if (forcing.count > 0 && (optimum ?? Infinity) === Infinity) {
      forcing.clear();
      this.#narrow();
      optimum = this.#attempt(workLimit);
      if ((optimum ?? Infinity) < Infinity) forcing.stopPresuming();
    }
    optimum ??= this.#retry(workLimit);
    addWork(STEP_SECONDS * (simplex.work - before));
    const earned = optimum === undefined ? 0 : this.#allowance;
    this.#budget = Math.min(this.#budget + earned - (simplex.work - before), this.#reserve);
    return optimum;
  }

  #optimise(workLimit: number): ReturnType<Simplex["optimise"]> {
    const { simplex } = this;
    if (simplex.basic.length <= SMALL_ROWS) return simplex.optimise(Infinity, workLimit);
    while (!this.#givenUp) {
      const { work, pivots } = simplex;
      const limit = Math.min(workLimit, work + STRETCH * this.#allowance);
      const state = simplex.optimise(Infinity, limit);
      if (state !== "stuck" || simplex.work < limit || limit === workLimit) return state;
      this.#givenUp = simplex.work - work > SPARSE_PIVOT * (simplex.pivots - pivots);
    }
    return "stuck";
  }

  #attempt(workLimit: number): number | undefined {
    const { simplex } = this;
    const state = this.#optimise(workLimit);
    if (state !== "optimal") return state === "infeasible" ? Infinity : undefined;
    const objective = simplex.proof.objectiveAt(simplex.values, FEASIBLE);
    if (objective === Infinity) return undefined;
    this.#duals.set(simplex.duals);
    if (this.#forcing.count > 0) this.#forcing.completeDuals(this.#duals);
    const bound = simplex.proof.lagrangian(this.#duals, 1, this.#lower, this.#upper);
    return Math.abs(objective - bound) <= CLOSED * (1 + Math.abs(objective)) ? objective : undefined;
  }

  /** Rules out rounding errors that have piled up, then the shifts, then stand-in bounds that were too near. */
  #retry(workLimit: number): number | undefined {
    const { simplex } = this;
    const { far } = simplex;
    let optimum: number | undefined;
    for (const [shift, widening] of [
      [SHIFT, 1],
      [0, 1],
      [0, 1e3],
      [0, 1e6],
      [0, 1e6],
    ]) {
      if (optimum !== undefined || this.#givenUp || simplex.work >= workLimit) break;
      simplex.far = far * widening;
      simplex.restart(simplex.isBasic, shift);
      optimum = this.#attempt(workLimit);
    }
    simplex.far = far;
    return optimum;
  }

  /** The rows' duals that proved the last optimum. */
  duals(): Float64Array {
    return this.simplex.proof.reducedCosts.subarray(this.#held.columns.cost.length);
  }
}
