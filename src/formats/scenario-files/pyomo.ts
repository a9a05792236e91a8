// What Pyomo's writers do that makes files of one model differ.
import type { LinearModel } from "../../model/linear/model.ts";

export const ONE = "ONE_VAR_CONSTANT";

/** Pyomo writes the row `demand` as `c_u_demand_`. */
export const isFromPyomo = ({ rows }: LinearModel): boolean => rows.names.some((name) => /^[cr]_[elu]_.*_$/.test(name));

export function withoutColumns(model: LinearModel, dropped: ReadonlySet<number>): LinearModel {
  const { columns, matrix } = model;
  const keptEntries = new Uint8Array(matrix.values.length).fill(1);
  for (const j of dropped) keptEntries.fill(0, matrix.starts[j], matrix.starts[j + 1]);
  const keptColumn = (_: unknown, j: number): boolean => !dropped.has(j);
  const keptEntry = (_: unknown, e: number): boolean => keptEntries[e] === 1;
  const starts = [0];
  for (const j of columns.names.keys()) {
    if (!dropped.has(j)) starts.push(starts[starts.length - 1] + matrix.starts[j + 1] - matrix.starts[j]);
  }
  return {
    ...model,
    columns: {
      names: columns.names.filter(keptColumn),
      cost: columns.cost.filter(keptColumn),
      lower: columns.lower.filter(keptColumn),
      upper: columns.upper.filter(keptColumn),
      integer: columns.integer.filter(keptColumn),
    },
    matrix: {
      starts: Int32Array.from(starts),
      rows: matrix.rows.filter(keptEntry),
      values: matrix.values.filter(keptEntry),
    },
  };
}

/**
 * Pyomo adds a column that is fixed at 1, by its bounds or by a row, to a file whose objective has a constant or in
 * which a row has lost all its terms. This gives the same model without them.
 */
export function withoutConstantColumn(model: LinearModel): LinearModel {
  const { columns, rows, matrix } = model;
  const one = columns.names.indexOf(ONE);
  if (one < 0) return model;
  const fixing = rows.names.indexOf(`c_e_${ONE}`);
  if (fixing < 0 && (columns.lower[one] !== 1 || columns.upper[one] !== 1)) return model;

  const [begin, end] = [matrix.starts[one], matrix.starts[one + 1]];
  const constants = new Float64Array(rows.names.length);
  for (let e = begin; e < end; e++) constants[matrix.rows[e]] = matrix.values[e];
  const otherRow = (_: unknown, i: number): boolean => i !== fixing;
  const moved = (side: Float64Array): Float64Array => side.map((value, i) => value - constants[i]).filter(otherRow);
  const rest = withoutColumns(model, new Set([one]));
  return {
    ...rest,
    offset: model.offset + columns.cost[one],
    rows: {
      names: rows.names.filter(otherRow),
      lower: moved(rows.lower),
      upper: moved(rows.upper),
      rhs: moved(rows.rhs),
    },
    matrix: { ...rest.matrix, rows: rest.matrix.rows.map((i) => (fixing >= 0 && i > fixing ? i - 1 : i)) },
  };
}
