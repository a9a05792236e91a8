import { largestEntries } from "../../solver/program.ts";
import type { FirstStage, Violation } from "../problem.ts";
import type { LinearProblem } from "./model.ts";

/** Solvers accept a miss of 1e-6, so a decision that one found must pass with as much. */
const TOLERANCE = 2e-6;

/** The positions at which `flags` holds `flag`. */
export function positionsOf(flags: Uint8Array, flag: 0 | 1): Int32Array {
  const positions = new Int32Array(flags.length);
  let count = 0;
  for (let i = 0; i < flags.length; i++) if (flags[i] === flag) positions[count++] = i;
  return positions.slice(0, count);
}

const shown = (value: number): number => Number(value.toPrecision(12));

/** How `value` misses its bounds, if it does. `scale` is the size of the terms that it is the sum of, and `unit` that of their coefficients. */
function miss(value: number, lower: number, upper: number, scale: number, unit = 1): string | undefined {
  const slack = TOLERANCE * unit + 2e-9 * scale;
  if (value < lower - slack) return `${shown(value)}, below its lower bound of ${shown(lower)}`;
  if (value > upper + slack) return `${shown(value)}, above its upper bound of ${shown(upper)}`;
  return undefined;
}

export function linearFirstStage({ model, firstStageColumns, firstStageRows }: LinearProblem): FirstStage {
  const { columns, rows, matrix } = model;
  const first = positionsOf(firstStageColumns, 1);
  const variables = Array.from(first, (j) => columns.names[j]);

  function checkColumns(values: Float64Array): Violation | undefined {
    for (const [k, j] of first.entries()) {
      const value = values[k];
      const blame = (what: string): Violation => ({
        variables: [variables[k]],
        reason: `"${variables[k]}" is ${what}`,
      });
      if (!Number.isFinite(value)) return blame(`${value}, but must be a finite number`);
      const outside = miss(value, columns.lower[j], columns.upper[j], Math.abs(value));
      if (outside !== undefined) return blame(outside);
      if (columns.integer[j] && Math.abs(value - Math.round(value)) > TOLERANCE) {
        return blame(`${shown(value)}, but must be a whole number`);
      }
    }
    return undefined;
  }

  // An integer counts as the nearest whole number, since a big M would make much of the difference.
  const whole = (values: Float64Array): Float64Array =>
    values.map((value, k) => (columns.integer[first[k]] ? Math.round(value) : value));

  function checkRows(values: Float64Array): Violation | undefined {
    const largest = largestEntries(matrix, rows.names.length);
    const activity = new Float64Array(rows.names.length);
    const scale = new Float64Array(rows.names.length);
    for (const [k, j] of first.entries()) {
      for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) {
        activity[matrix.rows[e]] += matrix.values[e] * values[k];
        scale[matrix.rows[e]] += Math.abs(matrix.values[e] * values[k]) * (columns.integer[j] ? 1e-5 : 1);
      }
    }
    for (const i of positionsOf(firstStageRows, 1)) {
      const outside = miss(activity[i], rows.lower[i], rows.upper[i], scale[i], Math.min(1, largest[i] || 1));
      if (outside === undefined) continue;
      const holds = (j: number): boolean => matrix.rows.subarray(matrix.starts[j], matrix.starts[j + 1]).includes(i);
      return {
        variables: variables.filter((_, k) => holds(first[k])),
        reason: `the first-stage row "${rows.names[i]}" comes to ${outside}`,
      };
    }
    return undefined;
  }

  return {
    sense: model.sense,
    variables,
    firstStageCost: (values) =>
      whole(values).reduce((sum, value, k) => sum + columns.cost[first[k]] * value, model.offset),
    check: (values) => checkColumns(values) ?? checkRows(whole(values)),
  };
}
