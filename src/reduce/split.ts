import { UserError } from "../task/errors.ts";
import { defineKind, type Ref } from "../task/ref.ts";
import { pickOutcomes, type Outcomes } from "../model/outcomes.ts";
import { Random } from "../math/random.ts";

/** Two parts of the data that share no row. Each is data in its own right, so neither has a `source`. */
export interface HoldOut {
  readonly training: Ref<Outcomes>;
  readonly heldOut: Ref<Outcomes>;
}

export const holdOutKind = defineKind<HoldOut>("hold-out");

interface SplitSettings {
  readonly by: "random" | "order";
  readonly fraction: number;
  readonly seed: number;
}

function part(outcomes: Outcomes, ref: Ref<Outcomes>, rows: Int32Array, name: string): Outcomes {
  const weights = Float64Array.from(rows.sort(), (row) => outcomes.probabilities[row]);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (total === 0) {
    throw new UserError({ reason: `Every ${name} outcome has probability 0`, hint: "Change `fraction` or `seed`" });
  }
  const shares = weights.map((weight) => weight / total);
  const { variables, ids, probabilities, values } = pickOutcomes(outcomes, ref, rows, shares);
  const { periods } = outcomes;
  if (!periods) return { variables, ids, probabilities, values };
  // Each part stands for the whole history, so it keeps the number of days.
  const times = Array.from(rows, (row) => periods.times[row]);
  return { variables, ids, probabilities, values, periods: { ...periods, times } };
}

/** Each part keeps the data's order, and its probabilities are scaled to sum to 1. */
export function splitOutcomes(
  outcomes: Outcomes,
  ref: Ref<Outcomes>,
  { by, fraction, seed }: SplitSettings,
): { training: Outcomes; heldOut: Outcomes } {
  const count = outcomes.ids.length;
  if (count < 2) throw new UserError({ reason: "One outcome cannot be split in two" });
  const kept = count - Math.min(count - 1, Math.max(1, Math.round(fraction * count)));
  const rows = Int32Array.from(outcomes.ids.keys());
  if (by === "random") {
    // A stream apart from that of `sample` under the same seed.
    const random = new Random(seed, 0);
    for (let last = count - 1; last >= kept; last--) {
      const other = random.below(last + 1);
      [rows[last], rows[other]] = [rows[other], rows[last]];
    }
  }
  return {
    training: part(outcomes, ref, rows.slice(0, kept), "training"),
    heldOut: part(outcomes, ref, rows.slice(kept), "held-out"),
  };
}
