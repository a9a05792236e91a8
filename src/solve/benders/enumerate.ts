// A master problem over a few binaries has thousands of dense cuts, which a MIP solver pays for at every node. Implicit
// enumeration (Balas, 1965) needs one addition for each.
import type { LinearProgram } from "../../solver/program.ts";
import { FEASIBILITY, maxNorm, type PackedCuts } from "./cuts.ts";
import type { Candidate } from "./master.ts";

const MOST_BINARIES = 24;
/** In additions: about half a second. */
const WORK_LIMIT = 3e8;

export function isEnumerable({ columns: { integer, lower, upper } }: LinearProgram): boolean {
  return (
    lower.length <= MOST_BINARIES &&
    lower.every((low, j) => upper[j] - low === 0 || (integer[j] && upper[j] - low === 1))
  );
}

/** Planes by column: the limits first, which must stay at or below 0, and then each group's cuts up to its end. */
interface Planes {
  readonly constants: Float64Array;
  readonly slopes: readonly Float64Array[];
  readonly limits: number;
  readonly ends: readonly number[];
}

function planesOf({ columns: { cost }, rows, matrix }: LinearProgram, groups: number, cuts: PackedCuts): Planes {
  const [width, sides] = [cost.length, 2 * rows.lower.length];
  const order = Array.from(cuts.groups.keys()).sort((a, b) => cuts.groups[a] - cuts.groups[b]);
  const constants = new Float64Array(sides + order.length);
  const slopes = Array.from(cost, () => new Float64Array(constants.length));
  rows.lower.forEach((lower, i) => constants.set([lower, -rows.upper[i]], 2 * i));
  slopes.forEach((slope, j) => {
    for (let e = matrix.starts[j]; e < matrix.starts[j + 1]; e++) {
      slope.set([-matrix.values[e], matrix.values[e]], 2 * matrix.rows[e]);
    }
  });
  const ends = Array.from({ length: groups }, () => 0);
  let limits = sides;
  order.forEach((k, place) => {
    const [group, at] = [cuts.groups[k], sides + place];
    if (group === FEASIBILITY) limits++;
    else ends[group] = at + 1;
    constants[at] = cuts.constants[k];
    // Each group bears a share of the first-stage cost, so that a column's cost and its benefit offset each other.
    const share = group === FEASIBILITY ? 0 : 1 / groups;
    for (let j = 0; j < width; j++) slopes[j][at] = cuts.slopes[k * width + j] + share * cost[j];
  });
  return { constants, slopes, limits, ends };
}

/** The model's exact minimum, or nothing if the first stage is not a few binaries or the search is too long or too coarse. */
export function enumerate(
  first: LinearProgram,
  groups: number,
  cuts: PackedCuts,
): Candidate | "infeasible" | undefined {
  if (!isEnumerable(first) || groups === 0) return undefined;
  const { constants, slopes, limits, ends } = planesOf(first, groups, cuts);
  if (ends.includes(0)) return undefined;
  const { lower, upper } = first.columns;
  const free = Array.from(lower.keys()).filter((j) => lower[j] < upper[j]);

  // Each plane's least height, given the columns that are fixed so far.
  slopes.forEach((slope, j) => {
    for (let k = 0; k < slope.length; k++) constants[k] += Math.min(slope[k] * lower[j], slope[k] * upper[j]);
  });
  const floor = (heights: Float64Array): number => {
    for (let k = 0; k < limits; k++) if (heights[k] > 1e-8) return Infinity;
    let [sum, k] = [first.offset, limits];
    for (const end of ends) {
      let highest = -Infinity;
      for (; k < end; k++) if (heights[k] > highest) highest = heights[k];
      sum += highest;
    }
    return sum;
  };

  const children = free.map(() => [constants.slice(), constants.slice()]);
  const values = lower.slice();
  let best: Candidate | undefined;
  let work = 0;
  const visit = (depth: number, heights: Float64Array, least: number): void => {
    if (least >= (best?.value ?? Infinity) || work > WORK_LIMIT) return;
    if (depth === free.length) {
      best = { point: values.map((value) => value + 0), value: least, bound: least };
      return;
    }
    const j = free[depth];
    const slope = slopes[j];
    const [down, up] = children[depth];
    for (let k = 0; k < slope.length; k++) {
      const rise = (slope[k] + Math.abs(slope[k])) / 2;
      up[k] = heights[k] + rise;
      down[k] = heights[k] + (rise - slope[k]);
    }
    work += 2 * slope.length;
    const floors = [floor(down), floor(up)];
    for (const side of floors[1] < floors[0] ? [1, 0] : [0, 1]) {
      values[j] = lower[j] + side;
      visit(depth + 1, children[depth][side], floors[side]);
    }
  };
  visit(0, constants, floor(constants));
  if (work > WORK_LIMIT) return undefined;
  // The sums carry a rounding error in proportion to the steepest plane, which a big M makes very steep.
  const steepest = Math.max(0, ...slopes.map(maxNorm));
  return steepest > 1e6 * Math.max(1, Math.abs(best?.value ?? 0)) ? undefined : (best ?? "infeasible");
}
