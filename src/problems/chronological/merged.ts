// The models with one copy of each family for each segment. docs/guides/whole-year.md has the rules. Both begin with the
// decision's columns, in their own order.
import type { ChronologicalProblem } from "../../model/chronology.ts";
import { positionsOf } from "../../model/linear/first-stage.ts";
import type { LinearModel } from "../../model/linear/model.ts";
import { CombinedRows, spansOf, stepsIn } from "./combined-rows.ts";

/** A column over the combined rows, which rise. */
interface Column {
  readonly cost: number;
  readonly rows: readonly number[];
  readonly values: readonly number[];
}

/** Entries this close, relative to their terms, differ only by the rounding of a file with ten digits. */
const ROUNDING = 2e-9;

class MergedModel {
  readonly rows: CombinedRows;
  readonly #model: LinearModel;
  readonly #columns: (Column & { name: string; lower: number; upper: number; integer: number })[] = [];
  readonly #sums: Float64Array;
  readonly #sizes: Float64Array;
  #touched: number[] = [];
  #cost = 0;

  constructor({ chronology, linear }: ChronologicalProblem, rows: CombinedRows) {
    this.rows = rows;
    this.#model = linear.model;
    this.#sums = new Float64Array(rows.names.length);
    this.#sizes = new Float64Array(rows.names.length);
    const isOther = linear.firstStageColumns.map((first) => 1 - first);
    for (const { members } of chronology.columns) for (const j of members) if (j >= 0) isOther[j] = 0;
    for (const j of [...positionsOf(linear.firstStageColumns, 1), ...positionsOf(isOther, 1)]) {
      this.gather(j);
      this.add(this.take(), [j], [1]);
    }
  }

  /** Adds a column of the model to the one that is being made. `share` says how much of its entry in a row counts. */
  gather(j: number, weight = 1, share?: (row: number) => number): void {
    const { starts, rows: rowOf, values } = this.#model.matrix;
    const { targets, multipliers } = this.rows;
    this.#cost += weight * this.#model.columns.cost[j];
    for (let e = starts[j]; e < starts[j + 1]; e++) {
      const entry = weight * values[e] * (share?.(rowOf[e]) ?? 1);
      for (let slot = 2 * rowOf[e]; entry !== 0 && slot < 2 * rowOf[e] + 2 && targets[slot] >= 0; slot++) {
        const target = targets[slot];
        if (this.#sizes[target] === 0) this.#touched.push(target);
        this.#sums[target] += multipliers[slot] * entry;
        this.#sizes[target] += Math.abs(multipliers[slot] * entry) || Number.MIN_VALUE;
      }
    }
  }

  take(): Column {
    const rows = this.#touched.filter((i) => Math.abs(this.#sums[i]) > ROUNDING * this.#sizes[i]).sort((a, b) => a - b);
    const column = { cost: this.#cost, rows, values: rows.map((i) => this.#sums[i]) };
    for (const i of this.#touched) this.#sums[i] = this.#sizes[i] = 0;
    this.#touched = [];
    this.#cost = 0;
    return column;
  }

  /** The column is the mean of these members by these weights, and has the first one's name. */
  add(column: Column, members: readonly number[], weights: readonly number[]): void {
    const { names, lower, upper, integer } = this.#model.columns;
    const whole = weights.reduce((sum, weight) => sum + weight, 0);
    const mean = (bounds: Float64Array): number =>
      members.every((j) => bounds[j] === bounds[members[0]])
        ? bounds[members[0]]
        : members.reduce((sum, j, k) => sum + weights[k] * bounds[j], 0) / whole;
    const [first] = members;
    this.#columns.push({
      ...column,
      name: names[first],
      lower: mean(lower),
      upper: mean(upper),
      integer: integer[first],
    });
  }

  build(): LinearModel {
    const columns = this.#columns;
    const numbers = (field: "cost" | "lower" | "upper"): Float64Array =>
      Float64Array.from(columns, (each) => each[field]);
    const [lower, upper] = [Float64Array.from(this.rows.lower), Float64Array.from(this.rows.upper)];
    const starts = new Int32Array(columns.length + 1);
    columns.forEach(({ rows }, j) => (starts[j + 1] = starts[j] + rows.length));
    return {
      sense: this.#model.sense,
      offset: this.#model.offset,
      columns: {
        names: columns.map(({ name }) => name),
        cost: numbers("cost"),
        lower: numbers("lower"),
        upper: numbers("upper"),
        integer: Uint8Array.from(columns, ({ integer }) => integer),
      },
      rows: { names: this.rows.names, lower, upper, rhs: upper.map((side, i) => (side < Infinity ? side : lower[i])) },
      matrix: {
        starts,
        rows: Int32Array.from(columns.flatMap(({ rows }) => rows)),
        values: Float64Array.from(columns.flatMap(({ values }) => values)),
      },
    };
  }
}

/** The small model. A flow is the same throughout a segment, and a level moves evenly from one segment's end to the next. */
export function mergedModel(problem: ChronologicalProblem, segments: Int32Array): LinearModel {
  const { chronology } = problem;
  const { lengths, breaks } = chronology;
  const spans = spansOf(chronology, segments);
  const merged = new MergedModel(problem, new CombinedRows(problem, spans, false));
  const { stateOf, decay } = merged.rows;
  chronology.columns.forEach(({ kind, members }, family) => {
    const steps = spans.map((span) => stepsIn(members, span));
    const follows = (k: number): boolean =>
      k < spans.length && !breaks.includes(spans[k].first) && members[spans[k].first - 1] >= 0;
    /** Adds the levels inside a segment, by how far each has moved towards the segment's own end, or else by the rest. */
    const gatherInner = (k: number, ownEnd: boolean): void => {
      const whole = steps[k].reduce((sum, t) => sum + lengths[t], 0);
      let passed = 0;
      for (const t of steps[k].slice(0, -1)) {
        const moved = follows(k) ? (passed += lengths[t]) / whole : 1;
        merged.gather(members[t], ownEnd ? moved : 1 - moved, (row) => Number(stateOf[row] !== family));
      }
    };
    steps.forEach((own, k) => {
      if (own.length === 0) return;
      if (kind === "flow") {
        for (const t of own) merged.gather(members[t]);
        const weights = own.map((t) => lengths[t]);
        return merged.add(
          merged.take(),
          own.map((t) => members[t]),
          weights,
        );
      }
      const last = members[own[own.length - 1]];
      const equation = chronology.rows.find(({ state }) => state === family)?.members[own[own.length - 1]];
      merged.gather(last, 1, (row) => (row !== equation && stateOf[row] === family ? (decay.get(row) ?? 1) : 1));
      gatherInner(k, true);
      if (follows(k + 1)) gatherInner(k + 1, false);
      merged.add(merged.take(), [last], [1]);
    });
  });
  return merged.build();
}

const isNear = (a: number, b: number): boolean => a === b || Math.abs(a - b) <= ROUNDING * Math.abs(a);

/** By how much `column` is a positive multiple of `other`, or 0 if it is none. */
function multipleOf(column: Column, other: Column): number {
  const factor = other.rows.length > 0 ? column.values[0] / other.values[0] : column.cost / other.cost;
  const isAlike =
    column.rows.length === other.rows.length &&
    isNear(column.cost, factor * other.cost) &&
    column.rows.every((i, k) => i === other.rows[k] && isNear(column.values[k], factor * other.values[k]));
  return isAlike && factor > 0 ? factor : 0;
}

/** A column is compared with so many of the latest that stayed apart, which keeps long segments quick. */
const COMPARED = 8;

/**
 * A relaxation of the whole model, whatever that holds. Columns are merged only where the combined rows cannot tell them
 * apart, so those whose price or efficiency varies within a segment stay as they are.
 */
export function relaxedModel(problem: ChronologicalProblem, segments: Int32Array): LinearModel {
  const spans = spansOf(problem.chronology, segments);
  const merged = new MergedModel(problem, new CombinedRows(problem, spans, true));
  for (const { members } of problem.chronology.columns) {
    for (const span of spans) {
      const groups: { column: Column; members: number[]; factors: number[] }[] = [];
      for (const t of stepsIn(members, span)) {
        merged.gather(members[t]);
        const column = merged.take();
        if (column.rows.length === 0 && column.cost === 0) continue;
        const group = groups.slice(-COMPARED).find((each) => multipleOf(column, each.column) > 0);
        if (!group) groups.push({ column, members: [members[t]], factors: [1] });
        group?.members.push(members[t]);
        group?.factors.push(multipleOf(column, group.column));
      }
      for (const { column, members: alike, factors } of groups) {
        const whole = factors.reduce((sum, factor) => sum + factor, 0);
        const values = column.values.map((value) => whole * value);
        merged.add({ cost: whole * column.cost, rows: column.rows, values }, alike, factors);
      }
    }
  }
  return merged.build();
}

/** Whether two models have the same numbers, but for rounding. */
export function isSameModel(a: LinearModel, b: LinearModel): boolean {
  const numbers = ({ columns, rows, matrix }: LinearModel): (Float64Array | Int32Array)[] => [
    columns.cost,
    columns.lower,
    columns.upper,
    rows.lower,
    rows.upper,
    matrix.starts,
    matrix.rows,
    matrix.values,
  ];
  const others = numbers(b);
  return numbers(a).every(
    (own, k) => own.length === others[k].length && own.every((value, at) => isNear(value, others[k][at])),
  );
}
