// The columns' families and steps while they are being worked out.
import { UserError } from "../../../task/errors.ts";
import { noMembers, type Indexed, type Matrix } from "./indexed.ts";

export interface Timeline extends Matrix {
  readonly steps: number;
  /** For each column, or -1. */
  readonly family: Int32Array;
  readonly step: Int32Array;
  readonly families: readonly { readonly name: string; readonly members: Int32Array }[];
}

/** Two columns with one name and step, as when the clocks go back, get different families. */
export function timelineOf(matrix: Matrix, columns: Indexed["columns"], steps: number): Timeline {
  const family = noMembers(columns.family.length);
  const step = noMembers(columns.family.length);
  const families: { name: string; members: Int32Array }[] = [];
  const copies = columns.names.map((): number[] => []);
  for (let j = 0; j < family.length; j++) {
    const [given, t] = [columns.family[j], columns.step[j]];
    if (given < 0 || t < 0) continue;
    let own = copies[given].find((f) => families[f].members[t] < 0);
    if (own === undefined) {
      own = families.push({ name: columns.names[given], members: noMembers(steps) }) - 1;
      copies[given].push(own);
      requireAlike(matrix, families.length, steps);
    }
    families[own].members[t] = j;
    family[j] = own;
    step[j] = t;
  }
  return { model: matrix.model, byRow: matrix.byRow, steps, family, step, families };
}

/** Each family takes memory for every step, so this keeps that in proportion to the model. */
export function requireAlike({ model }: Matrix, families: number, steps: number): void {
  if (families * steps <= 2 ** 24 + 16 * model.matrix.values.length) return;
  throw new UserError({
    reason: `The model's ${steps} steps have few columns and rows in common, so they cannot be merged`,
    hint: 'If the wrong index was taken for the time, give the right one as "time" (--time)',
  });
}

/** The entries of a row whose columns have a step. */
export function timedEntries({ byRow, step }: Timeline, i: number): number[] {
  const found: number[] = [];
  for (let e = byRow.starts[i]; e < byRow.ends[i]; e++) if (step[byRow.columns[e]] >= 0) found.push(e);
  return found;
}
