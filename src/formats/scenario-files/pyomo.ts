// What Pyomo's writers do that makes files of one model differ.
import type { LinearModel } from "../../model/linear/model.ts";

const ONE = "ONE_VAR_CONSTANT";

/** Pyomo writes the row `demand` as `c_u_demand_`. */
export const isFromPyomo = ({ rows }: LinearModel): boolean => rows.names.some((name) => /^[cr]_[elu]_.*_$/.test(name));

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
  const otherColumn = (_: unknown, j: number): boolean => j !== one;
  const otherRow = (_: unknown, i: number): boolean => i !== fixing;
  const otherEntry = (_: unknown, e: number): boolean => e < begin || e >= end;
  const moved = (side: Float64Array): Float64Array => side.map((value, i) => value - constants[i]).filter(otherRow);
  return {
    sense: model.sense,
    offset: model.offset + columns.cost[one],
    columns: {
      names: columns.names.filter(otherColumn),
      cost: columns.cost.filter(otherColumn),
      lower: columns.lower.filter(otherColumn),
      upper: columns.upper.filter(otherColumn),
      integer: columns.integer.filter(otherColumn),
    },
    rows: {
      names: rows.names.filter(otherRow),
      lower: moved(rows.lower),
      upper: moved(rows.upper),
      rhs: moved(rows.rhs),
    },
    matrix: {
      starts: matrix.starts.map((start, j) => (j > one ? start - (end - begin) : start)).filter(otherColumn),
      rows: matrix.rows.filter(otherEntry).map((i) => (fixing >= 0 && i > fixing ? i - 1 : i)),
      values: matrix.values.filter(otherEntry),
    },
  };
}
