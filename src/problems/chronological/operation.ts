// What an optimum of the whole horizon says to a planner.
import type { ChronologicalProblem, Operation } from "../../model/chronology.ts";
import { signOf } from "../../model/results.ts";
import type { Operated } from "./whole-horizon.ts";

export function operationOf({ chronology, linear }: ChronologicalProblem, { values, duals }: Operated): Operation {
  const { columns, matrix, sense } = linear.model;
  const activity = new Float64Array(duals.length);
  for (let j = 0; j < values.length; j++) {
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++)
      activity[matrix.rows[e]] += matrix.values[e] * values[j];
  }
  return {
    costs: Float64Array.from(chronology.columns, ({ members }) =>
      members.reduce((sum, j) => (j < 0 ? sum : sum + columns.cost[j] * values[j]), 0),
    ),
    limits: {
      use: Float64Array.from(chronology.limits, (i) => activity[i]),
      price: Float64Array.from(chronology.limits, (i) => signOf(sense) * duals[i] + 0),
    },
    levels: chronology.columns
      .filter(({ kind }) => kind === "state")
      .map(({ members }) => Float32Array.from(members, (j) => (j < 0 ? NaN : values[j]))),
  };
}

const SHOWN = 3;

const amount = (miss: number): string =>
  `${Number(Math.abs(miss).toPrecision(4)).toLocaleString("en", { maximumSignificantDigits: 4 })}`;
const verb = (miss: number): string => (miss > 0 ? "falls short" : "is exceeded");

/** The rows that an infeasible decision misses when it misses least, with their steps and amounts, as a clause. */
export function describeMisses({ chronology, linear }: ChronologicalProblem, { misses }: Operated): string {
  const alone = new Map(misses);
  const clauses = chronology.rows.flatMap(({ name, members }) => {
    const missed = [...members.entries()].flatMap(([t, i]) => (alone.delete(i) ? { t, miss: misses.get(i) ?? 0 } : []));
    if (missed.length === 0) return [];
    const whole = missed.reduce((sum, { miss }) => sum + Math.abs(miss), 0);
    const worst = missed.sort((a, b) => Math.abs(b.miss) - Math.abs(a.miss)).slice(0, SHOWN);
    const steps = worst.map(({ t, miss }) => `${amount(miss)} at ${chronology.labels[t]}`).join(", ");
    const count = missed.length === 1 ? "1 step" : `${missed.length.toLocaleString("en")} steps`;
    return `"${name}" ${verb(worst[0].miss)} in ${count}, by ${amount(whole)} in all (${missed.length > SHOWN ? "most by " : ""}${steps})`;
  });
  for (const [i, miss] of alone) clauses.push(`"${linear.model.rows.names[i]}" ${verb(miss)} by ${amount(miss)}`);
  const more = clauses.length - 2 * SHOWN;
  return [...clauses.slice(0, 2 * SHOWN), ...(more > 0 ? [`and ${more} more rows`] : [])].join("; ");
}
