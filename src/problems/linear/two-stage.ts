// Makes a two-stage problem of a model that knows nothing of stages.
import { UserError } from "../../task/errors.ts";
import type { LinearModel, LinearProblem } from "../../model/linear/model.ts";
import { matchNames } from "../../model/linear/patterns.ts";
import { type Target, wiringOf } from "../../model/linear/realisation.ts";
import { listed } from "../../formats/mps/cards.ts";
import { bindingsOf, type Mapping } from "./bindings.ts";

export interface Staging {
  /** Names or patterns of the first-stage columns. */
  readonly firstStage: readonly string[];
  /** What each plainly named variable sets, as a pipeline or a file gives it. */
  readonly random?: Mapping;
  /** The variables of the outcomes, if they are known. */
  readonly variables?: readonly string[];
}

/** Every entry that an outcome sets, checked against the model. */
function randomEntries(problem: LinearProblem, variables: readonly string[] | undefined): readonly Target[] {
  const all = variables ?? (problem.bindings ?? []).map(({ variable }) => variable);
  const { effects, targets } = wiringOf(
    problem,
    all,
    (name) => `The outcomes have a variable "${name}" that is neither in "random" nor an entry of the model`,
  );
  for (const [n, { part, column }] of targets.entries()) {
    if ((part !== "lower" && part !== "upper") || !problem.firstStageColumns[column]) continue;
    throw new UserError({
      reason: `"${effects[n].target}" is a bound of a first-stage column, so it cannot depend on the outcome`,
      hint: "Write the limit as a row, and make its right-hand side random",
    });
  }
  return targets;
}

/** The rows that hold only first-stage columns are first-stage. */
export function linearProblem(model: LinearModel, firstStageColumns: Uint8Array): LinearProblem {
  const { rows, matrix } = model;
  const firstStageRows = new Uint8Array(rows.names.length).fill(1);
  for (let j = 0; j < firstStageColumns.length; j++) {
    if (firstStageColumns[j]) continue;
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) firstStageRows[matrix.rows[e]] = 0;
  }
  return { type: "linear", model, firstStageColumns, firstStageRows };
}

/** A row is first-stage if it holds only first-stage columns and nothing in it is random. */
export function twoStage(model: LinearModel, staging: Staging): { problem: LinearProblem; warnings: string[] } {
  const { columns, rows } = model;
  const firstStageColumns = new Uint8Array(columns.names.length);
  for (const j of matchNames(columns.names, staging.firstStage, "column")) firstStageColumns[j] = 1;
  if (!firstStageColumns.includes(0)) {
    const hint = "Name only the columns that are decided before the outcome is known";
    throw new UserError({ reason: '"first-stage" matches every column, which leaves no second stage', hint });
  }
  const { bindings, warnings } = bindingsOf(model, staging.random ?? {}, staging.variables);
  const unbound = linearProblem(model, firstStageColumns);
  const { firstStageRows } = unbound;
  const problem = bindings.length > 0 ? { ...unbound, bindings } : unbound;
  const moved: string[] = [];
  for (const { row } of randomEntries(problem, staging.variables)) {
    if (row < 0 || !firstStageRows[row]) continue;
    firstStageRows[row] = 0;
    moved.push(rows.names[row]);
  }
  const warning = `Random rows with only first-stage columns must hold in every outcome: ${listed(moved)}.`;
  return { problem, warnings: moved.length > 0 ? [...warnings, warning] : warnings };
}
