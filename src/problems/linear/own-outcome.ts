// A model file usually holds one real outcome's numbers, which is a check on the mapping.
import { listed } from "../../formats/mps/cards.ts";
import type { LinearProblem } from "../../model/linear/model.ts";
import { wiringOf } from "../../model/linear/realisation.ts";
import { statedValue } from "../../model/linear/targets.ts";
import { outcomeRow, type Outcomes } from "../../model/outcomes.ts";

/** Some tools write only six digits. */
const close = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 + 1e-5 * Math.min(Math.abs(a), Math.abs(b));

/** The first outcome that gives the file's own numbers, or else a warning if one does once signs are changed. */
export function ownOutcome(problem: LinearProblem, outcomes: Outcomes): { id?: string; warnings: string[] } {
  const { effects, targets } = wiringOf(problem, outcomes.variables);
  const stated = targets.map((target) => statedValue(problem.model, target));
  let best: { id: string; opposite: string[] } | undefined;
  for (const [row, id] of outcomes.ids.entries()) {
    const values = outcomeRow(outcomes, row);
    const opposite: string[] = [];
    const fits = effects.every(({ k, scale, offset, target }, n) => {
      const term = scale * values[k];
      if (close(offset + term, stated[n])) return true;
      opposite.push(target);
      return close(offset - term, stated[n]) || close(-offset - term, stated[n]);
    });
    if (fits && opposite.length === 0) return { id, warnings: [] };
    if (fits && opposite.length < (best?.opposite.length ?? Infinity)) best = { id, opposite };
  }
  if (!best) return { warnings: [] };
  const warning = `The model file would match the outcome "${best.id}" under the opposite sign for ${listed(best.opposite)}. Check their "scale" in "random".`;
  return { warnings: [warning] };
}
