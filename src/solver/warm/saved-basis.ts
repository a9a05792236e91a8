import type { Basis } from "../backend.ts";
import type { LinearProgram } from "../program.ts";
import { DOWN, UP } from "./ratio-test.ts";

/**
 * A basis in a byte for each variable: 0 at its lower bound, 1 at its upper, and more if it is basic. That number is the
 * logarithm of its steepest-edge norm, which would take a solve for each row to find again.
 */
export type SavedBasis = Uint8Array;

const [AT_UPPER, BASIC] = [1, 2];
const STEPS_TO_DOUBLE = 4;
/** The byte of a norm of 1. */
const UNIT = 96;
const NORMS = Float64Array.from({ length: 256 }, (_, byte) => 2 ** ((byte - UNIT) / STEPS_TO_DOUBLE));

export function encodeBasis(isBasic: Uint8Array, moves: Uint8Array, norms: Float64Array): SavedBasis {
  const saved = new Uint8Array(isBasic.length);
  for (let k = 0; k < saved.length; k++) {
    if (isBasic[k]) saved[k] = Math.max(BASIC, Math.min(255, UNIT + 0.5 + STEPS_TO_DOUBLE * Math.log2(norms[k] || 1)));
    else if (moves[k] === DOWN) saved[k] = AT_UPPER;
  }
  return saved;
}

export function decodeBasis(saved: SavedBasis, isBasic: Uint8Array, moves: Uint8Array, norms: Float64Array): void {
  for (let k = 0; k < saved.length; k++) {
    isBasic[k] = +(saved[k] >= BASIC);
    moves[k] = saved[k] === AT_UPPER ? DOWN : UP;
    norms[k] = isBasic[k] ? NORMS[saved[k]] : 1;
  }
}

/** How many of these variables are not basic in a saved basis. It takes at least as many pivots to get there. */
export function missingFrom(saved: SavedBasis, basic: Int32Array): number {
  let count = 0;
  for (let i = 0; i < basic.length; i++) count += +(saved[basic[i]] < BASIC);
  return count;
}

/** The solver's own basis, a status to a byte. One byte more tells it from a basis of our simplex method. */
export function fromSolver({ columns, rows }: Basis): SavedBasis {
  const saved = new Uint8Array(columns.length + rows.length + 1);
  saved.set(columns);
  saved.set(rows, columns.length);
  return saved;
}

export function forSolver(saved: SavedBasis | undefined, { columns, rows }: LinearProgram): Basis | undefined {
  const width = columns.cost.length;
  if (saved?.length !== width + rows.lower.length + 1) return undefined;
  return { columns: new Int32Array(saved.subarray(0, width)), rows: new Int32Array(saved.subarray(width, -1)) };
}
