// What merging steps would hide under one decision. In a segment, the merged model understates the cost by about the
// covariance of a balance's price and what is left for it to meet: in power terms, of price and residual load. The same
// holds for a flow and its own varying price.
import type { ChronologicalProblem, Family } from "../../model/chronology.ts";
import { signOf } from "../../model/results.ts";
import type { Operated } from "../../problems/chronological/whole-horizon.ts";
import { defineKind } from "../../task/ref.ts";

/** Two series by step, whose product times the step's length is a cost. */
export interface Pair {
  readonly price: Float32Array;
  readonly quantity: Float32Array;
}

export const sensitivityKind = defineKind<readonly Pair[]>("sensitivity");

const varies = (series: Float32Array): boolean =>
  series.every(Number.isFinite) && series.some((value) => Math.abs(value - series[0]) > 1e-5 * Math.abs(series[0]));

/** A step without a member repeats the one before, so that it adds no variation of its own. */
function seriesOf({ members }: Family, valueOf: (member: number, step: number) => number): Float32Array {
  const first = members.findIndex((member) => member >= 0);
  let last = valueOf(members[first], first);
  return Float32Array.from(members, (member, t) => (member < 0 ? last : (last = valueOf(member, t))));
}

export function sensitivityOf({ chronology, linear }: ChronologicalProblem, operated: Operated): Pair[] {
  const { lengths } = chronology;
  const { columns, matrix, sense } = linear.model;
  const { starts, rows: rowOf, values: entries } = matrix;
  const { duals, values, lower, upper } = operated;
  const residual = operated.sides.slice();
  const flowsIn = new Int32Array(residual.length);
  const flows = chronology.columns.filter(({ kind }) => kind === "flow");
  for (const family of flows) {
    const isPartial = family.members.includes(-1);
    const limit = [upper, lower].find((bounds) => {
      const series = seriesOf(family, (j) => bounds[j]);
      return varies(series) || (isPartial && Number.isFinite(series[0]));
    });
    for (const j of family.members) {
      for (let e = starts[j]; j >= 0 && e < starts[j + 1]; e++) {
        flowsIn[rowOf[e]]++;
        if (limit && Number.isFinite(limit[j])) residual[rowOf[e]] -= entries[e] * limit[j];
      }
    }
  }

  const pairs: Pair[] = [];
  /** What each row's dual would be if its family's price never moved. */
  const steady = new Float64Array(residual.length);
  for (const family of chronology.rows) {
    const isState = family.kind === "state";
    if (family.kind === "across" || !family.members.some((i) => flowsIn[i] > Number(!isState))) continue;
    const price = seriesOf(family, (i, t) => duals[i] / (isState ? 1 : lengths[t]));
    pairs.push({ price, quantity: seriesOf(family, (i, t) => residual[i] / (isState ? lengths[t] : 1)) });
    const mean = price.reduce((sum, value) => sum + value, 0) / price.length;
    family.members.forEach((i, t) => i >= 0 && (steady[i] = mean * (isState ? 1 : lengths[t])));
  }
  for (const i of chronology.limits) steady[i] = duals[i];
  for (const family of flows) {
    const price = seriesOf(family, (j, t) => {
      let reduced = signOf(sense) * columns.cost[j];
      for (let e = starts[j]; e < starts[j + 1]; e++) reduced -= steady[rowOf[e]] * entries[e];
      return reduced / lengths[t];
    });
    pairs.push({ price, quantity: seriesOf(family, (j) => values[j]) });
  }
  return pairs.filter(({ price, quantity }) => varies(price) && varies(quantity));
}

/** Before any decision is known: each series of the model's own data against itself, in units of its range. */
export function inputsOf({ chronology, linear }: ChronologicalProblem): Pair[] {
  const { columns, rows, matrix } = linear.model;
  const ofDecision = new Float64Array(rows.rhs.length);
  linear.firstStageColumns.forEach((first, j) => {
    for (let e = matrix.starts[j]; first && e < matrix.starts[j + 1]; e++)
      ofDecision[matrix.rows[e]] += matrix.values[e];
  });
  const ofEach = (families: readonly Family[], arrays: readonly Float64Array[]): Float32Array[] =>
    families.flatMap((family) => arrays.map((array) => seriesOf(family, (member) => array[member])));
  const steady = chronology.rows.filter(({ kind }) => kind === "step");
  return [...ofEach(steady, [rows.rhs, ofDecision]), ...ofEach(chronology.columns, [columns.cost, columns.upper])]
    .filter(varies)
    .map((series) => {
      const range = series.reduce((a, b) => Math.max(a, b)) - series.reduce((a, b) => Math.min(a, b));
      const scaled = series.map((value) => value / range);
      return { price: scaled, quantity: scaled };
    });
}
