// A model inside HiGHS, whichever build of it the back end has loaded.
import { WorkerCrash } from "../../task/errors.ts";
import type {
  Basis,
  ModelSize,
  NewColumn,
  NewRow,
  Point,
  RunResult,
  RunSettings,
  SolverModel,
  SolverOptions,
} from "../backend.ts";
import { wholeBounds, type LinearProgram } from "../program.ts";
import type { HighsApi, HighsInstance, OptionValue } from "./api.ts";
import { runModel } from "./run.ts";

/** HiGHS's own options, by their names there. */
function highsOptions(program: LinearProgram, options: SolverOptions): Record<string, OptionValue> {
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
    // No scaling, and Devex pricing. In a growing LP, steepest-edge weights would be rebuilt after every round.
    ...((options.growing || options.cheapPivots) && {
      simplex_scale_strategy: 0,
      simplex_dual_edge_weight_strategy: 1,
    }),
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

export class HighsModel implements SolverModel {
  readonly #highs: HighsInstance;
  readonly #integer: boolean;
  /** It is an estimate once rows or columns have been deleted. */
  #entries: number;
  #broken = false;

  constructor(highs: HighsInstance, program: LinearProgram, options: SolverOptions) {
    const { sense, offset, columns, rows, matrix } = program;
    const { lower, upper } = wholeBounds(program);
    const size = { numCols: columns.cost.length, numRows: rows.lower.length };
    const integer = (this.#integer = columns.integer.includes(1));
    this.#highs = highs;
    this.#entries = matrix.values.length;
    this.#call((model) => {
      model.options.set(highsOptions(program, options));
      highs.passModel({
        ...size,
        sense: sense === "minimise" ? 1 : -1,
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

  #call<T>(call: (model: HighsApi) => T): T {
    try {
      return this.#highs.guarded(() => call(this.#highs.api));
    } catch (error) {
      this.#broken ||= error instanceof WorkerCrash;
      throw error;
    }
  }

  #size(): ModelSize {
    const { numCols, numRows } = this.#call((model) => model.getDimensions());
    return { columns: numCols, rows: numRows, entries: this.#entries, integer: this.#integer };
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

  addColumns(columns: readonly NewColumn[]): void {
    const { matrix, ...bounds } = packed(columns);
    this.#entries += matrix.values.length;
    const cost = Float64Array.from(columns, (column) => column.cost);
    this.#call((model) => {
      const size = { numRows: model.getDimensions().numRows, numCols: columns.length };
      model.addCols({ cost, ...bounds, matrix: { format: "csc", ...size, ...matrix } });
    });
  }

  addRows(rows: readonly NewRow[]): void {
    const { matrix, ...bounds } = packed(rows);
    this.#entries += matrix.values.length;
    this.#call((model) => {
      const size = { numRows: rows.length, numCols: model.getDimensions().numCols };
      model.addRows({ ...bounds, matrix: { format: "csr", ...size, ...matrix } });
    });
  }

  deleteColumns(columns: readonly number[]): void {
    this.#entries *= 1 - columns.length / (this.#size().columns || 1);
    this.#call((model) => model.deleteCols({ kind: "set", indices: columns }));
  }

  deleteRows(rows: readonly number[]): void {
    this.#entries *= 1 - rows.length / (this.#size().rows || 1);
    this.#call((model) => model.deleteRows({ kind: "set", indices: rows }));
  }

  basis(): Basis {
    const { colStatus, rowStatus } = this.#call((model) => model.getBasis());
    return { columns: colStatus, rows: rowStatus };
  }

  setBasis(basis: Basis): void {
    this.#call((model) => model.setBasis({ colStatus: basis.columns, rowStatus: basis.rows }));
  }

  setStart(values: Float64Array): void {
    this.#call((model) => model.setSolution({ colValue: values }));
  }

  run(settings: RunSettings = {}): RunResult {
    const size = this.#size();
    return this.#call(() => runModel(this.#highs, size, settings));
  }

  point(): Point {
    const { colValue, rowDual } = this.#call((model) => model.getSolution());
    return { values: colValue, duals: rowDual };
  }

  ray(): Float64Array | undefined {
    return this.#call((model) => model.getDualRay()?.values);
  }

  close(): void {
    if (!this.#broken) this.#call((model) => model.dispose());
  }
}

/** The estimate is well under what solves were seen to use. */
export const leastGigabytes = ({ columns, rows, entries, integer }: ModelSize): number =>
  (columns * (integer ? 3000 : 300) + rows * 300 + entries * 50) / 2 ** 30;
