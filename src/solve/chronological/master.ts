// The merged relaxation, held up by cuts from the whole horizon. The segments know how one capacity stands in for another,
// and the cuts know where the segments build too little. Either is a bound, and so is the larger of the two.
import type { LinearModel } from "../../model/linear/model.ts";
import type { Minimised } from "../../model/results.ts";
import { numericalTrouble } from "../../problems/linear/failure.ts";
import type { Answer } from "../../solver/answer.ts";
import type { Solver } from "../../solver/backend.ts";
import { CheckedLp } from "../../solver/checked/checked-lp.ts";
import { costScale, minimising, rescaled, type LinearProgram } from "../../solver/program.ts";
import { solveProgram } from "../../solver/solve.ts";
import { maxNorm, type Plane } from "../benders/cuts.ts";
import { unitFor } from "../benders/units.ts";

/** From so many rows on, a first solve is quicker by interior point. */
export const INTERIOR_ROWS = 12_000;

export class Master {
  readonly #solver: Solver;
  readonly #program: LinearProgram;
  readonly #scale: number;
  readonly #unit: number;
  readonly #width: number;
  readonly #firstCut: number;
  readonly #capacity: number;
  readonly #warm: CheckedLp;
  #cuts = 0;
  #isCold = true;

  /**
   * The model's first `width` columns are the decision, and its objective is about `typical`. Two columns are added: its
   * own cost, and what the cuts add to that. There is a free row for each cut to come.
   */
  constructor(solver: Solver, model: LinearModel, width: number, typical: number, capacity: number) {
    this.#solver = solver;
    this.#scale = costScale(model);
    const { columns, rows, matrix, ...rest } = rescaled(minimising(model), this.#scale);
    const unit = (this.#unit = unitFor(Math.abs(this.#scale * typical) / 2 ** 8));
    const height = rows.lower.length;
    const cutRows = Array.from({ length: capacity }, (_, k) => height + 1 + k);
    const [starts, rowOf, values]: number[][] = [[0], [], []];
    const put = (row: number, value: number): void => void (rowOf.push(row), values.push(value));
    columns.cost.forEach((cost, j) => {
      for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) put(matrix.rows[e], matrix.values[e]);
      if (cost !== 0) put(height, cost / unit);
      if (j < width) for (const row of cutRows) put(row, 0);
      starts.push(values.length);
    });
    put(height, -1);
    for (let added = 0; added < 2; added++) {
      for (const row of cutRows) put(row, 1);
      starts.push(values.length);
    }
    const longer = (array: Float64Array, more: readonly number[]): Float64Array =>
      Float64Array.from([...array, ...more]);
    this.#program = {
      sense: rest.sense,
      offset: rest.offset,
      columns: {
        cost: longer(columns.cost, [0, unit]),
        lower: longer(columns.lower, [-Infinity, 0]),
        upper: longer(columns.upper, [Infinity, Infinity]),
        integer: Uint8Array.from([...columns.integer, 0, 0]),
      },
      rows: {
        lower: longer(rows.lower, [0, ...cutRows.map(() => -Infinity)]),
        upper: longer(rows.upper, [0, ...cutRows.map(() => Infinity)]),
      },
      matrix: { starts: Int32Array.from(starts), rows: Int32Array.from(rowOf), values: Float64Array.from(values) },
    };
    this.#width = width;
    this.#firstCut = height + 1;
    this.#capacity = capacity;
    this.#warm = new CheckedLp(solver, { presolve: true, cheapPivots: true });
  }

  get isFull(): boolean {
    return this.#cuts >= this.#capacity;
  }

  add({ constant, slope }: Plane): void {
    const { matrix, rows, offset } = this.#program;
    const k = this.#cuts++;
    // A steep cut from a penalty is scaled down, so that its row is met as closely as any other.
    const factor = 1 / unitFor((this.#scale * maxNorm(slope)) / this.#unit);
    const placeIn = (j: number): number => matrix.starts[j + 1] - this.#capacity + k;
    for (let j = 0; j < this.#width; j++) matrix.values[placeIn(j)] = (-factor * this.#scale * slope[j]) / this.#unit;
    for (const back of [2, 3]) matrix.values[placeIn(matrix.starts.length - back)] = factor;
    rows.lower[this.#firstCut + k] = (factor * (this.#scale * constant - offset)) / this.#unit;
  }

  #answer(gap: number, start?: Float64Array): Answer {
    const program = this.#program;
    if (program.columns.integer.includes(1)) return solveProgram(this.#solver, program, { gap, start });
    const isInterior = this.#isCold && program.rows.lower.length >= INTERIOR_ROWS;
    this.#isCold = false;
    if (!isInterior) return this.#warm.solve(program);
    const cold = new CheckedLp(this.#solver, { presolve: true, interiorPoint: true });
    try {
      cold.solve(program);
      return this.#warm.solve(program, cold.basis());
    } finally {
      cold.close();
    }
  }

  /** `gap` and `start` are for a decision with integers. */
  solve(gap: number, start?: Float64Array): { values: Float64Array; bound: Minimised } | "infeasible" | "unbounded" {
    const answer = this.#answer(gap, start);
    if ("values" in answer) return { values: answer.values.slice(0, this.#width), bound: answer.bound / this.#scale };
    if (answer.status === "infeasible" || answer.status === "unbounded") return answer.status;
    throw numericalTrouble("the merged model");
  }

  close(): void {
    this.#warm.close();
  }
}
