// The part of HiGHS's C API that the two back ends share. It has the names and shapes of the `highs` package, whose
// models therefore need no adapter.

/** `kHighsModelStatus…`. The codes up to `postsolveError` are errors. */
export const STATUS = {
  solveError: 4,
  postsolveError: 5,
  empty: 6,
  optimal: 7,
  infeasible: 8,
  unboundedOrInfeasible: 9,
  unbounded: 10,
  timeLimit: 13,
  iterationLimit: 14,
  unknown: 15,
  solutionLimit: 16,
  interrupted: 17,
} as const;

/** `kHighsSolutionStatusFeasible`. */
export const FEASIBLE = 2;

export type OptionValue = boolean | number | string;

export interface Matrix<Format extends "csc" | "csr"> {
  readonly format: Format;
  readonly numRows: number;
  readonly numCols: number;
  /** One for each column or row, and then the number of entries. */
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export interface Lines<Format extends "csc" | "csr"> {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly matrix: Matrix<Format>;
}

export interface ModelData {
  readonly numCols: number;
  readonly numRows: number;
  /** 1 minimises, and -1 maximises. */
  readonly sense: 1 | -1;
  readonly offset: number;
  readonly colCost: Float64Array;
  readonly colLower: Float64Array;
  readonly colUpper: Float64Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  readonly matrix: Matrix<"csc">;
  readonly integrality?: Int32Array;
}

/** Both ends are included. */
export interface IndexRange {
  readonly kind: "range";
  readonly from: number;
  readonly to: number;
}

export interface IndexSet {
  readonly kind: "set";
  readonly indices: readonly number[];
}

export interface Statuses {
  readonly colStatus: Int32Array;
  readonly rowStatus: Int32Array;
}

export interface HighsApi {
  readonly options: {
    get(name: string): OptionValue;
    set(values: Readonly<Record<string, OptionValue>>): void;
  };
  readonly info: { get(name: string): number | bigint };
  getDimensions(): { readonly numCols: number; readonly numRows: number };
  changeColBounds(column: number, lower: number, upper: number): void;
  changeRowBounds(row: number, lower: number, upper: number): void;
  changeColCost(column: number, cost: number): void;
  changeColsCost(columns: IndexRange, costs: Float64Array): void;
  changeCoefficient(row: number, column: number, value: number): void;
  addCols(columns: Lines<"csc"> & { readonly cost: Float64Array }): void;
  addRows(rows: Lines<"csr">): void;
  deleteCols(columns: IndexSet): void;
  deleteRows(rows: IndexSet): void;
  getCols(columns: IndexRange): { readonly cost: Float64Array };
  getLp(): { readonly rowLower: Float64Array; readonly rowUpper: Float64Array; readonly offset: number };
  getBasis(): Statuses;
  setBasis(basis: Statuses): void;
  getSolution(): { readonly colValue: Float64Array; readonly rowDual: Float64Array };
  setSolution(start: { readonly colValue: Float64Array }): void;
  getDualRay(): { readonly values: Float64Array } | undefined;
  getObjectiveValue(): number;
  getObjectiveSense(): number;
  clearSolver(): void;
  zeroAllClocks(): void;
  dispose(): void;
}

/** How far a MIP has come. The objective and the bound are as HiGHS has them, infinite or not. */
export interface MipState {
  readonly objective: number;
  readonly bound: number;
  readonly nodes: number;
  readonly iterations: number;
}

/** One `Highs` object, in WebAssembly or in native code. */
export interface HighsInstance {
  readonly api: HighsApi;
  passModel(data: ModelData): void;
  /** Gives the model's status, or `solveError` if the run itself fails. A MIP asks often whether it `stops`. */
  run(stops?: (state: MipState) => boolean): number;
  /** Makes calls to those above, and turns what they throw into a `UserError` or a `WorkerCrash`. */
  guarded<T>(call: () => T): T;
}
