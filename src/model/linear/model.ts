import type { Place } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import type { ProblemData, Sense } from "../results.ts";

/** A mixed-integer linear program, with its matrix stored by column. Infinite bounds are `Infinity`. */
export interface LinearModel {
  readonly sense: Sense;
  /** The constant term of the objective. */
  readonly offset: number;
  readonly columns: {
    readonly names: readonly string[];
    readonly cost: Float64Array;
    readonly lower: Float64Array;
    readonly upper: Float64Array;
    /** 1 where the column is an integer. */
    readonly integer: Uint8Array;
  };
  readonly rows: {
    readonly names: readonly string[];
    readonly lower: Float64Array;
    readonly upper: Float64Array;
    /** The side that `rhs:ROW` replaces. Each finite bound keeps its distance to it, so a range keeps its width. */
    readonly rhs: Float64Array;
  };
  /** Column j's entries are at `starts[j]` up to `starts[j + 1]`, in rising row order. */
  readonly matrix: { readonly starts: Int32Array; readonly rows: Int32Array; readonly values: Float64Array };
}

/** Lets an outcome's variable have a plain name, and set each of its targets to `offset + scale · value`. */
export interface Binding {
  readonly variable: string;
  /** A `target` is written as a variable without a binding would be: `rhs:ROW`. */
  readonly targets: readonly { readonly target: string; readonly scale: number; readonly offset: number }[];
}

/** What the user wrote for one variable or pattern in `random`. Its targets may be patterns too. */
export interface MappingEntry extends Binding {
  readonly place?: Place;
}

/**
 * A two-stage program written as one model with one copy of the second stage. An outcome's variables say what they
 * replace by their names: `rhs:ROW`, `cost:COLUMN`, `lower:COLUMN`, `upper:COLUMN`, `coef:ROW:COLUMN` (which need
 * not be in the matrix), and `offset` for the objective's constant. First-stage rows hold only first-stage columns.
 */
export interface LinearProblem extends ProblemData {
  readonly type: "linear";
  readonly model: LinearModel;
  /** 1 for each first-stage column, and for each first-stage row. */
  readonly firstStageColumns: Uint8Array;
  readonly firstStageRows: Uint8Array;
  readonly bindings?: readonly Binding[];
  /** After `soften`: how many of the last columns measure by how much rows are violated, and what it was made from. */
  readonly slacks?: number;
  readonly originals?: readonly Ref<ProblemData>[];
}
