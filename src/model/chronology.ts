// One model of a whole horizon, and which of its columns and rows belong to which step.
import type { LinearProblem } from "./linear/model.ts";
import type { Outcomes } from "./outcomes.ts";
import type { ProblemData } from "./results.ts";

/** The columns or rows that differ only in their step. */
export interface Family {
  /** Its members' name with `*` for the step, as users see it: `Generator_p(*,wind)`. */
  readonly name: string;
  /** For each step, the member's position in the model, or -1 if that step has none. */
  readonly members: Int32Array;
}

export interface ColumnFamily extends Family {
  /** A state's member is its level at the end of that step. */
  readonly kind: "flow" | "state";
}

export interface RowFamily extends Family {
  /**
   * A `state` row is the equation that gives its state at its step from the level one step before. An `across` row is any
   * other with flows of several steps, such as a ramp, and belongs to the latest. A `step` row is all the rest.
   */
  readonly kind: "step" | "state" | "across";
  /** For a `state` row: the position of its state among the column families. */
  readonly state?: number;
}

/** Columns and rows that are in no family have no step, and are the same in every small model. */
export interface Chronology {
  /** For each step in order: an ISO date and time such as `2017-01-01 03:00:00`, or the number or text in the names. */
  readonly labels: readonly string[];
  /** If the labels are dates: each in milliseconds, read as UTC. */
  readonly times?: Float64Array;
  /** What each step weighs in a mean. The costs of most flows are in proportion to it. */
  readonly lengths: Float64Array;
  /** The steps that must begin a segment, rising from 0, such as the first of an investment period. */
  readonly breaks: Int32Array;
  readonly columns: readonly ColumnFamily[];
  readonly rows: readonly RowFamily[];
  /** The rows in no family that sum over steps, such as a cap on emissions. */
  readonly limits: Int32Array;
}

export interface ChronologicalProblem extends ProblemData {
  readonly type: "chronological";
  /** The model as the user wrote it. Its first stage is the decision, and only that has integers. */
  readonly linear: LinearProblem;
  readonly chronology: Chronology;
  /** What the user's library calls a column family, or a column or row with no step, by its name here, and its unit if known. */
  readonly captions?: Readonly<Record<string, { readonly name: string; readonly unit?: string }>>;
}

export const isChronological = (data: ProblemData): data is ChronologicalProblem => data.type === "chronological";

/** The one outcome of a chronological problem. Its data is in the model already. */
export const WHOLE_HORIZON: Outcomes = {
  variables: [],
  ids: ["the whole horizon"],
  probabilities: Float64Array.of(1),
  values: new Float64Array(),
};

/** How the whole horizon is operated under a decision. Costs and prices keep the model's own sign. */
export interface Operation {
  /** For each column family. */
  readonly costs: Float64Array;
  /** For each limit: its row's value, and by how much the objective changes if its bound rises by 1. */
  readonly limits: { readonly use: Float64Array; readonly price: Float64Array };
  /** For each state, in the order of the column families: its level at the end of each step, or NaN. */
  readonly levels: readonly Float32Array[];
}
