// Mean-CVaR as an ordinary two-stage model (Rockafellar and Uryasev, 2000). The first stage gains a threshold t, and
// the second an excess e ≥ max(recourse - t, 0). The recourse then costs
// (1 - weight) × recourse + weight × (t + e / (1 - level)). When maximising, e is the shortfall below t.
import { total } from "../../math/statistics.ts";
import type { Outcomes } from "../outcomes.ts";
import { signOf } from "../results.ts";
import type { Risk } from "../risk.ts";
import type { Binding, LinearModel, LinearProblem } from "./model.ts";
import { wiringOf } from "./realisation.ts";

function unused(name: string, taken: readonly string[]): string {
  return taken.includes(name) ? unused(`${name}_`, taken) : name;
}

function extended(array: Float64Array, ...more: number[]): Float64Array {
  const longer = new Float64Array(array.length + more.length);
  longer.set(array);
  longer.set(more, array.length);
  return longer;
}

/** The matrix with one more row, which has these entries in the old columns and then in the new ones. */
function withRow({ matrix, rows }: LinearModel, entries: Float64Array): LinearModel["matrix"] {
  const room = matrix.values.length + entries.length;
  const [starts, rowOf, values] = [new Int32Array(entries.length + 1), new Int32Array(room), new Float64Array(room)];
  let end = 0;
  entries.forEach((entry, j) => {
    if (j + 1 < matrix.starts.length) {
      const [from, to] = [matrix.starts[j], matrix.starts[j + 1]];
      rowOf.set(matrix.rows.subarray(from, to), end);
      values.set(matrix.values.subarray(from, to), end);
      end += to - from;
    }
    if (entry !== 0) {
      rowOf[end] = rows.names.length;
      values[end++] = entry;
    }
    starts[j + 1] = end;
  });
  return { starts, rows: rowOf.slice(0, end), values: values.slice(0, end) };
}

/** A random cost counts for 1 - weight in the objective, and in full in the row of the excess. */
function rebound(problem: LinearProblem, weight: number, variables: readonly string[], row: string): Binding[] {
  const { model, firstStageColumns } = problem;
  const sign = signOf(model.sense);
  const { effects, targets: places } = wiringOf(problem, variables);
  const targets = variables.map((): Binding["targets"][number][] => []);
  effects.forEach(({ k, target, scale, offset }, n) => {
    const { part, column } = places[n];
    if (part !== "cost" && part !== "offset") return void targets[k].push({ target, scale, offset });
    // Only what an outcome adds to the constant or to a first-stage cost is recourse.
    const certain = part === "offset" ? model.offset : firstStageColumns[column] ? model.columns.cost[column] : 0;
    const [inRow, side] =
      part === "offset" ? [`rhs:${row}`, sign] : [`coef:${row}:${model.columns.names[column]}`, -sign];
    targets[k].push(
      { target, scale: (1 - weight) * scale, offset: certain + (1 - weight) * (offset - certain) },
      { target: inRow, scale: side * scale, offset: side * (offset - certain) },
    );
  });
  return variables.map((variable, k) => ({ variable, targets: targets[k] }));
}

/** The model whose mean over these outcomes is the problem's measure. The threshold is its last first-stage column. */
export function riskForm(
  problem: LinearProblem,
  risk: Risk | undefined,
  { variables, probabilities }: Pick<Outcomes, "variables" | "probabilities">,
): LinearProblem {
  if (!risk?.weight) return problem;
  const { level, weight } = risk;
  const { model, firstStageColumns, firstStageRows } = problem;
  const { columns, rows } = model;
  const sign = signOf(model.sense);
  const row = unused("cvar_tail", rows.names);
  const costs = columns.cost.map((cost, j) => (firstStageColumns[j] ? cost : (1 - weight) * cost));
  const entries = columns.cost.map((cost, j) => (firstStageColumns[j] ? 0 : -sign * cost));
  return {
    type: "linear",
    model: {
      ...model,
      columns: {
        names: [...columns.names, unused("cvar_threshold", columns.names), unused("cvar_excess", columns.names)],
        cost: extended(costs, weight * total(probabilities), (sign * weight) / (1 - level)),
        lower: extended(columns.lower, -Infinity, 0),
        upper: extended(columns.upper, Infinity, Infinity),
        integer: Uint8Array.from([...columns.integer, 0, 0]),
      },
      rows: {
        names: [...rows.names, row],
        lower: extended(rows.lower, 0),
        upper: extended(rows.upper, Infinity),
        rhs: extended(rows.rhs, 0),
      },
      matrix: withRow(model, extended(entries, sign, 1)),
    },
    firstStageColumns: Uint8Array.from([...firstStageColumns, 1, 0]),
    firstStageRows: Uint8Array.from([...firstStageRows, 0]),
    bindings: rebound(problem, weight, variables, row),
  };
}
