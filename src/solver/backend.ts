// What a solver must offer. Nothing that it returns is used before `checked/` has checked it.
import type { LinearProgram } from "./program.ts";

/** How a solver should go about a model. None of these changes what the right answer is. */
export interface SolverOptions {
  /** It is on unless stated. */
  readonly presolve?: boolean;
  /** For an LP: an interior point method and crossover, in place of the simplex method. */
  readonly interiorPoint?: boolean;
  /** By how much a row, a bound, a reduced cost or an integer may be off. */
  readonly tolerance?: number;
  /** A MIP stops after so many nodes. */
  readonly nodeLimit?: number;
  /** The MIP is small, so heuristics and restarts would cost more than they save. */
  readonly lean?: boolean;
  /** The LP gains and loses rows and columns between runs that each take few pivots. */
  readonly growing?: boolean;
  /** The LP is solved in its own units, with cheap pivots rather than few. */
  readonly cheapPivots?: boolean;
}

export interface RunSettings {
  /** The relative gap at which a MIP stops. It is 0 unless stated. */
  readonly gap?: number;
  /** In seconds. A MIP that has no feasible point by then goes on until its first. */
  readonly timeLimit?: number;
  /** In the units of `workDone`. A MIP goes on past it until it has a feasible point and a root node. LPs ignore it. */
  readonly workLimit?: number;
  /** A MIP stops at either limit, with or without a point or a root node. */
  readonly strictLimits?: boolean;
  /** Called often during a MIP. Either figure is absent until there is one. */
  readonly progress?: (state: { readonly objective?: number; readonly bound?: number }) => void;
}

export type RunResult =
  /** `stopped` is at a limit on work or nodes. */
  | { readonly status: "optimal" | "time-limit" | "stopped"; readonly objective: number; readonly bound: number }
  /** None of these has a point. `out-of-time` is any limit that came before one, and `failed` is numerical trouble. */
  | { readonly status: "infeasible" | "unbounded" | "out-of-time" | "failed" };

/** The non-zero entries of a row, and its bounds. */
export interface NewRow {
  readonly indices: readonly number[] | Int32Array;
  readonly values: readonly number[] | Float64Array;
  readonly lower: number;
  readonly upper: number;
}

export interface NewColumn extends NewRow {
  readonly cost: number;
}

/** A column's reduced cost is its cost minus its entries weighted by `duals`. */
export interface Point {
  readonly values: Float64Array;
  readonly duals: Float64Array;
}

/** A status for each column and row. All but `BASIC` are the solver's own. */
export interface Basis {
  readonly columns: Int32Array;
  readonly rows: Int32Array;
}

/** What `Basis` holds for a basic column or row. */
export const BASIC = 1;

/** A model inside a solver. An LP restarts from its last basis after any change. Its memory is held until `close`. */
export interface SolverModel {
  setColumnBounds(column: number, lower: number, upper: number): void;
  setRowBounds(row: number, lower: number, upper: number): void;
  setCost(column: number, cost: number): void;
  setCoefficient(row: number, column: number, value: number): void;
  /** Adds continuous columns after the last. */
  addColumns(columns: readonly NewColumn[]): void;
  addRows(rows: readonly NewRow[]): void;
  /** These two take rising positions, and later columns or rows move up. */
  deleteColumns(columns: readonly number[]): void;
  deleteRows(rows: readonly number[]): void;
  basis(): Basis;
  setBasis(basis: Basis): void;
  /** A feasible point for the next MIP run to improve on. */
  setStart(values: Float64Array): void;
  run(settings?: RunSettings): RunResult;
  /** The point that the last run found. Only an optimal LP has duals. */
  point(): Point;
  /** After an infeasible LP: multipliers of the rows that may prove it so. */
  ray(): Float64Array | undefined;
  close(): void;
}

export interface ModelSize {
  readonly columns: number;
  readonly rows: number;
  readonly entries: number;
  readonly integer: boolean;
}

export interface Backend {
  /** These two are in the key of every task that solves, since another solver may break ties another way. */
  readonly name: string;
  readonly version: string;
  /** The file of the native code that it runs, if any. Each worker then has a process of its own. */
  readonly library?: string;
  readonly room: {
    /** A model that needs more is refused, with the hint. */
    readonly gigabytes: number;
    readonly hint?: string;
    /** What a choice between methods counts on. It is the same on every machine, since results depend on it. */
    readonly planned: number;
  };
  /** The least memory that solving a model of this size takes. */
  gigabytes(size: ModelSize): number;
  /** Loads the solver, and gives the function that opens a model in it. */
  load(): Promise<(program: LinearProgram, options: SolverOptions) => SolverModel>;
}

/** A loaded back end. */
export interface Solver {
  open(program: LinearProgram, options?: SolverOptions): SolverModel;
  /** Opens a model for the length of one call. */
  with<T>(program: LinearProgram, use: (model: SolverModel) => T, options?: SolverOptions): T;
}
