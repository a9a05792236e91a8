// Minimises the problem without its integers, by the box trust region of Linderoth and Wright (2003).
import type { Basis } from "../../solver/backend.ts";
import { maxNorm } from "./cuts.ts";
import { FARTHEST, stepJob, WIDE } from "./master.ts";
import { allowance, type Decomposition, type Valued } from "./decomposition.ts";
import { radiusTo, regionWidths } from "./units.ts";

/** The share of the predicted decrease that a step must achieve to move the centre, and to widen the region. */
const [ACCEPT, WIDEN] = [1e-4, 0.5];
/** An objective that still falls this many times as far out as the search began has no least value. */
const UNBOUNDED_RATIO = 1e9;
/** Among many groups or columns, only one step in so many takes pains over its bound. */
const BOUND_EVERY = 4;
/** With no start to show the scale, the first region is wide enough to promise half this share of the objective. */
const FIRST_STRIDE = 1;
/**
 * Any other region grows until it promises half the gap, but among many columns no more than half of this share. There
 * the model is poor a little way out, so a wide gap would force steps that never succeed.
 */
const WIDE_STRIDE = 1e-6;
/** A search that is not over after so many steps goes on in finer groups. */
const COARSE_STEPS = 40;

/** Ends when the relaxation is solved to `gap`, rounding stops all progress or the budget is spent. Gives the best point. */
export async function descend(search: Decomposition, start: Valued, gap: number): Promise<Float64Array> {
  const { subject, budget, state } = search;
  const { first, integerRecourse } = search.layout.shape;
  const height = first.rows.lower.length;
  const widths = regionWidths(first);
  const stride = widths.length > WIDE ? Math.min(gap, WIDE_STRIDE) : gap;
  const given = { ...start, point: search.atBestThreshold(start.point) };
  let centre = state.region && state.region.centre.value <= start.value ? state.region.centre : given;
  const scale = Math.max(
    1,
    radiusTo(
      centre.point,
      centre.point.map(() => 0),
      widths,
    ),
  );
  let { radius, steps } = state.region ?? { radius: scale / 5, steps: 0 };
  let basis: Basis | undefined;
  let nullSteps = 0;
  let isBlind = centre.value === Infinity && search.layout.shape.large;
  // With integers, only the search that follows finds the decision that a spent budget waits for.
  const isWaiting = (): boolean =>
    budget.isSpent && !search.hasResult && (integerRecourse || first.columns.integer.includes(1));

  while (!search.over && !search.unbounded) {
    if (search.layout.finer && steps >= COARSE_STEPS && centre.value < Infinity) {
      search.regroup(search.layout.finer);
      basis = undefined;
      await search.relax(centre.point);
    }
    state.region = { centre, radius, steps };
    const { pool, layout } = search;
    const target = centre.value - allowance(centre.value, isBlind ? Math.max(gap, FIRST_STRIDE) : stride) / 2;
    isBlind &&= centre.value === Infinity;
    const region = {
      centre: centre.point,
      typical: { objective: centre.value, largest: maxNorm(centre.point) },
      radius,
      target,
      enough: centre.value - allowance(centre.value, gap),
      wantsBound: steps++ % BOUND_EVERY === 0 || search.stopped,
      basis,
    };
    const step = await budget.run(stepJob, { subject, groups: layout.groups, cuts: pool.packed(), ...region });
    search.raise(step === "infeasible" ? Infinity : step.bound);
    if (step !== "infeasible") pool.age(step.binding);
    if (step === "infeasible" || search.over || centre.value - step.bound <= allowance(centre.value, gap)) break;
    if (search.stopped || isWaiting()) break;
    ({ radius, basis } = step);

    const { point } = step;
    const { value, added } = await search.relax(point);
    if (centre.value === Infinity) {
      // Until a point is feasible, every step moves the centre.
      if (value === Infinity && !added) break;
      centre = { point: search.atBestThreshold(point), value };
      continue;
    }
    const kept = (centre.value - value) / Math.max(centre.value - step.value, Number.MIN_VALUE);
    if (kept >= ACCEPT && value < centre.value - allowance(value, 0) / 100) {
      const atEdge = radiusTo(point, centre.point, widths) >= 0.99 * radius;
      if (kept >= WIDEN && atEdge) radius *= 2;
      centre = { point: search.atBestThreshold(point), value };
      nullSteps = 0;
      // Cuts go only when the centre moves, or the search could come back to the same point for ever.
      const stays = pool.prune();
      basis &&= { ...basis, rows: basis.rows.filter((_, i) => i < height || stays[i - height]) };
      search.unbounded ||= state.bound === -Infinity && maxNorm(point) > Math.min(UNBOUNDED_RATIO * scale, FARTHEST);
    } else if (!added) break;
    else if (value < Infinity && kept < 0 && (++nullSteps >= 3 || kept < -3)) {
      radius /= Math.min(Math.max(-kept, 1.5), 4);
      nullSteps = 0;
    }
  }
  return centre.point;
}
