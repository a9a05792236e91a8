import { UserError } from "../../task/errors.ts";
import type { Ref } from "../../task/ref.ts";
import { signOf, type ProblemData } from "../../model/results.ts";
import { positionsOf } from "../../model/linear/first-stage.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { matchNames } from "../../model/linear/patterns.ts";
import { isLinear } from "./problem.ts";

function matchingRows({ model, firstStageRows }: LinearProblem, patterns: readonly string[]): number[] {
  const rows = Array.from(positionsOf(firstStageRows, 0));
  const names = rows.map((i) => model.rows.names[i]);
  return matchNames(names, patterns, "second-stage row").map((k) => rows[k]);
}

/** Gives each matching row a penalised slack column for each side that it bounds. */
export function soften(
  problem: ProblemData,
  ref: Ref<ProblemData>,
  penalty: number,
  patterns: readonly string[],
): { soft: LinearProblem; rows: number } {
  if (!isLinear(problem)) {
    throw new UserError({ reason: `Only a linear problem can be softened, and this one is ${problem.type}` });
  }
  const { columns, rows, matrix, sense } = problem.model;
  const softened = matchingRows(problem, patterns);
  const taken = new Set(columns.names);
  const slacks = softened.flatMap((row) => {
    const sides = [
      { name: `under_${rows.names[row]}`, row, value: 1, bound: rows.lower[row] },
      { name: `over_${rows.names[row]}`, row, value: -1, bound: rows.upper[row] },
    ];
    // An outcome can make an infinite right-hand side finite.
    return sides.filter(({ bound }) => Number.isFinite(bound) || bound === rows.rhs[row]);
  });
  const names = slacks.map(({ name }) => {
    let free = name;
    while (taken.has(free)) free += "_";
    taken.add(free);
    return free;
  });

  const padded = (array: ArrayLike<number>, value: number): number[] =>
    Array.from(array).concat(names.map(() => value));
  const soft: LinearProblem = {
    ...problem,
    model: {
      ...problem.model,
      columns: {
        names: [...columns.names, ...names],
        cost: Float64Array.from(padded(columns.cost, signOf(sense) * penalty)),
        lower: Float64Array.from(padded(columns.lower, 0)),
        upper: Float64Array.from(padded(columns.upper, Infinity)),
        integer: Uint8Array.from(padded(columns.integer, 0)),
      },
      matrix: {
        starts: Int32Array.from([...matrix.starts, ...slacks.map((_, k) => matrix.values.length + k + 1)]),
        rows: Int32Array.from([...matrix.rows, ...slacks.map(({ row }) => row)]),
        values: Float64Array.from([...matrix.values, ...slacks.map(({ value }) => value)]),
      },
    },
    firstStageColumns: Uint8Array.from(padded(problem.firstStageColumns, 0)),
    slacks: (problem.slacks ?? 0) + slacks.length,
    originals: [...(problem.originals ?? []), ref],
  };
  return { soft, rows: softened.length };
}
