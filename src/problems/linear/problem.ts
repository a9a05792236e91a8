import type { ProblemData } from "../../model/results.ts";
import type { TwoStageProblem } from "../../model/problem.ts";
import { solveExtensive } from "./solve.ts";
import { linearFirstStage, positionsOf } from "../../model/linear/first-stage.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { realisationOf, type Realisation } from "../../model/linear/realisation.ts";
import { openRecourse } from "./recourse.ts";

export function isLinear(data: ProblemData): data is LinearProblem {
  return data.type === "linear";
}

export function openLinear(data: ProblemData): TwoStageProblem | undefined {
  if (!isLinear(data)) return undefined;
  const prepared = new WeakMap<readonly string[], Realisation>();
  const realisation = (variables: readonly string[]): Realisation => {
    const found = prepared.get(variables) ?? realisationOf(data, variables);
    prepared.set(variables, found);
    return found;
  };
  const { columns, rows, matrix } = data.model;
  // A warm solve takes time about in proportion to the model's size, on top of a fixed cost. The larger an LP, the more
  // warm solves it takes to pay for the cold one that starts each chunk.
  const effort = 500 + columns.names.length + rows.names.length + matrix.values.length;
  const branches = columns.integer.some((flag, j) => flag === 1 && data.firstStageColumns[j] === 0);
  const chunkSize = Math.max(8, Math.round(branches ? 270_000 / effort : 12_000 / Math.sqrt(effort)));
  return {
    ...linearFirstStage(data),
    defaultGap: { solve: 1e-7, evaluate: 0 },
    chunkSize,
    integerRecourse: branches,
    duals: { preferred: true, chunkSize },
    originals: data.originals ?? [],
    // A continuous second stage can serve half a customer, and one in whole numbers cannot.
    rounding: branches ? "zero-one" : "none",
    linear: () => data,
    tilted(shift): LinearProblem {
      const cost = columns.cost.slice();
      positionsOf(data.firstStageColumns, 1).forEach((j, k) => (cost[j] += shift(k, cost[j])));
      return { ...data, model: { ...data.model, columns: { ...columns, cost } } };
    },
    recourse: async (decision, variables, gap, _host, workLimit) =>
      openRecourse(realisation(variables), decision, gap, workLimit),
    solve: async (outcomes, settings) => solveExtensive(realisation(outcomes.variables), outcomes, settings),
  };
}
