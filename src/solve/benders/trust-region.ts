// Minimises the problem without its integers, by the box trust region of Linderoth and Wright (2003).
import type { Basis } from "../../solver/highs/model.ts";
import { longest } from "./cuts.ts";
import { FARTHEST, stepJob } from "./master.ts";
import { allowance, type Search, type Valued } from "./search.ts";

/** The share of the model's promise that a step must keep to move the centre, and to widen the region. */
const [ACCEPT, WIDEN] = [1e-4, 0.5];
/** An objective that still falls this many times as far out as the search began has no least value. */
const RUNAWAY = 1e9;

/** Ends when the relaxation is solved to `gap`, or rounding stops all progress. Gives the best point. */
export async function descend(search: Search, start: Valued, gap: number, opened: () => void): Promise<Float64Array> {
  const { subject, pool, layout } = search;
  const height = layout.shape.first.rows.lower.length;
  const scale = Math.max(1, longest(start.point));
  let centre = start;
  let radius = scale / 5;
  let basis: Basis | undefined;
  let setbacks = 0;

  while (!search.over && !search.bottomless) {
    const worth = centre.value - allowance(centre.value, gap) / 2;
    const region = {
      centre: centre.point,
      typical: { objective: centre.value, largest: longest(centre.point) },
      radius,
      worth,
      basis,
    };
    const step = await search.driver.run(stepJob, { subject, groups: layout.groups, cuts: pool.packed(), ...region });
    search.raise(step === "infeasible" ? Infinity : step.bound);
    opened();
    if (step === "infeasible" || search.over || centre.value - step.bound <= allowance(centre.value, gap)) break;
    ({ radius, basis } = step);
    pool.age(step.binding);

    const { point } = step;
    const { value, learnt } = await search.relax(point);
    if (centre.value === Infinity) {
      // Until a point is feasible there is no progress to protect.
      if (value === Infinity && !learnt) break;
      centre = { point, value };
      continue;
    }
    const kept = (centre.value - value) / Math.max(centre.value - step.value, Number.MIN_VALUE);
    if (kept >= ACCEPT && value < centre.value - allowance(value, 0) / 100) {
      const atEdge = longest(point.map((at, j) => at - centre.point[j])) >= 0.99 * radius;
      if (kept >= WIDEN && atEdge) radius *= 2;
      centre = { point, value };
      setbacks = 0;
      // Cuts go only when the centre moves, or the search could come back to the same point for ever.
      const stays = pool.prune();
      basis &&= { ...basis, rowStatus: basis.rowStatus.filter((_, i) => i < height || stays[i - height]) };
      search.bottomless ||= step.bound === -Infinity && longest(point) > Math.min(RUNAWAY * scale, FARTHEST);
    } else if (!learnt) break;
    else if (value < Infinity && kept < 0 && (++setbacks >= 3 || kept < -3)) {
      radius /= Math.min(Math.max(-kept, 1.5), 4);
      setbacks = 0;
    }
  }
  return centre.point;
}
