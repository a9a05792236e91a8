// Of thousands of cuts, a minimum rests on one in most groups. Those add up to a single cut, so the solver gets a small
// master problem. It is a relaxation of the whole one, and its bound holds however badly the cuts were picked.
import { dot } from "../../math/statistics.ts";
import { checkPoint } from "../../solver/checked/check.ts";
import type { LinearProgram } from "../../solver/program.ts";
import { cutsOf, FEASIBILITY, highestAt, pack, valueAt, type Cut } from "./cuts.ts";
import { interiorPoint } from "./interior.ts";
import type { Step, StepRequest } from "./master.ts";
import { pointOf } from "./parts.ts";
import type { Valued } from "./decomposition.ts";
import { radiusTo, regionWidths } from "./units.ts";

/** A cut counts as binding above this multiplier. Those of a group sum to 1. */
const BINDING = 1e-4;
/** A step may fall short of the model's minimum by this share of the decrease that the model predicts. */
const SHORTFALL = 0.05;
/** The bound comes from the cuts that bind in a box this many times as wide as the trust region. */
const WIDE = 16;
/** Once the predicted decrease is this share of the objective, so many further solves are spent on finding a vertex. */
const CLOSING = { share: 1e-4, attempts: 4 };

/** The first stage's rows, as feasibility cuts. */
function limitsOf({ columns, rows, matrix }: LinearProgram): Cut[] {
  const slopes = Array.from(rows.lower, () => new Float64Array(columns.cost.length));
  columns.cost.forEach((_, j) => {
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) slopes[matrix.rows[e]][j] = matrix.values[e];
  });
  return slopes
    .flatMap((slope, i) => [
      { group: FEASIBILITY, constant: -rows.upper[i], slope },
      { group: FEASIBILITY, constant: rows.lower[i], slope: slope.map((value) => -value) },
    ])
    .filter(({ constant }) => constant > -Infinity);
}

/** Nearly the model's minimum in a box, and the cuts that bind there. `tolerance` is in the objective's units. */
function estimate(
  first: LinearProgram,
  cuts: readonly Cut[],
  { centre, radius, tolerance }: { centre: Float64Array; radius: number; tolerance: number },
): { point: Float64Array; binding: Cut[] } {
  const { cost, lower, upper } = first.columns;
  const width = cost.length;
  const widths = regionWidths(first);
  const low = centre.map((at, j) => Math.max(lower[j], at - radius * widths[j]));
  const half = centre.map((at, j) => (Math.min(upper[j], at + radius * widths[j]) - low[j]) / 2);
  const middle = low.map((at, j) => at + half[j]);
  const reach = ({ slope }: Pick<Cut, "slope">): number => {
    let sum = 0;
    for (let j = 0; j < width; j++) sum += Math.abs(slope[j]) * half[j];
    return sum;
  };
  const optimality = cuts.filter(({ group }) => group !== FEASIBILITY).sort((a, b) => a.group - b.group);
  // A limit that the whole box meets would only spoil the scale.
  const limits = [...cuts.filter(({ group }) => group === FEASIBILITY), ...limitsOf(first)].filter(
    (limit) => reach(limit) > 0 && valueAt(limit, middle) + reach(limit) > 0,
  );
  const unit = optimality.reduce((sum, cut) => sum + reach(cut), reach({ slope: cost })) / (optimality.length + 1) || 1;
  const all = [...optimality, ...limits];
  const scaled = pack(all);
  all.forEach((cut, k) => {
    const divisor = cut.group === FEASIBILITY ? reach(cut) : unit;
    scaled.constants[k] = valueAt(cut, middle) / divisor;
    for (let j = 0; j < width; j++) scaled.slopes[k * width + j] *= half[j] / divisor;
  });
  const problem = { cost: cost.map((value, j) => (value * half[j]) / unit), cuts: scaled };
  const { point, multipliers } = interiorPoint(problem, Math.max(Math.min(tolerance / unit, 1e-3), 1e-9));
  const inside = point.map((at, j) => (at < 1e-6 - 1 ? low[j] : middle[j] + at * half[j]));
  return { point: pointOf(first, inside, false), binding: optimality.filter((_, k) => multipliers[k] > BINDING) };
}

/** Each group's highest cut at a point, and the model's value there. */
function modelAt(first: LinearProgram, cuts: readonly Cut[], point: Float64Array): { value: number; highest: Cut[] } {
  const found = [...highestAt(cuts, point).values()].filter(({ cut }) => cut.group !== FEASIBILITY);
  return {
    value: found.reduce((sum, { height }) => sum + height, first.offset + dot(first.columns.cost, point)),
    highest: found.map(({ cut }) => cut),
  };
}

/** The same model in fewer groups: those with a single cut become group 0, and those with none become the last. */
function condensed(kept: Iterable<Cut>, groups: number, width: number): Pick<StepRequest, "groups" | "cuts"> {
  const members = Array.from({ length: groups }, (): Cut[] => []);
  const sum = { group: 0, constant: 0, slope: new Float64Array(width) };
  const cuts: Cut[] = [sum];
  for (const cut of kept) (cut.group === FEASIBILITY ? cuts : members[cut.group]).push(cut);
  let count = 1;
  for (const own of members) {
    if (own.length > 1) {
      for (const cut of own) cuts.push({ ...cut, group: count });
      count++;
    } else if (own.length === 1) {
      sum.constant += own[0].constant;
      for (let j = 0; j < width; j++) sum.slope[j] += own[0].slope[j];
    }
  }
  return { groups: count + Number(members.some((own) => own.length === 0)), cuts: pack(cuts) };
}

/** What `solve` would give for `request`, or nearly, from calls of it with few cuts. */
export function screenedStep(
  first: LinearProgram,
  request: StepRequest,
  solve: (request: StepRequest) => Step | "infeasible",
): Step | "infeasible" {
  const { centre, groups, typical, enough } = request;
  const cuts = cutsOf(request.cuts);
  const feasibility = cuts.filter(({ group }) => group === FEASIBILITY);
  const kept = new Set(feasibility);
  const keep = (more: readonly Cut[]): void => more.forEach((cut) => kept.add(cut));
  const tolerance = Number.isFinite(enough) ? (typical.objective - enough) / 1000 : Infinity;
  const guess = (radius: number): Valued => {
    const { point, binding } = estimate(first, cuts, { centre, radius, tolerance });
    const { value, highest } = modelAt(first, cuts, point);
    keep([...binding, ...highest]);
    const feasible = checkPoint(first, point) && feasibility.every((cut) => valueAt(cut, point) <= 0);
    return { point, value: feasible ? value : Infinity };
  };

  let { radius } = request;
  let inner = guess(radius);
  const atEdge = radiusTo(inner.point, centre, regionWidths(first)) >= 0.99 * radius;
  if (atEdge && (request.wantsBound || inner.value >= enough)) guess(WIDE * radius);
  // The last steps are to vertices if they can be, since those are exact.
  const closing = typical.objective - inner.value <= CLOSING.share * Math.abs(typical.objective);

  for (let attempt = 0; ; attempt++) {
    const step = solve({ ...request, ...condensed(kept, groups, centre.length), radius });
    if (step === "infeasible") return step;
    const { value, highest } = modelAt(first, cuts, step.point);
    const good = step.value + SHORTFALL * Math.max(typical.objective - step.value, 0);
    const exact = highest.every((cut) => kept.has(cut));
    // Where the minimum is a whole face, its vertices break cuts that were left out, and its middle is the better step.
    const middle = inner.value <= good && (!closing || attempt >= CLOSING.attempts) && inner;
    const taken = exact || value <= good || step.bound >= enough ? { point: step.point, value } : middle;
    if (taken) {
      const binding = Uint8Array.from(cuts, (cut) => Number(kept.has(cut)));
      return { ...taken, radius: step.radius, bound: step.bound, binding };
    }
    keep(highest);
    if (step.radius > radius) inner = guess((radius = step.radius));
  }
}
