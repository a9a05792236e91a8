// The master problem: the first stage, with a column for each group's recourse that the cuts hold up. A job gets all
// the cuts and keeps nothing, so any worker can solve the next one.
import { numericalTrouble } from "../../problems/linear/failure.ts";
import { CheckedLp } from "../../solver/checked/checked-lp.ts";
import { BASIC, type Basis, type Solver } from "../../solver/backend.ts";
import { loadSolver } from "../../solver/load.ts";
import { relaxation, type LinearProgram } from "../../solver/program.ts";
import { times } from "../../solver/checked/scale.ts";
import { minimise } from "../../solver/solve.ts";
import { meteredJob } from "../budget.ts";
import { FEASIBILITY, maxNorm, type PackedCuts } from "./cuts.ts";
import { enumerate, type Wanted } from "./enumerate.ts";
import type { Subject } from "../method.ts";
import { openParts, pointOf } from "./parts.ts";
import { screenedStep } from "./screening.ts";
import type { Listed } from "./shortlist.ts";
import { inUnits, regionWidths, unitFor, type Typical, type Units } from "./units.ts";

interface Request {
  readonly subject: Subject;
  readonly groups: number;
  readonly cuts: PackedCuts;
  readonly typical: Typical;
}

/** The errors of all the groups' cuts add up, and a point must pass the subproblems' own tolerance of 1e-7. */
const TIGHT = { tolerance: 1e-9 };
/** In the master's units, a slope this small is what rounding leaves of 0. */
const NOISE = 1e-12;

/** The first stage in `units`, with a column for each group and a row for each cut. A group without a cut counts as 0. */
function withCuts(
  { columns, rows, matrix, ...first }: LinearProgram,
  { groups, cuts }: Request,
  units: Units,
): LinearProgram {
  const [width, height, count] = [units.columns.length, rows.lower.length, cuts.groups.length];
  const divisors = Float64Array.from(cuts.groups, (group, k) =>
    group === FEASIBILITY ? unitFor(maxNorm(cuts.slopes.subarray(k * width, (k + 1) * width))) : units.objective,
  );
  const room = matrix.values.length + cuts.slopes.length + count;
  const [starts, rowOf, values] = [new Int32Array(width + groups + 1), new Int32Array(room), new Float64Array(room)];
  let end = 0;
  const add = (row: number, value: number): void => {
    rowOf[end] = row;
    values[end++] = value;
  };
  for (let j = 0; j < width; j++) {
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) add(matrix.rows[e], matrix.values[e]);
    for (let k = 0; k < count; k++) {
      const slope = (cuts.slopes[k * width + j] * units.columns[j]) / divisors[k];
      if (Math.abs(slope) > NOISE) add(height + k, slope);
    }
    starts[j + 1] = end;
  }
  const reaches = new Float64Array(groups);
  for (let group = 0; group < groups; group++) {
    for (let k = 0; k < count; k++) if (cuts.groups[k] === group) add(height + k, -1);
    starts[width + group + 1] = end;
    if (end > starts[width + group]) reaches[group] = Infinity;
  }
  return {
    ...first,
    columns: {
      cost: Float64Array.from([...columns.cost, ...reaches.map(() => 1)]),
      lower: Float64Array.from([...columns.lower, ...reaches.map((reach) => -reach)]),
      upper: Float64Array.from([...columns.upper, ...reaches]),
      integer: Uint8Array.from([...columns.integer, ...new Uint8Array(groups)]),
    },
    rows: {
      lower: Float64Array.from([...rows.lower, ...divisors.map(() => -Infinity)]),
      upper: Float64Array.from([...rows.upper, ...divisors.map((divisor, k) => -cuts.constants[k] / divisor)]),
    },
    matrix: { starts, rows: rowOf.subarray(0, end), values: values.subarray(0, end) },
  };
}

/** Until every group has a cut, the master problem gives no bound. */
const isComplete = ({ groups, cuts }: Request): boolean => new Set(cuts.groups).add(FEASIBILITY).size > groups;

const MASTER = "the master problem of the L-shaped method";

export interface StepRequest extends Request {
  readonly centre: Float64Array;
  readonly radius: number;
  /** The region grows until the model falls below this in it, or until it holds the model's minimum. */
  readonly target: number;
  /** A bound this high ends the search. */
  readonly enough: number;
  /** Among many cuts a good bound takes a solve of its own, which is otherwise left until it may be enough. */
  readonly wantsBound: boolean;
  /** From the last master problem. The cuts that have come since start as basic. */
  readonly basis?: Basis;
}

export interface Step {
  /** The model's minimum within `radius` of the centre. */
  readonly point: Float64Array;
  readonly value: number;
  readonly radius: number;
  /** The model's minimum anywhere. */
  readonly bound: number;
  readonly basis?: Basis;
  /** For each cut, whether either minimum rests on it. */
  readonly binding: Uint8Array;
}

/** A first stage with more columns than this makes the master problem the dearer half of a round. */
export const WIDE = 400;

/** No region grows past this. */
export const FARTHEST = 1e12;

/** Minimises the model without integrality, in a box and then everywhere. */
function solveStep(solver: Solver, first: LinearProgram, request: StepRequest): Step | "infeasible" {
  const { centre, target, enough, cuts } = request;
  const { lower, upper } = first.columns;
  const height = first.rows.lower.length;
  const widths = regionWidths(first);

  const search = (lp: CheckedLp, program: LinearProgram, units: Units): Step | "infeasible" => {
    let start = request.basis && {
      columns: request.basis.columns,
      rows: Int32Array.from({ length: height + cuts.groups.length }, (_, i) => request.basis?.rows[i] ?? BASIC),
    };
    const within = (radius: number): { value: number; bound: number; values?: Float64Array } => {
      centre.forEach((at, j) => {
        program.columns.lower[j] = Math.max(lower[j], at - radius * widths[j]) / units.columns[j];
        program.columns.upper[j] = Math.min(upper[j], at + radius * widths[j]) / units.columns[j];
      });
      const answer = lp.solve(program, start);
      start = undefined;
      if ("values" in answer) {
        const { objective, bound, values } = answer;
        return { value: units.objective * objective, bound: units.objective * bound, values };
      }
      if (answer.status === "infeasible") return { value: Infinity, bound: Infinity };
      // Without the box, a failure only loses this round's bound.
      if (radius === Infinity) return { value: -Infinity, bound: -Infinity };
      throw numericalTrouble(MASTER);
    };

    for (let { radius } = request; ; radius *= 4) {
      const { value, values } = within(radius);
      const basis = lp.basis();
      // A wide model's minimum without the box costs several times the step itself.
      const skips = centre.length > WIDE && !request.wantsBound && value < target;
      const { value: least, bound } = skips ? { value: -Infinity, bound: -Infinity } : within(Infinity);
      if (least === Infinity && !values) return "infeasible";
      const proved = isComplete(request) && least > -Infinity && bound >= enough && value < Infinity;
      const settled = proved || value < target || (value - least <= 1e-12 * Math.abs(least) && least > -Infinity);
      if (!settled && radius < FARTHEST) continue;
      if (!values || least === Infinity) throw numericalTrouble(MASTER);
      const point = pointOf(first, times(units.columns, values), false);
      const other = least > -Infinity ? lp.basis() : basis;
      const binding = Uint8Array.from(cuts.groups, (_, k) =>
        Number(basis?.rows[height + k] !== BASIC || other?.rows[height + k] !== BASIC),
      );
      return { point, value, radius, bound: isComplete(request) ? bound : -Infinity, binding, ...(basis && { basis }) };
    }
  };
  return inUnits(relaxation(first), request, (program, units) => {
    const lp = new CheckedLp(solver, TIGHT);
    try {
      return search(lp, withCuts(program, request, units), units);
    } finally {
      lp.close();
    }
  });
}

/** With more groups than this, the solver gets only the cuts that seem to bind. */
export const MOST_PLAIN_GROUPS = 64;

export const stepJob = meteredJob<StepRequest, Step | "infeasible">("solve/step", async (request, context) => {
  const { first } = (await openParts(request.subject, context)).shape;
  const solver = await loadSolver();
  const solve = (asked: StepRequest): Step | "infeasible" => solveStep(solver, first, asked);
  return request.groups > MOST_PLAIN_GROUPS ? screenedStep(first, request, solve) : solve(request);
});

export interface Candidate {
  readonly point: Float64Array;
  /** The model's value there, and a bound on its least. */
  readonly value: number;
  readonly bound: number;
  /** The work limit came before the gap. */
  readonly limited?: boolean;
  /** The next best decisions in rising order of value, where they came at little cost. */
  readonly others?: readonly Listed[];
}

/** Minimises the model over decisions. With no groups, any decision that meets the cuts will do. */
export const candidateJob = meteredJob<
  Request & { gap: number; workLimit?: number; wanted: Wanted },
  Candidate | "infeasible"
>("solve/candidate", async (request, context) => {
  const stated = (await openParts(request.subject, context)).shape.first;
  const { groups, cuts, gap, workLimit } = request;
  const { columns } = stated;
  const first: LinearProgram =
    groups > 0 ? stated : { ...stated, columns: { ...columns, cost: columns.cost.map(() => 0) } };
  const solver = await loadSolver();
  const search = (program: LinearProgram, units: Units): Candidate | "infeasible" => {
    const options = { ...TIGHT, lean: true, presolve: columns.cost.length > 200 };
    const answer = minimise(solver, withCuts(program, request, units), { gap, workLimit, options });
    if (answer.status === "infeasible") return answer.status;
    if (!("values" in answer)) throw numericalTrouble(MASTER);
    return {
      point: pointOf(first, times(units.columns, answer.values), true),
      value: units.objective * answer.objective,
      bound: isComplete(request) ? units.objective * answer.bound : -Infinity,
      limited: workLimit !== undefined && answer.status !== "optimal",
    };
  };
  return enumerate(first, groups, cuts, request.wanted) ?? inUnits(first, request, search);
});
