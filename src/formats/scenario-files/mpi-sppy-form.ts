// The form of a model that mpi-sppy reads rightly, and the way back from it. Its reader drops the objective's constant,
// ignores OBJSENSE with CBC before 2023, and fails on a row that is a range, is free or has no term.
import type { LinearModel } from "../../model/linear/model.ts";
import { largestEntries, minimising, rescaled, wholeBounds, type LinearProgram } from "../../solver/program.ts";
import { UserError } from "../../task/errors.ts";
import type { Labels } from "../mps/labels.ts";
import { rowType } from "../mps/write.ts";
import type { Attributes } from "./mpi-sppy-names.ts";
import { ONE, withoutColumns } from "./pyomo.ts";

/** CBC drops a coefficient that is no larger than this. */
export const SMALLEST = 1e-14;
/** Solvers may take a side this large for none. */
const LARGEST = 1e20;

/** What `export` changed, as it notes in a scenario's JSON file. */
export interface Changes {
  /** The model maximises, and the file minimises its objective's negative. */
  readonly negated: boolean;
  /** The model's own name for each one that differs in the file. */
  readonly columns: ReadonlyMap<string, string>;
  readonly rows: ReadonlyMap<string, string>;
  /** Each column that a row was set equal to, and which of its bounds is that row's right-hand side. */
  readonly slacks: ReadonlyMap<string, string>;
}

/** The program as a minimisation, with a fixed column for its constant and a slack for each row that would fail. */
export function mpiSppyForm(
  stated: LinearProgram,
  names: Attributes,
  fromAbove: readonly boolean[],
): { program: LinearProgram; labels: Labels; slacks: Changes["slacks"] } {
  const { offset, columns, rows, matrix } = minimising(stated);
  const largest = largestEntries(matrix, names.rows.length);
  const needsSlack = (i: number): boolean => {
    const sides = [...new Set([rows.lower[i], rows.upper[i]])].filter(Number.isFinite);
    const plain = sides.length === 1 && Math.abs(sides[0]) < LARGEST && largest[i] > SMALLEST;
    // Sides that cross are left for the writer to refuse.
    return !plain && rows.lower[i] <= rows.upper[i];
  };
  const slack = [...names.rows.keys()].filter(needsSlack);
  const added = [
    ...slack.map((i) => ({ name: names.slacks[i], cost: 0, lower: rows.lower[i], upper: rows.upper[i] })),
    ...(offset === 0 ? [] : [{ name: ONE, cost: offset, lower: 1, upper: 1 }]),
  ];
  const own = { cost: columns.cost, ...wholeBounds(stated) };
  const extended = (part: keyof typeof own): Float64Array =>
    Float64Array.from([...own[part], ...added.map((column) => column[part])]);
  const [lower, upper] = [rows.lower.slice(), rows.upper.slice()];
  for (const i of slack) lower[i] = upper[i] = 0;
  const ends = added.map((_, k) => matrix.values.length + Math.min(k + 1, slack.length));
  const sideOf = (i: number): string =>
    rowType(rows.lower[i], rows.upper[i], fromAbove[i]) === "L" ? "upper" : "lower";
  return {
    program: {
      sense: "minimise",
      offset: 0,
      columns: {
        cost: extended("cost"),
        lower: extended("lower"),
        upper: extended("upper"),
        integer: Uint8Array.from([...columns.integer, ...added.map(() => 0)]),
      },
      rows: { lower, upper },
      matrix: {
        starts: Int32Array.from([...matrix.starts, ...ends]),
        rows: Int32Array.from([...matrix.rows, ...slack]),
        values: Float64Array.from([...matrix.values, ...slack.map(() => -1)]),
      },
    },
    labels: { columns: [...names.columns, ...added.map(({ name }) => name)], rows: names.rows, fromAbove },
    slacks: new Map(slack.map((i) => [names.slacks[i], sideOf(i)])),
  };
}

function withoutSlacks(model: LinearModel, slacks: Changes["slacks"], file: string): LinearModel {
  const { columns, matrix } = model;
  const rows = structuredClone(model.rows);
  const at = new Map(columns.names.map((name, j) => [name, j]));
  const dropped = Array.from(slacks, ([name, side]) => {
    const j = at.get(name) ?? -1;
    const e = matrix.starts[j];
    const i = matrix.rows[e];
    const alone = j >= 0 && matrix.starts[j + 1] === e + 1 && columns.cost[j] === 0 && !columns.integer[j];
    if (!alone || matrix.values[e] !== -1 || rows.lower[i] !== 0 || rows.upper[i] !== 0) {
      const reason = `the column "${name}" is not the slack of one row, as it was when it was exported`;
      throw new UserError({ place: { file }, reason, hint: 'Remove it from "slacks" in the JSON file' });
    }
    rows.lower[i] = columns.lower[j];
    rows.upper[i] = columns.upper[j];
    rows.rhs[i] = side === "upper" ? rows.upper[i] : rows.lower[i];
    return j;
  });
  return withoutColumns({ ...model, rows }, new Set(dropped));
}

/** The model that was exported as `written`, whose constant column is already gone. */
export function restored(written: LinearModel, changes: Changes, file: string): LinearModel {
  const model = changes.slacks.size > 0 ? withoutSlacks(written, changes.slacks, file) : written;
  const { offset, columns } = rescaled(model, changes.negated ? -1 : 1);
  return {
    sense: changes.negated === (model.sense === "minimise") ? "maximise" : "minimise",
    offset: offset + 0,
    columns: {
      ...columns,
      cost: columns.cost.map((cost) => cost + 0),
      names: model.columns.names.map((name) => changes.columns.get(name) ?? name),
    },
    rows: { ...model.rows, names: model.rows.names.map((name) => changes.rows.get(name) ?? name) },
    matrix: model.matrix,
  };
}
