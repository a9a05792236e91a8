// A master problem over a few binaries has thousands of dense cuts, which a MIP solver pays for at every node. Implicit
// enumeration (Balas, 1965) needs one addition for each.
import { dot } from "../../math/statistics.ts";
import type { LinearProgram } from "../../solver/program.ts";
import { addWork, STEP_SECONDS } from "../../solver/work.ts";
import { FEASIBILITY, maxNorm, type PackedCuts } from "./cuts.ts";
import type { Candidate } from "./master.ts";
import type { Listed } from "./shortlist.ts";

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

/** At most `count` decisions are wanted, and beside the best only those below `cutoff`. */
export interface Wanted {
  readonly count: number;
  readonly cutoff: number;
}

/**
 * The model's exact minimum and the next best decisions, or nothing if the first stage is not a few binaries or the
 * search is too long or too coarse.
 */
export function enumerate(
  first: LinearProgram,
  groups: number,
  cuts: PackedCuts,
  { count, cutoff }: Wanted = { count: 1, cutoff: Infinity },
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
  const shares = (heights: Float64Array): Float64Array =>
    Float64Array.from(ends, (end, group) => {
      let highest = -Infinity;
      for (let k = ends[group - 1] ?? limits; k < end; k++) if (heights[k] > highest) highest = heights[k];
      return highest - dot(first.columns.cost, values) / groups;
    });
  const found: Listed[] = [];
  /** Only a decision below this joins the list. */
  let worst = Infinity;
  let work = 0;
  const visit = (depth: number, heights: Float64Array, least: number): void => {
    if (least >= worst || work > WORK_LIMIT) return;
    if (depth === free.length) {
      const place = found.findLastIndex(({ value }) => value <= least) + 1;
      found.splice(place, 0, { point: values.map((value) => value + 0), value: least, recourse: shares(heights) });
      // A search that is getting long settles for the minimum.
      found.splice(work > WORK_LIMIT / 4 ? 1 : count);
      const last = found.length === count ? found[count - 1].value : Infinity;
      worst = work > WORK_LIMIT / 4 ? found[0].value : Math.max(found[0].value, Math.min(last, cutoff));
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
  addWork((work * STEP_SECONDS) / 3);
  if (work > WORK_LIMIT) return undefined;
  // The sums carry a rounding error in proportion to the steepest plane, which a big M makes very steep.
  const steepest = Math.max(0, ...slopes.map(maxNorm));
  const best = found.at(0);
  if (steepest > 1e6 * Math.max(1, Math.abs(best?.value ?? 0))) return undefined;
  return best ? { point: best.point, value: best.value, bound: best.value, others: found.slice(1) } : "infeasible";
}
