import type { Basis, Highs, Model } from "highs";
import { WorkerCrash } from "../../task/errors.ts";
import type { SolverOptions } from "../options.ts";
import { wholeBounds, type Program } from "../program.ts";
import { runModel, type RunResult, type RunSettings } from "./run.ts";
import { guarded, loadRuntime, requireRoom } from "./runtime.ts";

export type { Basis };

/** The non-zero entries of one row or column. */
export interface Entries {
  readonly indices: readonly number[] | Int32Array;
  readonly values: readonly number[] | Float64Array;
}

export interface NewRow extends Entries {
  readonly lower: number;
  readonly upper: number;
}

export interface NewColumn extends NewRow {
  readonly cost: number;
}

/** Duals are in the model's own sense: `reducedCosts` is cost minus the `duals`-weighted column. */
export interface Point {
  readonly values: Float64Array;
  readonly activities: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly duals: Float64Array;
}

/** What `Basis` holds for a basic column or row. */
export const BASIC = 1;

/** HiGHS's own options, by their names there. */
function highsOptions(program: Program, options: SolverOptions): Record<string, boolean | number | string> {
  const { integer } = program.columns;
  const size = integer.length + program.rows.lower.length;
  // HiGHS's MIP presolve has been seen to cut off an optimum, so a MIP too small to gain from it goes without.
  const { presolve = integer.length > 200 || !integer.includes(1), tolerance, nodeLimit } = options;
  return {
    output_flag: false,
    mip_heuristic_run_feasibility_jump: false,
    // An LP's duals prove its answer whatever it holds, but entries under the default of 1e-9 spoil a MIP's bound.
    ...(!integer.includes(1) && { small_matrix_value: 1e-12 }),
    // Rounding errors can keep either method going for ever.
    ipm_iteration_limit: 500,
    ...(!integer.includes(1) && !options.growing && { simplex_iteration_limit: 20_000 + 20 * size }),
    ...(!presolve && { presolve: "off" }),
    ...(options.interiorPoint && { solver: "ipm" }),
    ...(nodeLimit !== undefined && { mip_max_nodes: nodeLimit }),
    ...(tolerance !== undefined && {
      primal_feasibility_tolerance: tolerance,
      dual_feasibility_tolerance: tolerance,
      mip_feasibility_tolerance: 10 * tolerance,
      mip_abs_gap: 0,
    }),
    ...(options.lean && {
      mip_heuristic_run_rins: false,
      mip_heuristic_run_rens: false,
      mip_heuristic_run_root_reduced_cost: false,
      mip_allow_restart: false,
      mip_pscost_minreliable: 0,
    }),
    // Its matrix is well scaled, and steepest-edge weights would be rebuilt after every round of new columns.
    ...(options.growing && { simplex_scale_strategy: 0, simplex_dual_edge_weight_strategy: 1 }),
  };
}

function packed(lines: readonly NewRow[]) {
  const starts = new Int32Array(lines.length + 1);
  lines.forEach((line, k) => (starts[k + 1] = starts[k] + line.indices.length));
  const matrix = {
    starts,
    indices: new Int32Array(starts[lines.length]),
    values: new Float64Array(starts[lines.length]),
  };
  const [lower, upper] = [new Float64Array(lines.length), new Float64Array(lines.length)];
  lines.forEach((line, k) => {
    matrix.indices.set(line.indices, starts[k]);
    matrix.values.set(line.values, starts[k]);
    lower[k] = line.lower;
    upper[k] = line.upper;
  });
  return { lower, upper, matrix };
}

/** A model inside HiGHS. An LP restarts from its last basis after any change. Its memory is held until `close`. */
export class SolverModel {
  readonly #highs: Highs;
  readonly #model: Model;
  #integer: boolean[];
  #integers = 0;
  #broken = false;

  constructor(highs: Highs, program: Program, options: SolverOptions) {
    const { sense, offset, columns, rows, matrix } = program;
    const { lower, upper } = wholeBounds(program);
    const size = { numCols: columns.cost.length, numRows: rows.lower.length };
    this.#integer = Array.from(columns.integer, Boolean);
    this.#countIntegers();
    const integer = this.#integers > 0;
    requireRoom({ columns: size.numCols, rows: size.numRows, entries: matrix.values.length, integer });
    this.#highs = highs;
    this.#model = guarded(highs, () => highs.createModel());
    const { minimize, maximize } = highs.constants.objectiveSense;
    this.#call((model) => {
      model.options.set(highsOptions(program, options));
      model.passModel({
        ...size,
        sense: sense === "minimise" ? minimize : maximize,
        offset,
        colCost: columns.cost,
        colLower: lower,
        colUpper: upper,
        rowLower: rows.lower,
        rowUpper: rows.upper,
        matrix: { format: "csc", ...size, starts: matrix.starts, indices: matrix.rows, values: matrix.values },
        ...(integer && { integrality: Int32Array.from(columns.integer) }),
      });
    });
  }

  #countIntegers(): void {
    this.#integers = this.#integer.filter(Boolean).length;
  }

  #call<T>(call: (model: Model) => T): T {
    try {
      return guarded(this.#highs, () => call(this.#model));
    } catch (error) {
      this.#broken ||= error instanceof WorkerCrash;
      throw error;
    }
  }

  setColumnBounds(column: number, lower: number, upper: number): void {
    this.#call((model) => model.changeColBounds(column, lower, upper));
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    this.#call((model) => model.changeRowBounds(row, lower, upper));
  }

  setCost(column: number, cost: number): void {
    this.#call((model) => model.changeColCost(column, cost));
  }

  setCoefficient(row: number, column: number, value: number): void {
    this.#call((model) => model.changeCoefficient(row, column, value));
  }

  /** The model is an LP exactly when no column is an integer. */
  setInteger(columns: readonly number[] | Int32Array, integer: boolean): void {
    if (columns.length === 0) return;
    const types = new Int32Array(columns.length).fill(integer ? 1 : 0);
    this.#call((model) => model.changeColsIntegrality({ kind: "set", indices: columns }, types));
    for (const column of columns) this.#integer[column] = integer;
    this.#countIntegers();
  }

  /** Adds continuous columns after the last. */
  addColumns(columns: readonly NewColumn[]): void {
    const { matrix, ...bounds } = packed(columns);
    const cost = Float64Array.from(columns, (column) => column.cost);
    this.#call((model) => {
      const size = { numRows: model.getDimensions().numRows, numCols: columns.length };
      model.addCols({ cost, ...bounds, matrix: { format: "csc", ...size, ...matrix } });
    });
    this.#integer = this.#integer.concat(columns.map(() => false));
  }

  addRows(rows: readonly NewRow[]): void {
    const { matrix, ...bounds } = packed(rows);
    const size = { numRows: rows.length, numCols: this.#integer.length };
    this.#call((model) => model.addRows({ ...bounds, matrix: { format: "csr", ...size, ...matrix } }));
  }

  /** Takes rising positions. Later columns move up. */
  deleteColumns(columns: readonly number[]): void {
    this.#call((model) => model.deleteCols({ kind: "set", indices: columns }));
    const gone = new Set(columns);
    this.#integer = this.#integer.filter((_, column) => !gone.has(column));
    this.#countIntegers();
  }

  /** Takes rising positions. Later rows move up. */
  deleteRows(rows: readonly number[]): void {
    this.#call((model) => model.deleteRows({ kind: "set", indices: rows }));
  }

  basis(): Basis {
    return this.#call((model) => model.getBasis());
  }

  setBasis(basis: Basis): void {
    this.#call((model) => model.setBasis(basis));
  }

  /** A feasible point for the next MIP run to improve on. */
  setStart(values: Float64Array): void {
    this.#call((model) => model.setSolution({ colValue: values }));
  }

  run(settings: RunSettings = {}): RunResult {
    return this.#call((model) => runModel(this.#highs, model, this.#integers > 0, settings));
  }

  /** The point that the last run found. Only an optimal LP has duals. */
  point(): Point {
    const { colValue, rowValue, colDual, rowDual } = this.#call((model) => model.getSolution());
    return { values: colValue, activities: rowValue, reducedCosts: colDual, duals: rowDual };
  }

  /** After an infeasible LP: multipliers of the rows that may prove it so. */
  ray(): Float64Array | undefined {
    return this.#call((model) => model.getDualRay()?.values);
  }

  close(): void {
    if (!this.#broken) this.#call((model) => model.dispose());
  }
}

export interface Solver {
  open(program: Program, options?: SolverOptions): SolverModel;
  /** Opens a model for the length of one call. */
  with<T>(program: Program, use: (model: SolverModel) => T, options?: SolverOptions): T;
}

export async function loadSolver(): Promise<Solver> {
  const highs = await loadRuntime();
  const open: Solver["open"] = (program, options = {}) => new SolverModel(highs, program, options);
  return {
    open,
    with(program, use, options) {
      const model = open(program, options);
      try {
        return use(model);
      } finally {
        model.close();
      }
    },
  };
}
