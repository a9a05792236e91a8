import type { LinearProgram } from "../program.ts";

/** Moves that take 1 from a column, add 1 to a column, or both, and that leave every equality row as it is. */
export interface Moves {
  /** For each column, and last for none, the moves that take from it are `firstMove[j]` up to `firstMove[j + 1]`. */
  readonly firstMove: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly cost: Float64Array;
  /** What each move adds to the inequality rows. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
  /** Columns of one group have the same entries in equality rows, and so can trade places. Continuous ones have -1. */
  readonly group: Int32Array;
  /** Columns of one kind are in the same inequality rows, as the jobs on one machine are. Those in no equality have -1. */
  readonly kind: Int32Array;
}

/** Bounds the moves among the many columns of a wide equality row. */
const MAX_PARTNERS = 30;

export function listMoves({ columns, rows, matrix }: LinearProgram): Moves {
  const none = columns.cost.length;
  const isEquality = (e: number): boolean => rows.lower[matrix.rows[e]] === rows.upper[matrix.rows[e]];
  const [group, kind] = [new Int32Array(none + 1).fill(-1), new Int32Array(none + 1).fill(-1)];
  const [groups, kinds] = [new Map<string, number>(), new Map<string, number>()];
  const members: number[][] = [];
  for (let j = 0; j <= none; j++) {
    if (j < none && !columns.integer[j]) continue;
    let equalities = "";
    let others = "";
    for (let e = matrix.starts[j]; j < none && e < matrix.starts[j + 1]; e++) {
      if (isEquality(e)) equalities += `${matrix.rows[e]}:${matrix.values[e]} `;
      else others += `${matrix.rows[e]} `;
    }
    groups.set(equalities, (group[j] = groups.get(equalities) ?? groups.size));
    if (equalities) kinds.set(others, (kind[j] = kinds.get(others) ?? kinds.size));
    (members[group[j]] ??= []).push(j);
  }

  const [firstMove, taken, to, cost, starts, changed, values]: number[][] = [[0], [], [], [], [0], [], []];
  const addEntries = (j: number, sign: number, first: number): void => {
    for (let e = matrix.starts[j]; j < none && e < matrix.starts[j + 1]; e++) {
      if (isEquality(e)) continue;
      const shared = changed.indexOf(matrix.rows[e], first);
      if (shared >= 0) values[shared] += sign * matrix.values[e];
      else values[changed.push(matrix.rows[e]) - 1] = sign * matrix.values[e];
    }
  };
  const costOf = (j: number): number => (j < none ? columns.cost[j] : 0);
  for (let from = 0; from <= none; from++) {
    const partners = group[from] < 0 ? [] : members[group[from]];
    for (const other of from === none ? partners : partners.slice(-MAX_PARTNERS)) {
      if (other === from) continue;
      const first = changed.length;
      addEntries(from, -1, first);
      addEntries(other, 1, first);
      taken.push(from);
      to.push(other);
      cost.push(costOf(other) - costOf(from));
      starts.push(changed.length);
    }
    firstMove.push(to.length);
  }
  return {
    firstMove: new Int32Array(firstMove),
    from: new Int32Array(taken),
    to: new Int32Array(to),
    cost: new Float64Array(cost),
    starts: new Int32Array(starts),
    rows: new Int32Array(changed),
    values: new Float64Array(values),
    group,
    kind,
  };
}
