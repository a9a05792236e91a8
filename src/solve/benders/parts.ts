// A problem taken apart for decomposition. Everything in this folder minimises.
import { extensiveForm } from "../../model/linear/extensive.ts";
import { positionsOf } from "../../model/linear/first-stage.ts";
import { realisationOf, wiringOf, type Realisation } from "../../model/linear/realisation.ts";
import { aversion, type Risk } from "../../model/risk.ts";
import { openProblem } from "../../problems/open.ts";
import { signOf, type ProblemData } from "../../model/results.ts";
import type { Subject } from "../method.ts";
import { cleaned } from "../whole.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";
import { costScale, wholeBounds, type LinearProgram } from "../../solver/program.ts";
import type { JobContext } from "../../task/job.ts";

/** What the search needs to know of a problem. */
export interface Shape {
  /** The objective is multiplied by this power of two. It is negative when maximising, and lifts tiny costs. */
  readonly scale: number;
  /** The first stage by itself, with whole bounds on its integers. */
  readonly first: LinearProgram;
  /** The first-stage columns that can move and that stand in a second-stage row. */
  readonly linking: Int32Array;
  /** Every linking column is an integer with two values. */
  readonly binary: boolean;
  readonly integerRecourse: boolean;
  /** One outcome takes so long that it is worth a job. */
  readonly large: boolean;
  /** `first` ends in a column for CVaR's threshold, which the second stage does not have. */
  readonly threshold: boolean;
}

export interface Parts {
  readonly shape: Shape;
  readonly realisation: Realisation;
  readonly outcomes: Outcomes;
  readonly risk?: Risk;
}

const LARGE_OUTCOME = 30_000;

/** The size of a model, as columns plus rows plus a tenth of its entries. */
export function sizeOf({ realisation }: Pick<Parts, "realisation">, outcomes: number): number {
  const { base, firstColumns, firstRows } = realisation;
  const second = base.columns.cost.length - firstColumns + base.rows.lower.length - firstRows;
  return firstColumns + firstRows + outcomes * (second + base.matrix.values.length / 10);
}

/** The first-stage columns whose costs an outcome sets. CVaR is not linear in those, as the mean is. */
function randomlyPriced({ problem }: Realisation, variables: readonly string[]): Set<number> {
  const { targets } = wiringOf(problem, variables);
  const priced = new Set(targets.flatMap(({ part, column }) => (part === "cost" ? [column] : [])));
  const first = positionsOf(problem.firstStageColumns, 1);
  return new Set([...first.keys()].filter((k) => priced.has(first[k])));
}

function withFreeColumn(program: LinearProgram): LinearProgram {
  const { columns, matrix } = program;
  return {
    ...program,
    columns: {
      cost: Float64Array.from([...columns.cost, 0]),
      lower: Float64Array.from([...columns.lower, -Infinity]),
      upper: Float64Array.from([...columns.upper, Infinity]),
      integer: Uint8Array.from([...columns.integer, 0]),
    },
    matrix: { ...matrix, starts: Int32Array.from([...matrix.starts, matrix.starts[columns.cost.length]]) },
  };
}

function decomposed(data: ProblemData, outcomes: Outcomes): Parts {
  const problem = openProblem(data);
  const linear = problem.duals && problem.linear?.(outcomes.variables);
  if (!linear) throw new Error("the problem has no duals to decompose it by");
  problem.requireOutcomes?.(outcomes);
  const realisation = realisationOf(linear, outcomes.variables);
  const { base, firstColumns, firstRows } = realisation;
  const costs = outcomes.ids.length > 0 ? realisation.under(outcomeRow(outcomes, 0)) : base;
  const scale = signOf(base.sense) * costScale(costs);
  const alone = extensiveForm(realisation, { ...outcomes, ids: [] }, () => undefined);
  const columns = { ...alone.columns, ...wholeBounds(alone), cost: alone.columns.cost.map((cost) => scale * cost) };
  const { starts, rows } = base.matrix;
  const risk = aversion(problem.risk);
  const priced = risk ? randomlyPriced(realisation, outcomes.variables) : new Set<number>();
  const links = (j: number): boolean =>
    priced.has(j) || rows.subarray(starts[j], starts[j + 1]).some((i) => i >= firstRows);
  const linking = Int32Array.from(columns.cost.keys()).filter((j) => columns.lower[j] < columns.upper[j] && links(j));
  const first: LinearProgram = { ...alone, sense: "minimise", offset: scale * alone.offset, columns };
  const threshold = !!risk && !base.columns.integer.includes(1);
  const shape: Shape = {
    scale,
    first: threshold ? withFreeColumn(first) : first,
    threshold,
    large: sizeOf({ realisation }, 1) > LARGE_OUTCOME,
    linking,
    binary: linking.every((j) => columns.integer[j] && columns.upper[j] - columns.lower[j] === 1),
    integerRecourse: base.columns.integer.includes(1, firstColumns),
  };
  return { shape, realisation, outcomes, risk };
}

const taken = new WeakMap<ProblemData, WeakMap<Outcomes, Parts>>();

/** A worker takes a problem apart once, for as long as it keeps the artifacts. */
export async function openParts(subject: Subject, context: Pick<JobContext, "load">): Promise<Parts> {
  const data = await context.load(subject.problem);
  const outcomes = await context.load(subject.outcomes);
  const ofProblem = taken.get(data) ?? new WeakMap<Outcomes, Parts>();
  const parts = ofProblem.get(outcomes) ?? decomposed(data, outcomes);
  taken.set(data, ofProblem.set(outcomes, parts));
  return parts;
}

/** The first-stage columns of a solver's point, without its noise. `whole` rounds the integers. */
export function pointOf({ columns }: LinearProgram, values: Float64Array, whole: boolean): Float64Array {
  return columns.cost.map((_, j) => {
    const stated = values.at(j) ?? 0;
    const value = whole && columns.integer[j] ? Math.round(stated) : stated;
    return cleaned(Math.min(Math.max(value, columns.lower[j]), columns.upper[j]));
  });
}
